"""The model worked out by plain enumeration, in exact fractions. It shares no code with the solver.

It reads cases whose events all fall at the start of the order's first day, a Monday.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from tests.solver.enumerated_time import by_whole_days, exact, with_shifts


@dataclass
class Listed:
    key: tuple
    cycle_s: Fraction
    tool_cost: Fraction
    energy_cost: Fraction
    total_cost: Fraction
    changes: int
    order_cost: Fraction
    overtime_h: Fraction

    @property
    def criteria(self):
        return self.cycle_s, self.tool_cost, self.energy_cost


def key_of(structure, states):
    return frozenset((a["machine"], a["by"], a["mode"]) for a in structure), frozenset(states.items())


def admissible_plans(case):
    line, wanted = case["line"], case["requirements"]
    machines = {m["id"]: m for m in line["machines"]}
    events = {(e["type"], e.get("machine")): e for e in case["events"]}
    everyone = line["machines"] + line.get("spares", [])
    out = {m["id"] for m in everyone if not _working(m, events)}
    failed = [name for name in machines if name in out]
    running = events.get(("plan", None), {}).get("states")
    repairs = [events["failure", name].get("until") for name in failed]
    ways = [
        [c for c in line.get("covers", []) if c["machine"] == name and c["by"] not in out]
        + [{"machine": name, "by": name, "mode": "wait", "until": until}] * bool(until)
        for name, until in zip(failed, repairs, strict=True)
    ]
    plans = []
    for structure in product(*ways):
        if len({cover["by"] for cover in structure}) < len(structure):
            continue
        if "shifts" in case["calendar"]:
            bridge = None
            if running and all(repairs) and any(cover["mode"] != "wait" for cover in structure):
                waits = [{"machine": name, "by": name, "mode": "wait"} for name in failed]
                nominal = [
                    o for own in _stations(line, events, waits) for o in own if o["states"].items() <= running.items()
                ]
                bridge = max(repairs), max(o["t"] for o in nominal), sum(o["tool"] + o["energy"] for o in nominal)
            bookings = with_shifts(case, structure, bridge)
        else:
            bookings = by_whole_days(case, structure)
        for options in product(*_stations(line, events, structure)):
            times = [option["t"] for option in options]
            cycle, margin = max(times), line["sync_margin_s"]
            if margin is not None and cycle - min(times) > exact(margin):
                continue
            least = wanted.get("min_on_time")
            if not (work := next((w for w in bookings(cycle) if not least or _chance(options, w) >= least), None)):
                continue
            tool, energy, share = sum(o["tool"] for o in options), sum(o["energy"] for o in options), work.share
            total = tool + energy
            for o in options:
                paid = cycle if line.get("labour_basis") == "line" else o["t"]
                total += (o["fixed"] * o["t"] + (1 - share) * o["labour"] * paid + share * cycle * o["overtime"]) / 3600
            states = {name: state for o in options for name, state in o["states"].items()}
            moved = {c["machine"] for c in structure if c["mode"] != "wait"} | {
                c["by"] for c in structure if "states" in c
            }
            changed = [name for name, state in (running or {}).items() if name in moved or states[name] != state]
            money = work.units * (tool + energy) + work.bridged_cost + work.cover_h * sum(o["cover"] for o in options)
            money += sum(exact(machines[name].get("reset_cost", 0)) for name in changed)
            for m in machines.values():
                rates = {key: exact(m[key]) + exact(m["fixed_per_h"]) for key in ("labour_per_h", "overtime_per_h")}
                money += m.get("count", 1) * (
                    work.regular_h * rates["labour_per_h"] + work.overtime_h * rates["overtime_per_h"]
                )
            overtime_h = work.booked_h or work.overtime_h
            plan = Listed(key_of(structure, states), cycle, tool, energy, total, len(changed), money, overtime_h)
            pins = {m: s for m, s in wanted.get("pinned", {}).items() if m not in failed and m not in moved}
            if (
                all(
                    _inside(getattr(plan, n), wanted.get(n))
                    for n in ("cycle_s", "tool_cost", "energy_cost", "total_cost")
                )
                and all(states[name] == state for name, state in pins.items())
                and _inside(plan.changes, [None, wanted.get("max_changes")])
                and _inside(sum(o["power"] for o in options), [None, wanted.get("max_power_kw")])
            ):
                plans.append(plan)
    return plans


def _working(machine, events):
    failure = events.get(("failure", machine["id"]))
    return machine.get("count", 1) - (failure.get("down", 1) if failure else 0)


def _chance(options, work):
    """Where each failure loses the same time on average, the loss from k of them has an Erlang distribution."""
    known = {o["by"]: o["failures"] for o in options if o["failures"]}.values()
    if not known:
        return 1
    (lost_h,) = {lost_h for _, lost_h in known}
    expected, spare = float(work.running_h) * sum(rate for rate, _ in known), float(work.spare_h) / lost_h
    chance, exactly_k, too_long, term = 0, math.exp(-expected), 0, math.exp(-spare)
    for k in range(100):
        chance += exactly_k * (1 - too_long)
        exactly_k, too_long, term = exactly_k * expected / (k + 1), too_long + term, term * spare / (k + 1)
    return round(chance, 4)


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


def _stations(line, events, structure):
    machines = {m["id"]: m for m in line["machines"] + line.get("spares", [])}

    def options(name, states, price, by, healthy=False, labour="labour_per_h"):
        slower, worn = (
            0 if healthy else exact(events.get((k, by["id"]), {}).get("percent", 0)) for k in ("slowdown", "wear")
        )
        n = by.get("count", 1) if healthy else _working(by, events)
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
                "labour": n * exact(by[labour]),
                "overtime": n * exact(by["overtime_per_h"]),
                "fixed": n * exact(by["fixed_per_h"]),
                "by": by["id"],
                "n": n,
                "failures": "mtbf_h" in by and (n / by["mtbf_h"], by["mttr_h"] / n),
            }

    def in_parallel(options, mode):
        return [
            o
            | {"t": Fraction(math.ceil(o["t"] * 10 / o["n"]), 10), "power": o["power"] * o["n"]}
            | {"cover": {"spare": o["fixed"], "second_shift": o["overtime"]}.get(mode, 0)}
            for o in options
        ]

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
            yield in_parallel(merged(m, hosted), "merged")
        elif mode != "merged":
            yield in_parallel(options(m["id"], table["states"], table["tool_price"], by, mode == "wait", labour), mode)
