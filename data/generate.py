"""Writes the example lines. Run it from the project's folder: python -m data.generate

The bearing line has the rates, order, rings and published rows of Bocewicz et al., Sustainability 2025, 17(15), 6747,
https://doi.org/10.3390/su17156747. Its other rows, and the whole gearbox line, are generated from a seed. The
generated tool lives and the covers' set-up times are tuned so that the article's story plays.
"""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from data.gearbox_orders import with_order_book
from solver import build_states, parse_case, solve

Data = dict[str, Any]
BEARING_SEED, GEARBOX_SEED = 10, 9

# tool price, then hourly labour, overtime and fixed cost
RATES = {"m1": (55, 45, 55, 30), "m2": (45, 25, 35, 15), "m3": (50, 40, 50, 35), "m4": (65, 50, 60, 25)}
# seconds, units per tool and kW of states 1, 2, 3 and 100
PUBLISHED = {
    "m1": [(120, 52, 5.5), (123, 48, 5.6), (126, 62, 5.7), (43, 69, 5.1)],
    "m2": [(111, 59, 4.6), (109, 48, 4.5), (111, 64, 4.5), (47, 47, 4.2)],
    "m3": [(138, 47, 4.6), (134, 46, 4.5), (140, 61, 4.5), (64, 40, 4.2)],
    "m4": [(113, 59, 4.6), (127, 38, 4.5), (117, 55, 4.5), (56, 69, 4.2)],
}
# states 1 to 18 and 100 of m1 doing both operations (the article's Table 4)
MERGED = [
    *[(281, 27, 5.5), (279, 24, 5.6), (279, 32, 5.7), (294, 30, 4.5), (316, 41, 5.1), (295, 39, 4.6), (328, 39, 4.5)],
    *[(336, 45, 4.5), (338, 46, 4.5), (353, 43, 4.2), (368, 27, 4.6), (211, 22, 4.5), (226, 19, 4.5), (239, 36, 4.5)],
    *[(234, 34, 4.2), (229, 36, 4.6), (265, 36, 4.5), (249, 37, 4.5), (130, 23, 4.2)],
]
# Units per tool at a 70 s cycle and a feed of 0.21 mm/rev
TOOL_LIFE = {"m1": 34, "m2": 125, "m3": 32, "m4": 82, "s1": 42, "merged": 11}
FEEDS = (0.16, 0.18, 0.2, 0.22, 0.25, 0.28)
HANDLING_S = 12
# Taylor's law for coated carbide: speed × minutes of tool life^0.4 × feed^0.7 is constant
TAYLOR_N, TAYLOR_FEED = 0.4, 0.7

WEEK = ["mon", "tue", "wed", "thu", "fri"]
GEARBOX_SHIFTS = [
    {"name": "Early", "days": WEEK, "start": "06:00", "end": "14:00", "breaks": [["09:30", "10:00"]]},
    {"name": "Late", "days": WEEK[:4], "start": "14:00", "end": "22:00", "breaks": [["18:00", "18:30"]]},
]


def published(rows: list[tuple[int, int, float]], generated: list[Data]) -> list[Data]:
    """The table's first rows and its last, number 100, with the generated ones between them."""
    numbers = [*range(1, len(rows)), 100]
    *first, last = (
        {"id": str(number), "cycle_s": cycle, "tool_life": life, "power_kw": power}
        for number, (cycle, life, power) in zip(numbers, rows, strict=True)
    )
    return [*first, *generated, last]


def lathe_states(
    random: np.random.Generator, usual_life: int, numbers: range, cycles: tuple[int, int] = (115, 54), cuts: int = 1
) -> list[Data]:
    """Faster wears the tool and draws more power. At one cycle, more feed spares the tool but takes power.

    `cycles` are the slowest and the fastest. `cuts` is 2 for a station that does two operations.
    """
    states = []
    for number, cycle in zip(numbers, np.geomspace(*cycles, len(numbers)).round().tolist(), strict=True):
        feed, cutting = float(random.choice(FEEDS)), cycle - HANDLING_S
        longer, coarser = cutting / (70 - HANDLING_S), feed / 0.21
        life = usual_life * longer ** (1 / TAYLOR_N - 1) * coarser ** ((1 - TAYLOR_FEED) / TAYLOR_N)
        power = 5 * (longer / cuts) ** -0.4 * coarser**0.45
        states.append(
            {
                "id": str(number),
                "cycle_s": int(cycle),
                "tool_life": round(life * random.lognormal(0, 0.03)),
                "power_kw": round(power * random.lognormal(0, 0.02), 2),
                "note": f"{round(2400 * cuts / cutting / feed)} m/min, {feed} mm/rev",
                "estimated": True,
            }
        )
    return states


def machine(name: str, label: str, rates: tuple[float, ...], energy: float, states: list[Data]) -> Data:
    prices = dict(zip(("tool_price", "labour_per_h", "overtime_per_h", "fixed_per_h"), rates, strict=True))
    return {"id": name, "name": label, **prices, "energy_per_kwh": energy, "states": states}


def with_plan(case: Data, at: str) -> Data:
    """The case with its recommended plan running."""
    plan = solve(parse_case(case)).recommended
    assert plan is not None
    return case | {"events": [{"at": at, "type": "plan", "states": dict(plan.states), "note": "The opening plan"}]}


def bearing_line() -> Data:
    random = np.random.default_rng(BEARING_SEED)
    machines = [
        machine(
            name, "Lathe", rates, 1.11, published(PUBLISHED[name], lathe_states(random, TOOL_LIFE[name], range(4, 100)))
        )
        for name, rates in RATES.items()
    ]
    spare = machine("s1", "Spare lathe", (60, 45, 55, 40), 1.11, lathe_states(random, TOOL_LIFE["s1"], range(1, 101)))
    merged = published(MERGED, lathe_states(random, TOOL_LIFE["merged"], range(19, 100), (200, 84), cuts=2))
    line = {
        "name": "Bearing rings",
        "note": "Most states, the spare and the set-up times are generated. The rest is from doi:10.3390/su17156747.",
        "sync_margin_s": 10,
        "currency": "m.u.",
        "co2_kg_per_kwh": 0.6,
        "machines": machines,
        "spares": [spare],
        "covers": [
            {"machine": "m1", "by": "m2", "mode": "second_shift", "setup_h": 16},
            {"machine": "m1", "by": "s1", "mode": "spare", "setup_h": 12},
            {"machine": "m2", "by": "m1", "mode": "second_shift", "setup_h": 16},
            {"machine": "m2", "by": "m1", "mode": "merged", "states": merged},
            {"machine": "m2", "by": "m3", "mode": "merged", "handling_s": 6},
            {"machine": "m2", "by": "s1", "mode": "spare", "setup_h": 12},
            {"machine": "m3", "by": "m4", "mode": "second_shift", "setup_h": 16},
            {"machine": "m4", "by": "m3", "mode": "second_shift", "setup_h": 16},
        ],
    }
    case = {
        "format": 1,
        "line": line,
        "order": {"quantity": 8000, "start": "2025-06-01", "due": "2025-06-30"},
        "calendar": {"max_overtime_h": 2},
        "requirements": {
            "cycle_s": [None, 75],
            "tool_cost": [3.5, 5.0],
            "energy_cost": [None, 0.5],
            "total_cost": [None, 10],
        },
    }
    return with_plan(case, "2025-06-02")


def gearbox_line() -> Data:
    random = np.random.default_rng(GEARBOX_SEED)
    labels = ["Saw", "Rough lathe", "Finish lathe", "Mill", "Mill", "Drill", "Hobber", "Grinder"]
    names = {f"g{number}": label for number, label in enumerate(labels, 1)} | {"s1": "Spare lathe", "s2": "Spare mill"}
    machines = []
    for name, label in names.items():
        speed, labour, power = (
            10 * int(random.integers(14, 24)),
            int(random.integers(22, 34)),
            int(random.integers(9, 17)),
        )
        states = build_states(
            speed=speed,
            feed=0.2,
            cutting_s=int(random.integers(66, 80)),
            handling_s=int(random.integers(16, 26)),
            tool_life=int(random.integers(35, 60)),
            power_kw=power,
            idle_kw=power * 0.4,
            speed_range=(speed * 0.7, speed * 1.5),
            feed_range=(0.18, 0.22),
            material="carbide",
            steps=(20, 3),
        )
        rates = (int(random.integers(18, 32)), labour, labour * 1.5, int(random.integers(12, 26)))
        floor = {
            "tool_change_s": 30 * int(random.integers(2, 6)),
            "mtbf_h": 10 * int(random.integers(8, 20)),
            "mttr_h": int(random.integers(1, 4)),
            "reset_cost": labour + rates[-1],  # an hour of the machine and its operator
        }
        machines.append(floor | machine(name, label, rates, 0.24, states))
    for spare in machines[len(labels) :]:
        spare |= {"tool_price": 34, "fixed_per_h": 38}  # the spares are old machines, and dearer to run
    line = {
        "name": "Gearbox shafts",
        "note": "A generated line: every figure comes from a seed, and none from a plant.",
        "sync_margin_s": None,
        "currency": "EUR",
        "co2_kg_per_kwh": 0.38,
        "availability": 0.85,
        "labour_basis": "line",
        "machines": machines[: len(labels)],
        "spares": machines[len(labels) :],
        "covers": [
            {"machine": "g2", "by": "s1", "mode": "spare", "setup_h": 6},
            {"machine": "g2", "by": "g3", "mode": "merged", "handling_s": 8, "setup_h": 3},
            {"machine": "g3", "by": "s1", "mode": "spare", "setup_h": 6},
            {"machine": "g3", "by": "g2", "mode": "merged", "handling_s": 8, "setup_h": 3},
            {"machine": "g4", "by": "s2", "mode": "spare", "setup_h": 4},
            {"machine": "g4", "by": "g5", "mode": "merged", "handling_s": 5, "setup_h": 2},
            {"machine": "g5", "by": "s2", "mode": "spare", "setup_h": 4},
            {"machine": "g5", "by": "g4", "mode": "merged", "handling_s": 5, "setup_h": 2},
            {"machine": "g6", "by": "s2", "mode": "spare", "setup_h": 2},
        ],
    }
    case = {
        "format": 1,
        "line": line,
        "order": {"id": "1001", "name": "Input shafts", "quantity": 4400, "start": "2025-09-01", "due": "2025-09-17"},
        "calendar": {"time_zone": "Europe/Warsaw", "shifts": GEARBOX_SHIFTS, "max_overtime_h": 2, "country": "PL"},
        "requirements": {
            "cycle_s": [None, 115],
            "tool_cost": [None, 7],
            "energy_cost": [None, 0.7],
            "total_cost": [None, 17.5],
            "minimise": "expected_cost",
        },
    }
    return with_order_book(with_plan(case, "2025-09-01"))


def as_text(case: Data) -> str:
    """Indented, with each innermost object on one line so that a table reads as a table."""
    text = json.dumps(case, indent=1, ensure_ascii=False)
    return re.sub(r"\{[^{}\[\]]*\}|\[[^{}\[\]]*\]", lambda part: json.dumps(json.loads(part[0])), text) + "\n"


EXAMPLES = {"bearing-rings.json": bearing_line, "gearbox-shafts.json": gearbox_line}

if __name__ == "__main__":
    for file_name, build in EXAMPLES.items():
        Path(__file__).with_name(file_name).write_text(as_text(build()), encoding="utf-8", newline="\n")
