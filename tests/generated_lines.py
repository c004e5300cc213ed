"""Generated lines of any size, with the article's order and its rings scaled to the line."""

from typing import Any

import numpy as np

from solver import Case, parse_case, solve

HARD_CASES = ("total cost within 2 %", "lower edge binds", "max_changes", "derived merged", "buffered", "tenths")


def line_data(machines: int, states: int, seed: int = 1, *, tenths: bool = False) -> dict[str, Any]:
    """Cycles of 43 to 140 s. A faster state wears its tool sooner and draws more power.

    At one cycle, longer tool life costs power too. That conflict is what makes the fronts large.
    """
    random = np.random.default_rng([seed, machines, states])
    line = []
    for number in range(1, machines + 1):
        cycle = random.uniform(43, 140, states).round(1 if tenths else 0)
        bargain = random.uniform(-1, 1, states)
        life = 50 * (cycle / 60) ** 1.1 * np.exp(0.3 * bargain) * random.lognormal(0, 0.05, states)
        power = 5.6 * (cycle / 60) ** -0.4 * np.exp(0.15 * bargain) * random.lognormal(0, 0.025, states)
        labour = int(random.integers(25, 51))
        rows = enumerate(zip(cycle.tolist(), life.round().tolist(), power.round(2).tolist(), strict=True), 1)
        line.append(
            {
                "id": f"m{number}",
                "tool_price": int(random.integers(45, 66)),
                "labour_per_h": labour,
                "overtime_per_h": labour + 10,
                "fixed_per_h": int(random.integers(15, 36)),
                "energy_per_kwh": 1.11,
                "states": [{"id": str(i), "cycle_s": t, "tool_life": n, "power_kw": kw} for i, (t, n, kw) in rows],
            }
        )
    share = machines / 4
    return {
        "format": 1,
        "line": {"name": f"Generated, {machines} × {states}", "sync_margin_s": 10, "machines": line},
        "order": {"quantity": 8000, "start": "2025-06-01", "due": "2025-06-30"},
        "calendar": {"max_overtime_h": 4},
        "requirements": {
            "cycle_s": [None, 75],
            "tool_cost": [3.5 * share, 5 * share],
            "energy_cost": [None, 0.5 * share],
            "total_cost": [None, 10 * share],
        },
    }


def generated(machines: int, states: int, kind: str = "plain", seed: int = 1) -> Case:
    """`kind` is "plain", "no rings", "upper edges only", or one of HARD_CASES."""
    data = line_data(machines, states, seed, tenths=kind == "tenths")
    requirements = data["requirements"]
    if kind == "no rings":
        requirements.clear()
    elif kind == "upper edges only":
        requirements["tool_cost"][0] = None
    elif kind == "buffered":
        data["line"]["sync_margin_s"] = None
    elif kind == "derived merged":
        data["line"]["covers"] = [{"machine": "m2", "by": "m1", "mode": "merged", "handling_s": 6}]
        data["events"] = [{"at": "2025-06-02", "type": "failure", "machine": "m2"}]
        data["order"]["quantity"] = 5000
        share = machines / 4
        requirements |= {"cycle_s": [None, 125], "tool_cost": [None, 5 * share], "energy_cost": [None, 0.75 * share]}
        requirements["total_cost"] = [None, 12.5 * share]
    elif kind in HARD_CASES[:3]:
        best = solve(parse_case(data), tolerance=0.2).recommended
        assert best is not None
        if kind == "total cost within 2 %":
            requirements["total_cost"] = [None, best.total_cost * 1.02]
        elif kind == "lower edge binds":
            requirements["tool_cost"] = [best.tool_cost * 1.2, best.tool_cost * 1.6]
        else:
            requirements["max_changes"] = max(2, machines // 4)
            data["events"] = [
                {"at": "2025-06-02", "type": "plan", "states": dict(best.states)},
                {"at": "2025-06-05", "type": "slowdown", "machine": "m2", "percent": 25},
            ]
    return parse_case(data)


def many_plans() -> Case:
    """A Pareto set of 10,000 plans: 100 cycles, at each of which tool cost and energy trade in 100 steps."""
    data = line_data(2, 1)
    pacer, trader = data["line"]["machines"]
    lives = [1000 / (99.4 - step) for step in range(100)]  # each step saves just over the tolerance in tool cost
    pacer |= {"tool_price": 50, "energy_per_kwh": 0}
    pacer["states"] = [
        {"id": str(i), "cycle_s": 50 + i / 5, "tool_life": n, "power_kw": 1} for i, n in enumerate(lives)
    ]
    trader["tool_price"] = 50
    trader["states"] = [
        {"id": str(i), "cycle_s": 50, "tool_life": n, "power_kw": 2 * 1.02**i} for i, n in enumerate(lives)
    ]
    data["line"]["sync_margin_s"], data["requirements"] = None, {}
    return parse_case(data)
