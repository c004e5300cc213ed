import pytest

from dashboard.pages.orders import searches
from dashboard.roles import Person
from solver import parse_case
from tests.builders import machine
from tests.solver.orders.books import book_case, event, order

BOSS = Person("Boss", "supervisor")


def small_book(*more_events, **changes):
    """60 or 120 units an hour, from 06:00 to 14:00. As listed, order 3 is late; before order 2 it is on time."""
    data = book_case(
        order("1", 240, "04", "A"),
        order("2", 480, "06", "B"),
        order("3", 240, "02", "A"),
        machines=[machine("m1", (60, 50, 0), (30, 10, 0))],
        events=[event("02", "plan", states={"m1": "1"}), *more_events],
        name="Shop",
        changeover_h=2,
    )
    return data | changes


@pytest.fixture(autouse=True)
def searches_end_by_proof(monkeypatch):
    """So that a busy machine gives the same books."""
    monkeypatch.setitem(searches.EFFORTS, "quick", 600)
    monkeypatch.setattr(searches, "ENQUIRY_SECONDS", 600)


@pytest.fixture
def shop(services):
    """Makes the line "shop", and gives a function for its present situation."""

    def make(data=None):
        key = services.store.create(parse_case(data or small_book()), "own", BOSS)
        return lambda: services.store.live(services.store.log(key)).situation

    return make
