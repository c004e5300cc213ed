"""Generated order books of any size, for tests and benchmarks."""

import random
from datetime import date, timedelta
from typing import Any

_MONDAY = date(2026, 3, 2)
_WEEK = ["mon", "tue", "wed", "thu", "fri"]


def generated_book(orders: int, seed: int = 0, load: float = 1.0) -> dict[str, Any]:
    """Four machines with 12 states for each product, on two shifts. Its orders are listed in no useful sequence.

    At a `load` of 1 the work, at a middling pace, just fills the regular hours up to the last due date.
    """
    chance = random.Random(seed)
    names = [f"P{number}" for number in range(min(40, max(3, orders // 6)))]

    def table() -> list[dict[str, Any]]:
        cycles = sorted(round(chance.uniform(50, 90), 1) for _ in range(12))
        lives = [round(50 * (cycle / 70) ** 3 * chance.uniform(0.95, 1.05)) for cycle in cycles]
        return [
            {"id": str(number), "cycle_s": cycle, "tool_life": life, "power_kw": round(380 / cycle, 2)}
            for number, (cycle, life) in enumerate(zip(cycles, lives, strict=True), 1)
        ]

    rates = {"tool_price": 55, "labour_per_h": 35, "overtime_per_h": 50, "fixed_per_h": 25, "energy_per_kwh": 1.1}
    machines = [f"m{number}" for number in range(1, 5)]
    quantities = [chance.randrange(300, 1300, 50) for _ in range(orders)]
    days = (sum(quantities) * 70 / 0.85 / 3600 + 1.5 * orders) / 15 * 7 / 5 / load
    book = []
    for number, quantity in enumerate(quantities):
        due = chance.uniform(max(3, days / 5), max(3, days)) if number else 3
        start = max(0, due - chance.uniform(7, 21)) if number and chance.random() < 0.3 else 0
        dates = {key: (_MONDAY + timedelta(int(day))).isoformat() for key, day in (("start", start), ("due", due))}
        given = {"id": str(1001 + number), "product": chance.choice(names), "quantity": quantity}
        book.append(given | dates | {"weight": chance.choice([1, 1, 3])})
    shifts = [
        {"days": _WEEK, "start": "06:00", "end": "14:00", "breaks": [["09:30", "10:00"]]},
        {"days": _WEEK, "start": "14:00", "end": "22:00", "breaks": [["18:00", "18:30"]]},
    ]
    line = {
        "sync_margin_s": None,
        "availability": 0.85,
        "machines": [{"id": name, **rates, "states": table()} for name in machines],
        "products": [{"id": name, "states": {machine: table() for machine in machines}} for name in names],
        "changeovers": [
            {"from": a, "to": b, "hours": chance.randint(1, 8) / 2} for a in names for b in names if a != b
        ],
    }
    calendar = {"time_zone": "Europe/Warsaw", "shifts": shifts, "max_overtime_h": 2}
    return {"format": 1, "line": line, "calendar": calendar, "order": book[0], "queue": book[1:]}
