import copy
from datetime import date, timedelta
from itertools import combinations

import pytest

from solver import parse_case, solve, wording
from tests.builders import case, event, machine
from tests.solver.enumeration import admissible_plans, recommended
from tests.solver.random_cases import random_case

RINGS = ("cycle_s", "tool_cost", "energy_cost", "total_cost")
LAST_ENUMERATED = "2025-06-20"  # with shifts
HOME = {"due": "order", "sync_margin_s": "line", "max_overtime_h": "calendar"}


def changed(data, change):
    data = copy.deepcopy(data)
    for name, value in change.items():
        data[HOME.get(name, "requirements")][name] = value
    data["requirements"] = {name: value for name, value in data["requirements"].items() if value is not None}
    return data


def openings(data):
    """Each requirement, as a function that takes it out of the way."""
    wanted = data["requirements"]
    shifts = data["calendar"].get("shifts")
    most_overtime = {"18:00": 5.5, "05:00": 7}.get(shifts[1]["end"], 4) if shifts else 4  # half the longest day
    wide = {
        "due": LAST_ENUMERATED if shifts else "2025-10-31",
        "sync_margin_s": None,
        "max_overtime_h": most_overtime,
        "pinned": {},
        "reserve_days": 0,
    }
    wide |= {"max_changes": None, "max_power_kw": None, "min_on_time": None}
    ways = {name: (lambda d, n=name: changed(d, {n: wide[n]})) for name in wide if name in HOME or name in wanted}
    for name in RINGS:
        if (ring := wanted.get(name)) and ring[0]:
            ways[name, 0] = lambda d, n=name: changed(d, {n: [None, d["requirements"][n][1]]})
        if ring and ring[1] is not None:
            ways[name, 1] = lambda d, n=name: changed(d, {n: [d["requirements"][n][0], None]})
    return ways


def moved(data, change):
    edges = {
        (n, side) for n in RINGS if n in change for side in (0, 1) if change[n][side] != data["requirements"][n][side]
    }
    return edges | set(change) - set(RINGS)


def one_step_less(data, name, change):
    if name == "due":
        return {name: str(date.fromisoformat(change[name]) - timedelta(1))}
    if name == "min_on_time":
        return {name: round((change[name] or 0) + 0.01, 2)}
    if name == "pinned":
        return {name: data["requirements"][name]}
    if isinstance(name, str):
        return {name: round(change[name] - {"max_changes": 1, "reserve_days": -1}.get(name, 0.1), 6)}
    ring, side = list(change[name[0]]), name[1]
    step = 0.1 if name[0] == "cycle_s" else 10 ** -wording.money_decimals(ring[side] * (0.9999 if side else 1) or 1e-12)
    ring[side] = round(ring[side] + (-step if side else step), 14)
    return {name[0]: ring}


@pytest.mark.slow
@pytest.mark.parametrize(("plant", "seeds"), [(False, range(50)), (True, range(18))])
def test_each_relaxation_works_is_the_smallest_and_none_is_missing(plant, seeds):
    seen, together = set(), 0
    for seed in seeds:
        data = random_case(seed, tight=True, plant=plant)
        if admissible_plans(data):
            continue
        print("seed", seed)
        relaxations = solve(parse_case(data)).to_dict()["relaxations"]
        for relaxation in relaxations:
            change, minimise = relaxation["change"], data["requirements"]["minimise"]
            if "shifts" in data["calendar"] and (change.get("due", "") > LAST_ENUMERATED or "max_overtime_h" in change):
                continue  # the enumeration counts three weeks of shifts, in half hours
            best = recommended(admissible_plans(changed(data, change)), minimise)
            assert abs(relaxation["plan"][minimise] - getattr(best, minimise)) <= 1e-9 * getattr(best, minimise)
            for name in moved(data, change):
                assert not admissible_plans(changed(data, change | one_step_less(data, name, change))), name
        offered, ways = [moved(data, r["change"]) for r in relaxations], openings(data)
        alone = [{name} for name, opened in ways.items() if admissible_plans(opened(data))]
        assert all(names in offered for names in alone)
        if offered and len(offered[0]) > 2:
            assert not any(admissible_plans(ways[a](ways[b](data))) for a, b in combinations(ways, 2))
        seen |= {name for names in offered for name in names}
        together += any(len(names) > 1 for names in offered)
    usual = {"pinned", "max_changes", "max_power_kw", "reserve_days", ("tool_cost", 0), ("total_cost", 1)}
    assert seen >= {*HOME, *({"min_on_time"} if plant else usual)}
    assert together > 3


def test_a_late_order_gets_its_least_late_plan():
    # 80 s makes 360 a day, so 8,000 take 23 working days: two more than there are. Or 21 more units a day: 0.47 h.
    answer = solve(parse_case(case(machine("m1", (80, 50, 5), (90, 99, 4))))).to_dict()
    assert [r["change"] for r in answer["relaxations"]] == [{"due": "2025-07-02"}, {"max_overtime_h": 0.5}]
    assert answer["relaxations"][0]["plan"]["finish"] == "2025-07-02"


def test_an_order_past_its_due_date_gets_a_new_one():
    data = case(machine("m1", (60, 50, 5)), due="2025-06-10", events=[event("16", "count", produced=7100)])
    assert [r.change for r in solve(parse_case(data)).relaxations] == [{"due": date(2025, 6, 17)}]


def test_costs_are_rounded_outward():
    # Tool cost is 50 / 30 = 1.6667.
    for ring, eased in (([None, 1.5], (None, 1.67)), ([2, None], (1.66, None))):
        data = case(machine("m1", (60, 30, 5)), requirements={"tool_cost": ring})
        assert [r.change for r in solve(parse_case(data)).relaxations] == [{"tool_cost": eased}]


def test_nothing_is_offered_for_a_failure_without_cover():
    answer = solve(parse_case(case(machine("m1", (60, 30, 5)), events=[event("03", "failure", machine="m1")])))
    assert (answer.status, answer.relaxations, answer.unfinished) == ("infeasible", (), ())
