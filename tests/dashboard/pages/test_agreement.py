"""Two places that show the same figure agree."""

from datetime import datetime

import pytest

from solver import wording
from tests.builders import CASES, read
from tests.dashboard.visitor import Visitor


def test_the_card_history_and_the_finished_order_have_one_cost(screen_of):
    screen = screen_of(read(CASES / "faults" / "saves-but-costs-more.json"))
    line = screen.address["line"]
    assert "2,480 to finish" in screen.text("options") and "saves 320" in screen.text("proposal")
    assert "2,800 → 2,480 to finish" in screen.tap("Apply plan").open(f"/history/{line}").text("history")
    screen.open(f"/dispatch/{line}")
    for _ in range(3):
        screen.tap("More").tap("Next day")
    assert "Cost 2,480 planned: 2,480" in screen.text("options")


def test_a_way_out_has_one_finish_in_its_words_and_on_the_schedule(screen_of):
    screen = screen_of(read(CASES / "faults" / "two-finish-times.json")).tap("The cap on overtime")
    assert "finishes Tue 3 Mar 15:00" in screen.text("proposal")
    assert "ends Tue 3 Mar 15:00<" in screen.figure("schedule")["layout"]["annotations"][0]["text"]


GEARBOX = "gearbox-shafts"


def test_an_order_added_far_ahead_changes_nothing_on_dispatch(client):
    def shown():
        screen = Visitor(client, f"/dispatch/{GEARBOX}").settle()
        return screen.text("verdict"), screen.text("options")

    before = shown()
    orders = Visitor(client, f"/orders/{GEARBOX}").tap("Add an order").fill(quantity=100, due_day="2025-10-30")
    assert "added" in orders.tap("Add").toast
    assert shown() == before


def test_an_urgent_order_added_by_hand_books_no_overtime(client, services):
    orders = Visitor(client, f"/orders/{GEARBOX}").tap("Edit 1004").fill(due_day="2025-09-16")
    assert "saved" in orders.tap("Save").toast
    assert services.store.log(GEARBOX).timeline.situation.run.overtime == {}


@pytest.mark.slow
def test_under_a_cover_and_late_every_page_gives_one_finish(client):
    def report(**event):
        assert client.post(f"/api/v1/lines/{GEARBOX}/events", json=event).status_code == 200

    def pages():
        return [Visitor(client, f"/{name}/{GEARBOX}").settle() for name in ("dispatch", "shift", "orders", "tradeoffs")]

    report(type="failure", machine="g2", until="2025-09-08T06:00")
    report(type="failure", machine="g7", until="2025-09-03T06:00")
    assert "06:00 for Hobber It finishes" in pages()[0].tap("Apply plan").text("verdict")
    for slower in (0, 60):
        report(type="slowdown", machine="g1", percent=slower)
        plan = client.get(f"/api/v1/lines/{GEARBOX}/plan").json["current"]
        finish = wording.moment(datetime.fromisoformat(plan["likely_finish_at"]))
        assert bool(plan["violations"]) == bool(slower)
        assert [f"about {finish}" in page.text() for page in pages()] == [True] * 4
