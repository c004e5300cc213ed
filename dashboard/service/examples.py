"""The example lines, and the story that the bearing line plays."""

from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from dashboard.paths import DATA
from dashboard.roles import Person
from dashboard.service.plant import Plant
from solver import Case, load_case, parse_case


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


def template_case(today: date) -> Case:
    """A small made-up line that shows where everything goes in a workbook."""
    rates = {"tool_price": 50, "labour_per_h": 35, "overtime_per_h": 50, "fixed_per_h": 25, "energy_per_kwh": 0.25}
    rows = [(70, 70, 4.8, 160), (62, 50, 5.4, 190), (55, 32, 6.1, 225)]
    states = [
        {"id": str(i), "cycle_s": t, "tool_life": n, "power_kw": kw, "note": f"{v} m/min"}
        for i, (t, n, kw, v) in enumerate(rows, 1)
    ]
    line = {
        "name": "My line",
        "note": "These figures are made up. Replace them with your own.",
        "sync_margin_s": 10,
        "machines": [{"id": name, "name": "Lathe", **rates, "states": states} for name in ("m1", "m2")],
        "covers": [{"machine": "m2", "by": "m1", "mode": "second_shift"}],
    }
    return parse_case(
        {"format": 1, "line": line, "order": {"quantity": 6000, "start": today, "due": today + timedelta(28)}}
    )


def add_examples(plant: Plant) -> None:
    """To a new installation only."""
    if not plant.logs.heads():
        plant.create(load_case(DATA / "bearing-rings.json"), "story", Person("Example", "supervisor"))
        plant.create(load_case(DATA / "gearbox-shafts.json"), "own", Person("Example", "supervisor"))
