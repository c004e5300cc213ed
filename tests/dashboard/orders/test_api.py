import pytest

from tests.solver.orders.books import at, order

LINE = "/api/v1/lines/shop"


def test_the_book_is_read_and_its_queue_replaced(client, shop):
    shop()
    book = client.get(f"{LINE}/book").json
    assert ([each["id"] for each in book["orders"]], book["orders"][0]["finish_at"]) == (
        ["1", "2", "3"],
        at("02T10:00:00"),
    )
    assert book["late_h"] > 0
    turned, once = {"queue": book["queue"][::-1]}, {"Idempotency-Key": "k"}
    first, retry = (client.put(f"{LINE}/queue?seen={book['entry']}", json=turned, headers=once).json for _ in range(2))
    assert first == retry == {"entry": book["entry"] + 1}
    assert client.get(f"{LINE}/book").json["late_h"] == 0
    assert client.put(f"{LINE}/queue?seen={book['entry']}", json={"queue": []}).status_code == 409


@pytest.mark.parametrize(
    ("queue", "said"),
    [
        ([order("9", 5, "09", "Z")], "queue[0] (9): the line has no product 'Z'"),
        ([order("9", 5, "09"), order("9", 6, "09")], "the order id '9' is used more than once"),
        ([order("1", 5, "09")], "the present order has this id too"),
        ([order(f"n{n}", 5, "09") for n in range(501)], "500"),
    ],
)
def test_a_bad_queue_is_refused_with_its_place(client, shop, queue, said):
    situation, reply = shop(), client.put(f"{LINE}/queue", json={"queue": queue})
    assert (reply.status_code, len(situation().queue)) == (400, 2)
    assert said in str(reply.json)


def test_a_line_without_shifts_has_no_book(client):
    line = "/api/v1/lines/bearing-rings"
    assert "shifts" in client.get(f"{line}/book").text
    assert "need a calendar with shifts" in client.put(f"{line}/queue", json={"queue": [order("9", 5, "09")]}).text
