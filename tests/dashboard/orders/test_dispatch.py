"""The line makes 60 or 120 an hour from 06:00 to 14:00. Order 1 has time, but order 3 must follow it on Monday."""

import pytest

from dashboard.frame import Screen
from dashboard.frame.screen import Address
from dashboard.pages.dispatch import waiting_orders
from solver.plans import evaluate
from tests.dashboard.orders.conftest import BOSS, small_book
from tests.dashboard.visitor import Visitor
from tests.harness import posted
from tests.solver.orders.books import at, event, order


@pytest.fixture
def situation(client, shop):
    situation = shop()
    Visitor(client, "/orders/shop").tap("Optimise").settle().tap("Accept")
    return situation


def dispatch(client):
    return Visitor(client, "/dispatch/shop").settle()


def test_a_slowdown_names_the_order_in_danger_and_is_answered_for_its_sake(client, services, situation):
    assert "will be late" not in dispatch(client).text()
    services.store.record("shop", posted({"type": "slowdown", "machine": "m1", "percent": 20}), BOSS)
    screen = dispatch(client)
    assert "As things stand, order 3 will be late" in screen.text()
    screen.tap("Apply plan").settle()
    assert situation().run.states == {"m1": "2"} and "will be late" not in screen.text()


def test_a_plan_says_which_later_order_it_would_make_late(services, shop):
    situation = shop(small_book(queue=[order("3", 120, "02T11:00", "A")], requirements={"cycle_s": [None, 100]}))
    services.store.record(
        "shop",
        posted({"type": "queue", "queue": [order("3", 120, "02T11:00", "A")], "plans": {"3": {"m1": "1"}}}),
        BOSS,
    )
    screen = Screen(services, BOSS, Address(line="shop"))
    screen.follow("book", waiting_orders.forecast, patience=60)
    said = [waiting_orders.knock_on(screen, evaluate(situation(), (), {"m1": state})) for state in "12"]
    assert said == ["makes 3 late", ""]


def test_a_line_without_a_queue_starts_no_search_for_a_book(services):
    screen = Screen(services, BOSS, Address(line="bearing-rings"))
    screen.follow = None
    assert (waiting_orders.question(screen), waiting_orders.knock_on(screen, None)) == (None, "")


def test_the_next_order_is_offered_and_starts_with_its_changeover_and_checklist(client, services, shop):
    data = small_book(event("02T10:00", "count", produced=240))
    table = [{"id": "1", "cycle_s": 60, "tool_life": 50, "power_kw": 0, "note": "200 m/min"}]
    data["line"]["products"][1]["states"] = {"m1": table}
    situation = shop(data)
    screen = dispatch(client)
    assert "Next: order 2, 480 × B, after a 2 h changeover" in screen.text()
    screen.tap("Start 2").settle()
    assert (situation().order.id, situation().changeover_left_s) == ("2", 7200)
    assert [change.operation for change in services.store.log("shop").applied.changes] == ["m1"]
    assert "200 m/min" in screen.text() and screen.button("Done", machine="m1")


def test_an_interrupted_order_resumes_with_its_count(client, services, situation):
    screen = dispatch(client).tap("More").tap("Start another order").fill(starts="2", made=35).tap("Interrupt")
    assert [each.id for each in situation().queue] == ["1", "3"]
    services.store.record("shop", posted({"type": "count", "produced": 480, "confirmed": True}), BOSS)
    assert "order 1, 205 more × A" in screen.settle().text()
    screen.tap("Resume 1")
    assert (situation().order.id, situation().produced, situation().due_at.isoformat()) == ("1", 35, at("05T00:00:00"))
