"""The example lines, and the story that the bearing line plays."""

from datetime import datetime
from typing import NamedTuple

from dashboard.paths import DATA
from dashboard.roles import Person
from dashboard.service.line_store import LineStore
from solver import load_case
from solver.domain import NOW, Event, Failure, Slowdown, Wear
from solver.language import marked, stock

_AUTHOR = Person(stock("Example"), "supervisor")


class Act(NamedTuple):
    label: str  # marked, with a {machine}
    at: datetime
    events: list[Event]


STORY = [
    Act(
        marked("12 Jun: {machine} degrades"),
        datetime(2025, 6, 12, 6),
        [
            Slowdown(type="slowdown", at=NOW, machine="m2", percent=12),
            Wear(type="wear", at=NOW, machine="m2", percent=65),
        ],
    ),
    Act(marked("23 Jun: {machine} fails"), datetime(2025, 6, 23, 6), [Failure(type="failure", at=NOW, machine="m2")]),
]


def add_examples(store: LineStore) -> None:
    """To a new installation only."""
    if not store.logs.heads():
        store.create(load_case(DATA / "bearing-rings.json"), "story", _AUTHOR)
        store.create(load_case(DATA / "gearbox-shafts.json"), "own", _AUTHOR)
