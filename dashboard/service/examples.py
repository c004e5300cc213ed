"""The example lines, and the story that the bearing line plays."""

from datetime import datetime
from typing import Any, NamedTuple

from dashboard.paths import DATA
from dashboard.roles import Person
from dashboard.service.plant import Plant
from solver import load_case


class Act(NamedTuple):
    label: str
    at: datetime
    events: list[dict[str, Any]]


STORY = [
    Act(
        "12 Jun: m2 degrades",
        datetime(2025, 6, 12, 6),
        [{"type": "slowdown", "machine": "m2", "percent": 12}, {"type": "wear", "machine": "m2", "percent": 65}],
    ),
    Act("23 Jun: m2 fails", datetime(2025, 6, 23, 6), [{"type": "failure", "machine": "m2"}]),
]


def add_examples(plant: Plant) -> None:
    """To a new installation only."""
    if not plant.logs.heads():
        plant.create(load_case(DATA / "bearing-rings.json"), "story", Person("Example", "supervisor"))
        plant.create(load_case(DATA / "gearbox-shafts.json"), "own", Person("Example", "supervisor"))
