import pytest

from tests.dashboard.orders.conftest import BOSS, small_book
from tests.dashboard.visitor import Visitor
from tests.generated_books import generated_book
from tests.harness import posted
from tests.solver.orders.books import at, event, order


def queue(situation):
    return [each.id for each in situation().queue]


def visit(client, path="/orders/shop"):
    return Visitor(client, path).settle()


def test_a_line_without_shifts_or_waiting_orders_says_what_to_do_next(client, shop):
    assert "This line has no shifts yet. Set up its shifts" in visit(client, "/orders/bearing-rings").text("overview")
    shop(small_book(queue=[]))
    screen = visit(client)
    assert "No order is waiting. Add one" in screen.text("overview")
    assert screen.button("Optimise")["disabled"]


def test_the_chart_and_the_table_show_changeovers_due_marks_and_lateness(client, shop):
    shop()
    screen = visit(client)
    traces = {trace["name"]: trace for trace in screen.figure("accepted")["data"]}
    assert (traces["Changeover"]["y"], traces["Changeover"]["x"]) == ([1, 2], [2 * 3600_000] * 2)
    assert (traces["Late"]["y"], traces["Due"]["x"][2]) == ([2], at("03T00:00:00"))
    assert "Orders on time 2 of 3 Days late 1" in screen.text("overview")
    assert "1 day late" in screen.text("orders")


def test_orders_are_added_moved_edited_and_removed_by_hand(client, shop):
    situation, screen = shop(), visit(client)
    screen.tap("Add an order").fill(product="B", quantity="1,000", due_day=at("12"), due_time="12:00", place=1)
    screen.tap("Add the order")
    assert (queue(situation), situation().queue[0].quantity) == (["4", "2", "3"], 1000)
    screen.tap("Make 3 earlier").tap("Edit 4").fill(weight="2,5", place=9).tap("Save the order")
    assert (queue(situation), situation().queue[2].weight) == (["3", "2", "4"], 2.5)
    screen.tap("Edit 2").tap("Remove")
    assert queue(situation) == ["3", "4"]
    screen.tap("Undo")
    assert queue(situation) == ["3", "2", "4"]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"id": "1"}, "Order number: there is an order '1' already"),
        ({"id": ""}, "Order number: is empty"),
        ({"quantity": "0"}, "Quantity: "),
        ({"product": "Z"}, "Product: the line has no product 'Z'"),
        ({"due_day": "2026-02-01"}, "Due: lies before the day in Not before"),
        ({"weight": "-1"}, "Weight: "),
        ({"quantity": "999999999999"}, "more than ten years"),
    ],
)
def test_a_bad_order_is_refused_by_its_fields_label(client, shop, typed, said):
    situation, screen = shop(), visit(client)
    assert said in screen.tap("Add an order").fill(**typed).tap("Add the order").refusal
    assert queue(situation) == ["2", "3"]


def test_a_proposal_stands_beside_the_accepted_book_and_changes_nothing_until_it_is_accepted(client, shop):
    situation, screen = shop(), visit(client)
    proposal = screen.tap("Optimise").settle().text("proposal")
    assert (
        "Accepted 2 of 3 1 " in proposal
        and "Proposal 3 of 3 0 " in proposal
        and "Proven: no book is better" in proposal
    )
    assert screen.figure("proposed")["layout"]["yaxis"]["ticktext"] == ["1 · A", "3 · A", "2 · B"]
    assert queue(situation) == ["2", "3"]
    screen.tap("Accept").settle()
    assert (queue(situation), situation().need_by.isoformat()) == (["3", "2"], at("02T10:00:00"))
    assert "Orders on time 3 of 3" in screen.text("overview") and not screen.text("proposal")


def test_a_proposal_is_not_accepted_once_the_line_has_changed(client, services, shop):
    situation = shop()
    screen = visit(client).tap("Optimise").settle()
    services.store.record("shop", posted({"type": "slowdown", "machine": "m1", "percent": 10}), BOSS)
    assert "the line has changed" in screen.tap("Accept").refusal
    assert queue(situation) == ["2", "3"]


def test_overtime_is_offered_beside_a_late_book(client, shop):
    data = small_book(queue=[order("2", 2280, "02", "A")])
    data["calendar"]["max_overtime_h"] = 2
    situation = shop(data)
    screen = visit(client).tap("Optimise").settle()
    assert "2 h more overtime would cost 72, and bring the late orders forward by 2 h" in screen.text("proposal")
    screen.tap("Accept with this overtime")
    assert (list(situation().book_overtime.values()), situation().book_late) == ([2, 2], ("2",))


@pytest.mark.slow
def test_a_long_search_shows_progress_and_stops_with_the_best_so_far(client, shop):
    data = generated_book(45)
    situation = shop(data | {"line": data["line"] | {"name": "Shop"}})
    listed, screen = queue(situation), visit(client, "/orders/shop").open("/orders/shop?optimise=long")
    screen.until(lambda: "Orders on time" in screen.text("proposal"))
    assert "Looking for a better book" in screen.text("progress") and screen.button("Accept")["disabled"]
    screen.tap("Stop and keep the best").settle()
    assert "not proven" in screen.text("proposal") and not screen.text("progress")
    screen.tap("Accept")
    assert queue(situation) != listed and sorted(queue(situation)) == listed
    assert "orders 21 to 40 of 45" in screen.tap("Later").text("orders")


def test_a_rush_order_is_asked_about_taken_and_interrupts(client, shop):
    situation = shop(small_book(event("02T07:00", "count", produced=60), queue=[order("2", 480, "06", "B")]))
    screen = visit(client).tap("Can we take it?")
    screen.fill(id="R", product="B", quantity=120, due_day=at("02"), due_time="11:00").tap("Find out").settle()
    assert "Yes. It can be finished Mon 2 Mar 11:00 by interrupting the present order" in screen.text("proposal")
    screen.tap("Take the order")
    now = situation()
    assert (now.order.id, now.paused["1"].units, now.changeover_left_s, now.run.states) == ("R", 60, 7200, {"m1": "1"})


def test_an_order_that_does_not_fit_says_what_must_give(client, shop):
    situation = shop(
        small_book(
            event("02", "plan", states={"m1": "2"}),
            order=order("1", 480, "02T10:00", "A"),
            queue=[order("2", 480, "02", "A")],
        )
    )
    screen = visit(client).tap("Can we take it?").fill(id="R", quantity=240, due_day=at("02")).tap("Find out").settle()
    said = screen.text("proposal")
    assert "Only at the expense of other orders" in said and "2 must give" in said
    screen.tap("Put it first").tap("Take the order")
    assert (queue(situation), situation().book_late) == (["R", "2"], ("2",))


def test_text_stays_text_in_the_chart_and_the_download(client, shop):
    shop(small_book(queue=[order("=<b>x</b>", 60, "06", "B")]))
    figure = visit(client).figure("accepted")
    assert "<b>x" not in str(figure) and "=&lt;b&gt;x&lt;/b&gt; · B" in figure["layout"]["yaxis"]["ticktext"]
    assert "\n'=<b>x</b>,,B,60," in client.get("/download/shop/orders.csv").text


def test_a_day_in_hand_books_the_overtime_that_keeps_it(client, shop):
    # 18 hours of work, due on Wednesday: to end on Tuesday it needs 2 hours of overtime.
    data = small_book(order=order("1", 60, "04", "A"), queue=[order("2", 1020, "04", "A")])
    data["calendar"]["max_overtime_h"] = 2
    situation = shop(data)
    screen = visit(client).tap("Optimise").settle()
    assert "Proposal 2 of 2 0 0 h 6 h 0 h 0 h" in screen.text("proposal")
    assert "Proposal 2 of 2 0 0 h 8 h 0 h 2 h" in screen.tap("Keep a day in hand").settle().text("proposal")
    screen.tap("Accept")
    assert (list(situation().book_overtime.values()), situation().need_by.isoformat()) == ([2], at("02T07:00:00"))
