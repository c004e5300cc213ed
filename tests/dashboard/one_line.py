"""A line of one machine on the real clock, called Pins, for the tests of the log."""

from datetime import datetime

from dashboard.roles import Person
from solver import parse_case
from tests.builders import case, machine
from tests.harness import posted

ANN = Person("Ann", "supervisor")
PLAN = {"type": "plan", "states": {"m1": "1"}}
SLOWER = {"type": "slowdown", "machine": "m1", "percent": 20}


class Wall:
    """The server's clock. Without an offset, it shows the plant's local time."""

    now = datetime(2025, 6, 2, 6)

    def __call__(self):
        return self.now


def add_pins(store, **more):
    store.create(parse_case(case(machine("m1", (60, 50, 5), (50, 30, 6)), name="Pins", **more)), "real", ANN)
    store.record("pins", posted(PLAN), ANN)
    return store


def now(store):
    return store.live(store.log("pins")).situation
