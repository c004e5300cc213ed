"""The model worked out by plain enumeration, in exact fractions. It shares no code with the solver.

It reads cases whose events all fall at the start of the order's first day, a Monday.
"""

import math
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from itertools import product


def exact(value):
    return Fraction(str(value))


@dataclass
class Listed:
    key: tuple
    cycle_s: Fraction
    tool_cost: Fraction
    energy_cost: Fraction
    total_cost: Fraction
    changes: int

    @property
    def criteria(self):
        return self.cycle_s, self.tool_cost, self.energy_cost


def key_of(structure, states):
    return frozenset((a["machine"], a["by"], a["mode"]) for a in structure), frozenset(states.items())


def admissible_plans(case):
    line, wanted = case["line"], case["requirements"]
    events = {(e["type"], e.get("machine")): e for e in case["events"]}
    failed = [m["id"] for m in line["machines"] if ("failure", m["id"]) in events]
    running = events.get(("plan", None), {}).get("states")
    ways = [
        [c for c in line.get("covers", []) if c["machine"] == name and ("failure", c["by"]) not in events]
        + [{"machine": name, "by": name, "mode": "wait", "until": events["failure", name].get("until")}]
        * ("until" in events["failure", name])
        for name in failed
    ]
    plans = []
    for structure in product(*ways):
        if len({cover["by"] for cover in structure}) < len(structure):
            continue
        days = _days(case, structure)
        for options in product(*_stations(line, events, structure)):
            times = [option["t"] for option in options]
            cycle, margin = max(times), line["sync_margin_s"]
            if margin is not None and cycle - min(times) > exact(margin):
                continue
            quantity = case["order"]["quantity"]
            if sum((regular + overtime) // cycle for regular, overtime in days) < quantity:
                continue
            share = Fraction(max(0, quantity - sum(regular // cycle for regular, _ in days)), quantity)
            tool, energy = sum(o["tool"] for o in options), sum(o["energy"] for o in options)
            total = tool + energy
            for o in options:
                paid = cycle if line.get("labour_basis") == "line" else o["t"]
                total += (o["fixed"] * o["t"] + (1 - share) * o["labour"] * paid + share * cycle * o["overtime"]) / 3600
            states = {name: state for o in options for name, state in o["states"].items()}
            moved = {c["machine"] for c in structure if c["mode"] != "wait"} | {
                c["by"] for c in structure if "states" in c
            }
            changes = sum(name in moved or states[name] != state for name, state in (running or {}).items())
            plan = Listed(key_of(structure, states), cycle, tool, energy, total, changes)
            pins = {m: s for m, s in wanted.get("pinned", {}).items() if m not in failed and m not in moved}
            if (
                all(
                    _inside(getattr(plan, n), wanted.get(n))
                    for n in ("cycle_s", "tool_cost", "energy_cost", "total_cost")
                )
                and all(states[name] == state for name, state in pins.items())
                and _inside(changes, [None, wanted.get("max_changes")])
                and _inside(sum(o["power"] for o in options), [None, wanted.get("max_power_kw")])
            ):
                plans.append(plan)
    return plans


def recommended(plans, minimise):
    return min(plans, key=lambda plan: (getattr(plan, minimise), plan.total_cost, plan.cycle_s), default=None)


def exact_set(plans):
    kept = []
    for plan in sorted(plans, key=lambda plan: (*plan.criteria, plan.total_cost)):
        if not any(all(a <= b for a, b in zip(other.criteria, plan.criteria, strict=True)) for other in kept):
            kept.append(plan)
    return kept


def _inside(value, ring):
    low, high = ring or (None, None)
    return (low is None or value >= exact(low)) and (high is None or value <= exact(high))


def _days(case, structure):
    """(regular, overtime) productive seconds of each working day."""
    start, due = date.fromisoformat(case["order"]["start"]), date.fromisoformat(str(case["order"]["due"]))
    dates = [day for i in range((due - start).days + 1) if (day := start + timedelta(i)).weekday() < 5]
    dates = dates[: max(0, len(dates) - case["requirements"].get("reserve_days", 0))]
    second_shift = any(cover["mode"] == "second_shift" for cover in structure)
    overtime = 0 if second_shift else exact(case["calendar"].get("max_overtime_h", 0))
    setup = max([exact(cover.get("setup_h", 0)) for cover in structure], default=0)
    until = max([datetime.fromisoformat(c["until"]) for c in structure if "until" in c], default=datetime.min)
    hours = []
    for day in dates:
        waited = Fraction(int((until - datetime(day.year, day.month, day.day, 6)).total_seconds()), 3600)
        regular, setup = 8 - max(setup, waited, 0), max(0, setup - 8)
        if regular > 0:
            hours.append((regular, overtime))
    scale = 3600 * exact(case["line"].get("availability", 1))
    return [(regular * scale, extra * scale) for regular, extra in hours[second_shift:]]


def _stations(line, events, structure):
    machines = {m["id"]: m for m in line["machines"] + line.get("spares", [])}

    def options(name, states, price, by, healthy=False, labour="labour_per_h"):
        slower, worn = (
            0 if healthy else exact(events.get((k, by["id"]), {}).get("percent", 0)) for k in ("slowdown", "wear")
        )
        for state in states:
            life = exact(state["tool_life"]) * (100 - worn) / 100
            t = exact(state["cycle_s"]) * (100 + slower) / 100 + exact(by.get("tool_change_s", 0)) / life
            t, power = Fraction(math.ceil(t * 10), 10), exact(state["power_kw"])
            yield {
                "states": {name: state["id"]},
                "t": t,
                "tool": exact(price) / life,
                "energy": exact(by["energy_per_kwh"]) * power * t / 3600,
                "power": power,
                "labour": exact(by[labour]),
                "overtime": exact(by["overtime_per_h"]),
                "fixed": exact(by["fixed_per_h"]),
            }

    def merged(host, cover):
        if "states" in cover:
            return list(options(host["id"], cover["states"], host["tool_price"], host))
        other, handling = machines[cover["machine"]], exact(cover.get("handling_s", 0))
        pairs = product(*(options(m["id"], m["states"], m["tool_price"], host) for m in (host, other)))
        return [
            a
            | {
                "states": a["states"] | b["states"],
                "t": a["t"] + b["t"] + handling,
                "tool": a["tool"] + b["tool"],
                "energy": a["energy"] + b["energy"] + exact(host["energy_per_kwh"]) * a["power"] * handling / 3600,
                "power": max(a["power"], b["power"]),
            }
            for a, b in pairs
        ]

    for m in line["machines"]:
        cover = next((c for c in structure if c["machine"] == m["id"]), None)
        hosted = next((c for c in structure if c["by"] == m["id"] and c["mode"] == "merged"), None)
        mode, by = (cover["mode"], machines[cover["by"]]) if cover else (None, m)
        table = by if mode == "spare" else m
        labour = "overtime_per_h" if mode == "second_shift" else "labour_per_h"
        if hosted:
            yield merged(m, hosted)
        elif mode != "merged":
            yield list(options(m["id"], table["states"], table["tool_price"], by, mode == "wait", labour))
