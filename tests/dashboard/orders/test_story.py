import pytest

from tests.dashboard.visitor import Visitor, text_of, walk

DISPATCH = "/dispatch/gearbox-shafts"


@pytest.mark.slow
def test_the_gearbox_story_absorbs_a_failure_and_a_rush_order(client):
    screen = Visitor(client, DISPATCH).settle()

    def at_step(number):
        assert f"Guide, {number} of 8" in screen.settle().text("guide")
        return screen

    def follow(label, then):
        [href] = {
            n["props"]["href"]
            for n in walk(screen.props({"region": "guide"})["children"])
            if text_of(n) == label and "href" in n["props"]
        }
        assert "Orders on time" in screen.open(href).settle().text("proposal")
        assert "will be late" not in screen.tap(then).settle().text()
        screen.open(DISPATCH)

    assert "orders 1004 and 1007 will be late" in at_step(1).text()
    follow("Optimise the book", "Accept")
    at_step(2).tap("The hobber fails")
    assert "be late" in at_step(3).text()
    follow("Optimise the book", "Accept")
    at_step(4).tap("The hobber is back")
    at_step(5)
    follow("Can we take it?", "Take the order")
    at_step(6).tap("Skip to its end")
    at_step(7).tap("Resume 1001")
    assert "will be late" not in at_step(8).text()
    book = client.get("/api/v1/lines/gearbox-shafts/book").json
    assert (book["orders"][0]["id"], book["late_h"]) == ("1001", 0)
