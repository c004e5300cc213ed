"""Seeded small cases that use every rule and option. Coarse values make ties common."""

import random

from tests import builders
from tests.solver.enumeration import admissible_plans


def random_case(seed, *, tight=False, plant=False):
    """Limits are set at the figures of real plans, so that they bite. `tight` pushes most cases past feasibility.

    `plant` adds shifts to most, and parallel machines, reset costs, failure rates and the rules about them.
    """
    rng = random.Random(seed)
    coarse, currency = rng.random() < 0.4, rng.choice([1, 1, 1, 0.001, 10_000])

    def states(count, low=40, high=62):
        if coarse:
            return [
                (rng.randrange(low, high, 5), rng.choice([25, 40, 50]), rng.choice([0, 4, 5, 6])) for _ in range(count)
            ]
        return [(rng.randint(low, high), rng.randint(20, 90), rng.randint(30, 70) / 10) for _ in range(count)]

    def machine(name):
        names = ("tool_price", "labour_per_h", "overtime_per_h", "fixed_per_h")
        rates = {
            key: round(currency * (rng.choice([0, 50, 50]) if coarse else rng.randint(20, 60)), 3) for key in names
        }
        table = states(rng.randint(2, 5)) + states(rng.randint(0, 2), 85, 120)
        return builders.machine(name, *table, **rates, energy_per_kwh=currency, tool_change_s=rng.choice([0, 0, 90]))

    names = [f"m{i}" for i in range(1, rng.choice([1, 2, 3, 3, 4]) + 1)]
    covers = []
    for place, name in enumerate(names):
        covers.append({"machine": name, "by": "s1", "mode": "spare"})
        for host in names[max(0, place - 1) : place] + names[place + 1 : place + 2]:
            covers.append({"machine": name, "by": host, "mode": "second_shift"})
            measured = {"states": builders.machine("", *states(3, 50, 110))["states"]}
            covers.append({"machine": name, "by": host, "mode": "merged", **rng.choice([measured, {"handling_s": 4}])})
    covers = [cover | {"setup_h": rng.choice([0, 0, 3, 8, 10])} for cover in covers if rng.random() < 0.7]
    machines = [machine(name) for name in names]
    events = [builders.event("02", "plan", states={m["id"]: rng.choice(m["states"])["id"] for m in machines})]
    for name in [*names, "s1"]:
        for kind, chance in (("slowdown", 0.2), ("wear", 0.2)):
            if rng.random() < chance:
                events.append(builders.event("02", kind, machine=name, percent=rng.choice([5, 10, 25])))
        if rng.random() < 0.22:
            until = rng.choice([{}, {}, {"until": "2025-06-02T09:00"}, {"until": "2025-06-04T06:00"}])
            events.append(builders.event("02", "failure", machine=name, **until))
    case = builders.case(
        *machines,
        quantity=rng.choice([1500, 3000, 4800, 5600] + [7000] * tight),
        due="2025-06-13",
        calendar={"max_overtime_h": rng.choice([0, 2, 4])},
        events=events,
        spares=[machine("s1")],
        covers=covers,
        sync_margin_s=rng.choice([None, 10, 15, 25] + [2] * tight),
        availability=rng.choice([1, 1, 0.85]),
        labour_basis=rng.choice(["machine", "line"]),
    )
    case["order"]["start"] = "2025-06-02"
    if plant:
        _make_it_a_plant(rng, case)
    case["requirements"] = _requirements(rng, case, tight)
    if plant:
        case["requirements"] |= {"minimise": "order_cost"} if rng.random() < 0.6 else {}
        case["requirements"] |= {"min_on_time": rng.choice([0.3, 0.6, 0.9])} if rng.random() < 0.4 else {}
    return case


def _make_it_a_plant(rng, case):
    week = ["mon", "tue", "wed", "thu", "fri"]
    day = {"days": week, "start": "06:00", "end": "14:00", "breaks": [["09:30", "10:00"]]}
    weeks = [
        [day | {"days": week[:4]}, {"days": ["fri"], "start": "06:00", "end": "11:00"}],
        [day, {"days": week[:3], "start": "14:00", "end": "18:00"}],
        [day, {"days": ["tue", "fri"], "start": "22:00", "end": "05:00"}],  # too long a day for a second shift
    ]
    if shifts := rng.choice([None, *weeks]):
        case["calendar"]["shifts"] = shifts
        case["order"]["due"] = rng.choice(["2025-06-13", "2025-06-12T15:00"])
        case["events"] += [builders.event("02", "stop", **{"from": "2025-06-05T12:00", "to": "2025-06-05T15:00"})]
        case["events"] += [builders.event("02", "extra", **{"from": "2025-06-07T08:00", "to": "2025-06-07T13:00"})]
    line = case["line"]
    failures = {event["machine"]: event for event in case["events"] if event["type"] == "failure"}
    if rng.random() < 0.7 and (name := rng.choice(line["machines"])["id"]) not in failures:
        case["events"].append(failures.setdefault(name, builders.event("02", "failure", machine=name)))
    for machine in line["machines"] + line["spares"]:
        count = machine["count"] = rng.choice([1, 1, 2, 3])
        machine["reset_cost"] = rng.choice([0, 2, 20]) * machine["tool_price"]
        for state in machine["states"]:
            state["cycle_s"] = state["cycle_s"] * count - rng.randrange(count)
        if failure := failures.get(machine["id"]):
            failure["down"] = rng.choice([count, count, 1])
            repairs = ["02T09:00", "04T06:00", "05T15:30", "10T10:00", "20T06:00"]
            failure |= {"until": f"2025-06-{rng.choice(repairs)}"} if rng.random() < 0.7 else {}
        if machine["id"] not in failures and rng.random() < 0.6:
            machine |= {"mtbf_h": rng.choice([60, 200]), "mttr_h": 4 * count}


def _requirements(rng, case, tight):
    plans, machines = admissible_plans(case), case["line"]["machines"]
    wanted = {"minimise": rng.choice(["total_cost", "total_cost", "cycle_s", "tool_cost", "energy_cost"])}
    for name in ("cycle_s", "tool_cost", "energy_cost", "total_cost") if plans else ():
        values = sorted(float(f"{float(getattr(plan, name)):.5g}") for plan in plans)
        third = max(1, len(values) // 3)
        low, high = rng.choice(values[: 2 * third]), rng.choice(values[:third] if tight else values[-2 * third :])
        wanted[name] = [
            min(low, high) if rng.random() < 0.3 else None,
            high if rng.random() < 0.3 + 0.3 * tight else None,
        ]
    pinned = rng.choice(machines)
    rules = {
        "pinned": {pinned["id"]: rng.choice(pinned["states"])["id"]},
        "max_changes": rng.randint(0, len(machines)),
        "max_power_kw": rng.randint(42, 58) * len(machines) / 10,
        "reserve_days": rng.randint(1, 3),
    }
    return wanted | {name: value for name, value in rules.items() if rng.random() < 0.15 + 0.15 * tight}
