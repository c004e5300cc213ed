"""A small made-up line that shows where everything goes in a workbook."""

from datetime import date, timedelta

from solver.domain import FORMAT, Case
from solver.files.json_case import parse_case
from solver.worktime import SHIFT_PRESETS


def template_case(today: date) -> Case:
    rates = {"tool_price": 50, "labour_per_h": 35, "overtime_per_h": 50, "fixed_per_h": 25, "energy_per_kwh": 0.25}
    rows = [(70, 70, 4.8, 160), (62, 50, 5.4, 190), (55, 32, 6.1, 225)]
    states = [
        {"id": str(number), "cycle_s": cycle, "tool_life": life, "power_kw": power, "note": f"{speed} m/min"}
        for number, (cycle, life, power, speed) in enumerate(rows, 1)
    ]
    line = {
        "name": "My line",
        "note": "These figures are made up. Replace them with your own.",
        "sync_margin_s": 10,
        "machines": [
            {"id": name, "name": "Lathe", **rates, "reset_cost": 10, "states": states} for name in ("m1", "m2")
        ],
        "covers": [{"machine": "m2", "by": "m1", "mode": "second_shift"}],
    }
    return parse_case(
        {
            "format": FORMAT,
            "line": line,
            "order": {"quantity": 6000, "start": today, "due": today + timedelta(28)},
            "calendar": {"shifts": SHIFT_PRESETS["one"][1]},
            "requirements": {"minimise": "expected_cost"},
        }
    )
