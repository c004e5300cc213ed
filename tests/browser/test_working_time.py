import pytest
from playwright.sync_api import expect

from solver import parse_case
from tests.browser.steps import confirm, dialog, fill, go_to, tap
from tests.builders import case, event, machine
from tests.harness import add_line


@pytest.mark.slow
def test_from_a_day_of_whole_units_to_two_shifts_and_a_stop(server, visit):
    running = event("02", "plan", states={"m1": "1"}), event("03T09:00", "count", produced=660)
    key = add_line(
        server.data_dir, parse_case(case(machine("m1", (60, 50, 5)), name="Lathe", quantity=2400, events=running))
    )
    page = visit(f"/line/{key}", size=(1280, 800), has_touch=True)
    tap(page, "Move to shifts")
    expect(page.get_by_text("Day shift 06:00 to 14:00")).to_be_visible()

    tap(page, "Edit the working time")
    tap(dialog(page), "Two shifts")
    expect(dialog(page)).to_contain_text("75 h of regular time a week")
    fill(page, shift_0_end="15:00")
    expect(dialog(page).locator(".week-place")).to_contain_text("overlap on Mon at 14:00")
    fill(page, shift_0_end="14:00", shift_1_breaks="")
    expect(dialog(page)).to_contain_text("77.5 h of regular time a week")
    confirm(page, "Save")

    # 1,740 minutes are left: 750 today, 930 tomorrow, and 60 on Thursday.
    go_to(page, "Dispatch")
    schedule = page.locator("[data-chart='schedule']")
    expect(schedule).to_contain_text("ends Thu 5 Jun 07:00")
    tap(page, "More")
    tap(dialog(page), "Working time")
    fill(page, from_day="2025-06-04", from_time="12:00", to_day="2025-06-04", to_time="14:30")
    confirm(page, "Record")
    expect(schedule).to_contain_text("ends Thu 5 Jun 09:30")
