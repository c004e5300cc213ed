"""Small cases for tests, as the plain data of a case file."""

import json
from datetime import datetime
from pathlib import Path

from solver import parse_case
from solver.timeline import Timeline

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"


def read(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def machine(name, *states, **rates):
    """States are (cycle, tool life, power), with the ids 1, 2, ..."""
    rows = [{"id": str(i), "cycle_s": t, "tool_life": n, "power_kw": kw} for i, (t, n, kw) in enumerate(states, 1)]
    usual = {"tool_price": 50, "labour_per_h": 36, "overtime_per_h": 72, "fixed_per_h": 18, "energy_per_kwh": 1}
    return {"id": name, **usual, **rates, "states": rows}


def case(*machines, quantity=8000, due="2025-06-30", calendar=None, requirements=None, events=(), **line):
    """By default the article's order: 21 working days of 8 hours, the first on Monday 2 June."""
    return {
        "format": 1,
        "line": {"sync_margin_s": 10, "machines": list(machines), **line},
        "order": {"quantity": quantity, "start": "2025-06-01", "due": due},
        "calendar": calendar or {},
        "requirements": requirements or {},
        "events": list(events),
    }


def event(at, kind, **fields):
    """`at` is a day of June 2025, with or without a time: "12", "12T09:30"."""
    return {"at": f"2025-06-{at}", "type": kind, **fields}


def timeline(data, until=None):
    return Timeline(parse_case(data), until and datetime.fromisoformat(f"2025-06-{until}"))


WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def shift(start, end, *breaks, days=WEEKDAYS, name=""):
    return {"name": name, "days": list(days), "start": start, "end": end, "breaks": [list(pause) for pause in breaks]}


def window(at, kind, first, last):
    """A stop or extra time, between two times of June 2025."""
    return event(at, kind, **{"from": f"2025-06-{first}", "to": f"2025-06-{last}"})
