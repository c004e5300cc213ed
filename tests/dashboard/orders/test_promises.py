"""What was shown is what is booked, and every order has a life."""

import io

import pytest

from solver.domain import as_json
from tests.dashboard.orders.conftest import BOSS, small_book
from tests.dashboard.visitor import Visitor
from tests.solver.orders.books import at, event, order

LINE = "/api/v1/lines/shop"
NEEDED = order("2", 240, "02", "A")


def held_up():
    """The book needs order 1 by 10:00, and a slowdown makes that 11:00."""
    booked = event("02", "queue", queue=[NEEDED], need_by=at("02T10:00"), plans={"1": {"m1": "1"}, "2": {"m1": "1"}})
    return small_book(booked, event("02", "slowdown", machine="m1", percent=25), queue=[NEEDED])


def page(client, name):
    return Visitor(client, f"/{name}/shop").settle()


@pytest.mark.parametrize("added", [[], [order("3", 60, "09", "A")]], ids=["the same queue", "one more order"])
def test_no_change_by_hand_drops_the_books_time_or_hides_lateness(shop, client, added):
    situation = shop(held_up())
    before = client.get(LINE).json["entry"]
    entry = client.put(f"{LINE}/queue", json={"queue": [*map(as_json, situation().queue), *added]}).json["entry"]
    assert (entry - before, f"{situation().need_by:%H:%M}", situation().book_late) == (len(added), "10:00", ())
    assert "order 2 will be late" in page(client, "dispatch").text("question")


@pytest.mark.parametrize("which", [-1, 0])
def test_accept_is_one_row_in_history_and_is_undone_as_a_whole(shop, client, services, which):
    situation = shop()
    before = situation()
    page(client, "orders").tap("Optimise").settle().tap("Accept")
    assert situation().queue != before.queue
    assert "Order book accepted: 2 orders waiting; Plan applied" in page(client, "history").text("history")
    services.store.undo("shop", [client.get(LINE).json["entry"] + which], BOSS)
    assert situation() == before


def test_start_applies_the_plan_that_was_shown_and_is_undone_as_a_whole(shop, client):
    booked = event("02", "queue", queue=[NEEDED], plans={"2": {"m1": "1"}})
    later = (
        event("02T10:00", "count", produced=240),
        event("02T10:00", "requirements", requirements={"cycle_s": [0, 45]}),
    )
    situation = shop(small_book(booked, *later, queue=[NEEDED]))
    before = situation()
    page(client, "dispatch").tap("Start 2")
    assert (situation().order.id, situation().run.states) == ("2", {"m1": "2"})
    page(client, "history").tap("Undo")
    assert situation() == before


def test_when_the_books_time_is_lost_dispatch_offers_to_wait(shop, client):
    data = held_up()
    data["events"][-1] = event("02T08:00", "failure", machine="m1", until=at("02T12:00"))
    shop(data)
    answer = client.get(f"{LINE}/plan").json
    assert answer["advice"]["structure"][0]["mode"] == "wait" and "order book needs" in answer["notes"][0]
    assert "another machine" not in page(client, "dispatch").text()


def test_every_order_has_a_life(shop, client):
    waiting = [order(name, 240, "02", "A") for name in "2345"]
    events = [
        *(event("02T10:00", "count", produced=240), event("02T10:00", "switch", id="2")),
        *(event("03T08:00", "count", produced=240), event("03T08:00", "switch", id="3")),
    ]
    data = small_book(*events, queue=[*waiting, order("6", 240, "09", "A"), order("7", 240, "09", "A")])
    data["events"].insert(3, event("02T11:00", "count", produced=0, confirmed=True))
    data["events"].insert(4, event("02T11:00", "failure", machine="m1"))
    data["events"].insert(5, event("02T12:00", "repair", machine="m1"))
    shop(data | {"events": [*data["events"], event("03T09:00", "count", produced=60)]})
    page(client, "dispatch").tap("More").tap("Start another order").fill(starts="4", present="close").tap("Interrupt")
    page(client, "orders").tap("Edit 5").tap("Remove")
    page(client, "dispatch").tap("More").tap("Start another order").fill(starts="6", made=5).tap("Interrupt")
    lives = client.get(f"{LINE}/orders").json
    assert [(each["id"], each["status"], each["made"], each["on_time"]) for each in lives["orders"]] == [
        ("1", "finished", 240, True),
        ("2", "finished", 240, False),
        ("3", "closed_short", 60, None),
        ("5", "cancelled", 0, None),
        ("6", "running", 0, None),
        ("4", "paused", 5, None),
        ("7", "waiting", 0, None),
    ]
    late = lives["orders"][1]
    assert (lives["on_time_share"], late["ended_at"]) == (0.5, at("03T08:00:00"))
    assert (late["quoted_cost"], late["cost"]) == pytest.approx((240 + 4 * 54, 240 + 6 * 54))
    assert "Delivered on time 50 % 1 of 2" in page(client, "orders").text("ended")
    assert "3,,A,Closed short,240,60" in client.get("/download/shop/finished.csv").text


def test_a_nightly_export_can_be_posted_and_the_same_list_changes_nothing(shop, client):
    situation = shop(small_book(event("02T10:00", "count", produced=240), event("02T10:00", "switch", id="3")))
    listed = b"Order,Product,Quantity,Due\n1,A,240,2026-03-04\n2,B,500,2026-03-06\n8,A,100,2026-03-20\n"
    assert not client.post(f"{LINE}/orders?preview=true", data=listed).json["changed"]
    reply = client.post(f"{LINE}/orders", data={"file": (io.BytesIO(listed), "orders.csv")}).json
    assert {row["id"]: row["what"] for row in reply["orders"]} == {"1": "left_out", "2": "changed", "8": "added"}
    assert [(each.id, each.quantity) for each in situation().queue] == [("2", 500), ("8", 100)]
    again = client.post(f"{LINE}/orders", data=listed).json
    assert (again["changed"], again["entry"]) == (False, reply["entry"])


def test_a_posted_list_that_leaves_something_open_is_refused_with_the_answer_to_give(shop, client):
    situation, listed = shop(), b"Order,Product,Quantity,Due\n8,A,100,04/05/2026\n"
    refusal = client.post(f"{LINE}/orders", data=listed)
    assert (
        refusal.status_code == 400 and "dates=dmy" in refusal.json["error"] and "--assume" not in refusal.json["error"]
    )
    client.post(f"{LINE}/orders?dates=dmy", data=listed)
    assert situation().queue[-1].due.month == 5
