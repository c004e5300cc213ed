"""Dispatch as an operator uses it: with a finger, on a panel of 1280 × 800."""

import re

import pytest
from playwright.sync_api import expect

from solver import parse_case, solve
from tests.browser.steps import (
    card,
    centre,
    confirm,
    dialog,
    fill,
    go_to,
    report,
    scale,
    set_the_machines,
    settle,
    spot,
    swipe,
    tap,
    trace,
    verdict,
)
from tests.builders import case, event, machine
from tests.harness import add_line

CASE, LINE = "/download/bearing-rings/case.json", "/api/v1/lines/bearing-rings"


@pytest.fixture
def panel(visit):
    def panel(path="/", size=(1280, 800)):
        page = visit(path, size, has_touch=True)
        settle(page)
        return page

    return panel


def fits_the_window(page):
    return page.evaluate(
        "document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth"
    )


def test_the_guide_leads_through_the_story_and_apply_keeps_its_place(panel, server):
    page = panel()
    guide, apply = page.locator(".guide"), page.get_by_role("button", name="Apply plan")
    place = apply.bounding_box()

    def at_step(number):
        expect(guide).to_contain_text(f"Guide, {number} of 6")
        settle(page)
        assert fits_the_window(page) and apply.bounding_box() == place

    at_step(1)
    expect(verdict(page)).to_contain_text("Running as planned")
    expect(apply).to_be_disabled()
    tap(guide, "12 Jun: Lathe m2 degrades")
    at_step(2)
    expect(verdict(page)).to_contain_text("Cycle time 76.2 s is over 75 s")
    apply.tap()
    at_step(3)
    set_the_machines(page)
    expect(verdict(page)).to_contain_text("Running as planned")

    tap(guide, "23 Jun: Lathe m2 fails")
    at_step(4)
    expect(verdict(page)).to_contain_text("m2 has failed")
    expect(page.locator(".option:not(.out)")).to_have_count(0)
    expect(page.locator(".option", has_text="m1 takes over")).to_contain_text("Too slow")
    swipe(page, centre(page.get_by_role("slider", name="Upper limit of cycle time")), spot(page, "cycle_s", 100))
    at_step(5)
    expect(page.locator(".option", has_text="★ Lathe m1 takes over")).to_contain_text("to finish")
    apply.tap()
    set_the_machines(page)
    at_step(6)
    expect(card(page, "m2")).to_contain_text("Covered by Lathe m1")
    running = solve(parse_case(server.call(CASE))).current
    assert ([cover.mode for cover in running.structure], running.violations) == (["merged"], ())

    tap(guide, "Close the guide")
    expect(guide).to_be_hidden()
    page.reload()
    settle(page)
    expect(guide).to_be_hidden()
    tap(page, "More")
    confirm(page, "Show the guide")
    tap(guide, "Start again")
    at_step(1)


def test_cards_checklist_second_screen_and_sheet_agree_on_a_plan_that_is_not_recommended(panel, server):
    floor, other = panel(), panel()
    floor.locator(".option", has_text="Fastest").tap()
    expect(floor.locator(".proposal")).to_contain_text("Your choice: costs")
    tap(floor, "Apply plan")
    expect(verdict(other)).to_contain_text("Applied 06:00 by This computer")
    exported = parse_case(server.call(CASE))
    answer = solve(exported)
    assert answer.current.same_as(answer.fastest) and not answer.current.same_as(answer.recommended)
    states = {m.id: next(s for s in m.states if s.id == answer.current.states[m.id]) for m in exported.line.machines}
    said = {name: state.note or f"Setting {state.id}" for name, state in states.items()}
    for page in (floor, other):
        for name, text in said.items():
            expect(card(page, name).locator(".new")).to_have_text(f"→ {text}")
    set_the_machines(other)
    for name, text in said.items():
        expect(card(floor, name).locator(".setting")).to_have_text(re.compile(f"^{re.escape(text)} · "))
    other.goto(f"{server.url}/sheet/bearing-rings")
    for name, state in states.items():
        expect(other.get_by_role("row", name=re.compile(f"^Lathe {name} {state.id} "))).to_contain_text(state.note)


def test_a_swipe_over_a_spiral_scrolls_and_changes_nothing(panel, server):
    for size in ((1280, 800), (390, 844)):
        page = panel(size=size)
        for degrees in (0, 180, 270):  # each starts right on the ring's edge
            x, y = spot(page, "cycle_s", 75, degrees)
            before = page.evaluate("scrollY")
            swipe(page, (x, y), (x + 15, y - 120))
            if size[0] == 390:
                page.wait_for_function("before => scrollY > before", arg=before)
        tap(page, "Count")  # its answer comes after any that a swipe would have asked for
        expect(dialog(page)).to_be_visible()
        assert server.call(LINE)["entry"] == 1


def test_an_edge_follows_a_finger_a_mouse_and_the_keyboard(panel):
    page = panel()
    limits, others = page.get_by_role("button", name=re.compile("^Limits on tool cost")), scale(page, "cycle_s")
    swipe(page, centre(page.get_by_role("slider", name="Lower limit of tool cost")), spot(page, "tool_cost", 4.0, 270))
    expect(limits).to_have_text(re.compile(r"^(3\.9|4\.0|4\.1)\d to 5\.00"))
    settle(page)
    page.mouse.move(*spot(page, "tool_cost", 5, 200))
    page.mouse.down()
    page.mouse.move(*spot(page, "tool_cost", 4.5, 200), steps=5)
    expect(page.locator("[data-disc=cycle_s] [data-fits=false]").first).to_be_attached()
    expect(limits).to_contain_text("to 5.00")
    page.mouse.up()
    expect(limits).to_have_text(re.compile(r"to 4\.[45]\d"))
    expect(page.locator("[data-fits]")).to_have_count(0)
    typed = limits.inner_text()
    page.get_by_role("slider", name="Upper limit of tool cost").press("ArrowUp")
    expect(limits).not_to_have_text(typed)
    expect(page.get_by_role("slider", name="Upper limit of tool cost")).to_be_focused()
    assert scale(page, "cycle_s") == others


def test_a_tapped_plan_survives_a_reload_and_back(panel):
    page = panel()
    plans = trace(page, "tool_cost", "plans")
    farthest = max((r, theta) for r, theta in zip(plans["r"], plans["theta"], strict=True) if r < 4.8)
    page.touchscreen.tap(*spot(page, "tool_cost", *farthest))
    page.wait_for_url(re.compile("plan="))
    expect(page.locator(".spiral-values").last).to_contain_text(f"◇{farthest[0]:.2f}")
    page.reload()
    expect(page.locator(".spiral-values").last).to_contain_text(f"◇{farthest[0]:.2f}")
    go_to(page, "History")
    page.go_back()
    expect(page.locator(".spiral-values").last).to_contain_text(f"◇{farthest[0]:.2f}")


def test_counts_by_keypad_from_a_slip_to_the_end_of_the_order(panel, server):
    def count(digits):
        tap(page, "Count")
        for digit in digits:
            tap(dialog(page), digit)
        tap(dialog(page), "Record the count")

    data = case(
        machine("m1", (60, 50, 5)),
        quantity=7000,
        events=[event("02", "plan", states={"m1": "1"}), event("19", "count", produced=6550)],
    )
    page = panel(f"/dispatch/{add_line(server.data_dir, parse_case(data))}")
    for slip in ("480", "65500"):
        count(slip)
        expect(dialog(page)).to_contain_text("the estimate is 6,550")
        page.keyboard.press("Escape")
    count("6555")
    expect(verdict(page)).to_contain_text("6,555 of 7,000")
    tap(page, "More")
    confirm(page, "Next day", exact=False)
    expect(verdict(page)).to_contain_text("The order should be done by now")
    tap(page, "Yes, all made")
    expect(verdict(page)).to_contain_text("The order is complete")
    tap(page, "Next order")
    fill(page, quantity="1.500")
    page.keyboard.press("Enter")
    expect(verdict(page)).to_contain_text("0 of 1,500")


def test_a_count_takes_one_tap_and_then_digits(panel):
    page = panel()
    tap(page, "Count")
    field = dialog(page).locator("[name=produced]")
    expect(field).to_be_focused()
    page.keyboard.type("12")
    expect(field).to_have_value("12")


def test_a_line_that_waits_or_is_off_shift_or_may_be_late_says_so(panel, server):
    lathes = [machine(name, (60, 50, 5), mtbf_h=40, mttr_h=5) for name in ("m1", "m2")]
    start = event("02", "plan", states={"m1": "1", "m2": "1"})
    key = add_line(server.data_dir, parse_case(case(*lathes, events=[start, event("02T15:00", "count", produced=480)])))
    page = panel(f"/dispatch/{key}")
    expect(card(page, "m1")).to_contain_text("Off shift")
    expect(page.locator(".verdict.warn")).to_contain_text(re.compile(r"Only a \d\d % chance of being on time"))
    report(page, "m2", "Failed", "2 working days")
    tap(page, "Apply plan")
    expect(page.locator(".verdict.bad")).to_contain_text("Waiting until Wed 4 Jun 06:00 for m2")
    expect(card(page, "m1")).to_contain_text("Waiting until")
    report(page, "m1", "Failed", "Not known")
    expect(verdict(page)).to_contain_text("m1 and m2 have failed")
    expect(page.locator(".options")).not_to_contain_text("cover")
    go_to(page, "Trade-offs")
    expect(page.locator(".verdict.bad")).to_contain_text("m1 and m2 have failed")


def test_twenty_machines_with_long_names_fit_with_targets_for_a_gloved_finger(panel, server):
    long = {"name": "Horizontal machining centre with pallet changer, hall 2"}
    lathes = [machine(f"station-{number}", (60, 50, 5), (66, 60, 4)) | long for number in range(20)]
    start = event("02", "plan", states={lathe["id"]: "1" for lathe in lathes})
    page = panel(f"/dispatch/{add_line(server.data_dir, parse_case(case(*lathes, events=[start])))}")
    report(page, "station-17", "Failed", "2 hours")
    expect(card(page, "station-17")).to_contain_text("Back Mon 2 Jun 08:00")
    for width, height in ((1920, 1080), (1366, 768), (1280, 800), (1024, 768), (390, 844)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")  # once the charts have followed
        assert fits_the_window(page) == (width > 1000)
        for part in (verdict(page), page.get_by_role("button", name="Apply plan"), card(page, "station-17")):
            expect(part).to_be_in_viewport(ratio=0.99)
        small = page.evaluate("""[...document.querySelectorAll("button, a, input, [role=slider]")].filter(
            e => e.offsetWidth && Math.min(e.offsetWidth, e.offsetHeight) < 48).map(e => e.outerHTML)""")
        assert small == []
