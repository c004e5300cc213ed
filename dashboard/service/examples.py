"""The example lines, and the story that the bearing line plays."""

from datetime import datetime
from typing import NamedTuple

from dashboard.paths import DATA
from dashboard.roles import Person
from dashboard.service.line_store import LineStore
from solver import load_case
from solver.domain import NOW, Event, Failure, Slowdown, Wear


class Act(NamedTuple):
    label: str
    at: datetime
    events: list[Event]


STORY = [
    Act(
        "12 Jun: m2 degrades",
        datetime(2025, 6, 12, 6),
        [
            Slowdown(type="slowdown", at=NOW, machine="m2", percent=12),
            Wear(type="wear", at=NOW, machine="m2", percent=65),
        ],
    ),
    Act("23 Jun: m2 fails", datetime(2025, 6, 23, 6), [Failure(type="failure", at=NOW, machine="m2")]),
]


def add_examples(store: LineStore) -> None:
    """To a new installation only."""
    if not store.logs.heads():
        store.create(load_case(DATA / "bearing-rings.json"), "story", Person("Example", "supervisor"))
        store.create(load_case(DATA / "gearbox-shafts.json"), "own", Person("Example", "supervisor"))
