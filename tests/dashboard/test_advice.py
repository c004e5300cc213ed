"""The advice as a dispatcher meets it: what is proposed, what is booked, and when the screen stays silent."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from dashboard.roles import AT_THE_MACHINE
from solver import parse_case
from solver.domain import NOW, Count, Failure, Repair, Slowdown
from solver.orders import accepted_book
from tests.dashboard.visitor import Visitor

CASES = Path(__file__).parents[1] / "cases"


class Dispatcher(Visitor):
    def __init__(self, client, services, name, **requirements):
        data = json.loads((CASES / f"{name}.json").read_text())
        data["requirements"] = data.get("requirements", {}) | requirements
        self.store = services.store
        self.key = self.store.create(parse_case(data), "own", AT_THE_MACHINE)
        super().__init__(client, f"/dispatch/{self.key}")
        self.settle()

    def to(self, page):
        return self.open(f"/{page}/{self.key}").settle()

    def press(self, *labels):
        for label in labels:
            self.tap(label).settle()
        return self

    def record(self, *events):
        self.store.record(self.key, list(events), AT_THE_MACHINE)
        return self.settle()

    @property
    def situation(self):
        return self.store.live(self.store.log(self.key)).situation

    @property
    def answer(self):
        return self.client.get(f"/api/v1/lines/{self.key}/plan").json


@pytest.fixture
def line(client, services):
    return lambda name, **requirements: Dispatcher(client, services, name, **requirements)


def test_a_poor_chance_has_the_safest_plan_beside_it_and_the_switch_is_offered(line):
    screen = line("faults/one-percent-chance")
    assert "only 1 % on time" in screen.text("proposal")
    assert "Safest 3,600 to finish" in screen.text("options")
    assert "Cycle 60 s 30 s" in screen.tap("See what would change").dialog
    screen.press("Switch")
    assert "30 s cycle" in screen.text("proposal") and "100 % on time" in screen.text("proposal")
    assert not screen.text("question")


def test_the_switch_is_offered_once(line):
    screen = line("faults/one-percent-chance").press("No")
    assert not screen.text("question") and not screen.to("dispatch").text("question")
    assert not screen.situation.minimises_expected_cost


def test_a_small_saving_is_not_worth_a_change_during_a_failure_either(line):
    screen = line("faults/reset-to-save-4")
    advice = screen.answer["advice"]
    assert (advice["changes"], advice["order_cost"], advice["structure"][0]["mode"]) == (0, pytest.approx(560), "wait")
    assert "new setting" not in screen.text("proposal")
    assert screen.press("Apply plan").answer["advice"] is None


def test_a_least_chance_books_overtime_which_is_stated_by_the_clock(line):
    screen = line("faults/no-overtime-for-safety")
    advice = screen.answer["advice"]
    assert (sum(advice["overtime"].values()), round(advice["on_time_chance"], 3)) == (1.5, 0.906)
    screen.press("Apply plan")
    assert "today until 15:30" in screen.text("verdict")
    assert "today until 15:30" in screen.client.get(f"/sheet/{screen.key}").text


def test_overtime_comes_in_quarters_of_an_hour(line):
    assert "0.25 h overtime" in line("faults/ninety-seconds-overtime").text("proposal")


def test_a_widened_cap_ends_with_its_order(line):
    screen = line("faults/cap-carries-over").press("The cap on overtime", "Allow it")
    assert screen.situation.workdays.calendar.max_overtime_h == 2
    screen.press("More", "Next day").record(Count(type="count", at=NOW, produced=600)).press("Start 2")
    assert screen.situation.workdays.calendar.max_overtime_h == 0
    assert accepted_book(screen.situation).orders[0].finish_at.replace(tzinfo=None) == datetime(2026, 3, 5, 10)
    assert "The cap on overtime" in screen.text("options")


def test_the_book_keeps_the_least_chance_and_shows_it_before_it_is_accepted(line):
    screen = line("faults/book-plan-undone").to("orders").press("Optimise")
    assert "Chance to be on time 1: 99 % 2: 100 %" in screen.text()
    screen.press("Accept").to("dispatch")
    assert screen.situation.run.states == {"m1": "fast"} and screen.answer["advice"] is None
    assert accepted_book(screen.situation).cost == pytest.approx(984)


def test_another_quantity_keeps_the_time_that_the_book_needs(line):
    screen = line("faults/quantity-drops-need-by").to("orders")
    screen.tap("Edit the present order").fill(quantity=500).press("Change the order").to("dispatch")
    assert screen.situation.need_by.hour == 11 and screen.answer["advice"] is None
    assert "Mon 2 Mar 10:10" in screen.text("verdict")


def test_dispatch_and_orders_give_one_finish_before_and_after_overtime_is_booked(line):
    screen = line("faults/two-finishes")
    assert "Wed 4 Mar 08:00" in screen.text("verdict") and "Wed 4 Mar 08:00" in screen.to("orders").text()
    screen.to("dispatch").press("Book overtime")
    assert "Tue 3 Mar 14:00" in screen.text("verdict") and "Tue 3 Mar 14:00" in screen.to("orders").text()


def test_whoever_chooses_another_plan_is_left_in_peace_until_something_happens(line):
    screen = line("advice/tight").press("Previous plan")
    assert screen.text("proposal").startswith("Your choice")
    screen.press("Apply plan")
    assert screen.answer["advice"] is None and "This plan was chosen" in screen.text("proposal")
    assert screen.record(Count(type="count", at=NOW, produced=0)).answer["advice"] is None
    assert screen.record(Slowdown(type="slowdown", at=NOW, machine="m1", percent=1)).answer["advice"]


def test_overtime_that_is_no_longer_needed_is_released(line):
    screen = line("faults/no-overtime-for-safety").press("Apply plan")
    screen.record(Count(type="count", at=NOW, produced=300, confirmed=True)).press("Release it")
    assert screen.answer["current"]["overtime"] == {} and screen.answer["advice"] is None


def test_failure_rates_that_the_log_implies_are_offered_on_dispatch(line):
    screen = line("faults/ninety-seconds-overtime")
    screen.press("Apply plan", "No")
    for hour in (7, 9, 11):
        screen.store.mark(screen.key, "clock", {"to": f"2026-03-02T{hour:02}:30"}, AT_THE_MACHINE)
        screen.record(Failure(type="failure", at=datetime(2026, 3, 2, hour), machine="m1"))
        screen.record(Repair(type="repair", at=datetime(2026, 3, 2, hour, 30), machine="m1"))
    assert "m1 fails every 1.3 h, for 0.5 h" in screen.text("question")
    machine = screen.press("Plan with that").situation.line.machines[0]
    assert (machine.mtbf_h, machine.mttr_h) == (1.33, 0.5)
