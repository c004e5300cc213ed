"""Advice that a dispatcher can act on: what it costs to finish, and why there is no plan."""

import pytest

from solver import parse_case, solve
from solver.analysis import advice
from solver.answer import report
from solver.plans import running_plan
from solver.timeline import Timeline
from tests.builders import CASES, case, event, machine, read, timeline
from tests.solver import enumeration
from tests.solver.random_cases import random_case

UNBOOKED = "The running plan is on time only if more overtime is booked. Apply it again to book it."


def fault(name):
    return read(CASES / "advice" / f"{name}.json")


def told(data):
    """The answer, and its text."""
    parsed = parse_case(data)
    answer = solve(parsed)
    return answer, report.summary(answer, Timeline(parsed).situation)


def modes(plan):
    return [cover.mode for cover in plan.structure]


def test_a_plan_that_needs_unbooked_overtime_is_not_said_to_work():
    data = fault("it-works-but-overtime-unbooked")
    answer, text = told(data)
    assert answer.to_dict()["warnings"] == [UNBOOKED]
    assert UNBOOKED in text
    assert "It works" not in text
    answer, text = told(data | {"events": [*data["events"], event("03", "plan", states={"m1": "1"})]})
    assert answer.warnings == ()
    assert "It works" in text


def test_a_cover_that_still_runs_after_the_repair_stays_a_candidate():
    answer, _ = told(fault("recommends-dearer-than-running"))
    assert (round(answer.recommended.total_cost, 2), answer.recommended.changes) == (3.92, 0)


def test_the_cheapest_finish_does_not_stand_for_a_week_to_save_a_cent():
    # Five days of 8 h at 140 an hour are 5,600. The spare costs its 30 an hour for 72 h, and 17 more in tools.
    answer, text = told(fault("wait-a-week-to-save-a-cent"))
    assert (modes(answer.recommended), modes(answer.cheapest_finish)) == (["wait"], ["spare"])
    assert advice.cheaper_finish(answer) == pytest.approx(5600 - 2160 - 17.35, abs=0.01)
    assert text.splitlines()[1].startswith("Cheapest finish, 3,423 less")


def test_the_cheapest_finish_waits_for_a_short_repair():
    data = fault("merged-saves-labour")
    answer, _ = told(data)
    assert (modes(answer.recommended), modes(answer.cheapest_finish)) == (["merged"], ["wait"])
    answer, text = told(data | {"requirements": {"minimise": "order_cost"}})
    assert (modes(answer.recommended), advice.cheaper_finish(answer)) == (["wait"], None)
    assert "Cheapest finish" not in text


@pytest.mark.parametrize(
    ("name", "state"), [("no-cover", "has failed"), ("repair-overdue", "is past its expected repair time")]
)
def test_without_a_cover_it_names_the_machine_and_the_latest_repair(name, state):
    # 3,040 units are left and 3,840 minutes, so 800 can be lost: Wednesday, and 5 h 20 min of Thursday.
    data = fault(name)
    answer, text = told(data)
    assert answer.notes == (
        f"m2 {state}, and has no cover.",
        "To keep the due date, m2 must be repaired by Thu 5 Jun 11:20.",
    )
    assert answer.notes[1] in text
    for until, status in (("11:20", "optimal"), ("11:21", "infeasible")):
        again = event("04T10:01", "failure", machine="m2", until=f"2025-06-05T{until}")
        data["events"] = [*fault(name)["events"][:2], event("04T10:01", "count", produced=960), again]
        assert solve(parse_case(data)).status == status


def down(*failed, covers):
    machines = [machine(name, (60, 50, 5)) for name in ("m1", "m2", "m3")]
    events = [event("02", "failure", machine=name) for name in failed]
    return told(case(*machines, spares=[machine("s1", (60, 50, 5))], covers=covers, events=events))[0]


def test_with_several_machines_down_it_blames_only_what_is_so():
    spare = [{"machine": name, "by": "s1", "mode": "spare"} for name in ("m1", "m2")]
    by_m2 = {"machine": "m3", "by": "m2", "mode": "second_shift"}
    assert down("m1", "m2", covers=spare).notes == (
        "m1 and m2 have failed, and too few hosts or spares are free to cover all.",
        "To keep the due date by waiting, m1 and m2 must be repaired by Fri 6 Jun 08:40.",
    )
    assert down("m1", "m3", covers=spare).notes[0] == "m3 has failed, and has no cover."
    everything = down("m1", "m2", "m3", covers=[by_m2])
    assert everything.notes[2:] == (
        "m3 has failed, and no cover can be used: m2 has failed too.",
        "To keep the due date, m1, m2 and m3 must be repaired by Fri 6 Jun 08:40.",
    )
    assert [(choice.plan, choice.reason) for choice in everything.structures] == [(None, "m2 has failed too")]


def test_a_repair_that_cannot_save_the_order_is_not_promised_to():
    data = fault("no-cover")
    data["order"]["quantity"] = 9000
    assert told(data)[0].notes[1].startswith("Even a repair now would not meet every requirement.")


def test_a_unit_that_fits_no_day_is_not_blamed_on_a_failure():
    answer, text = told(fault("cycle-30h-round-the-clock"))
    assert answer.notes[0].startswith("No whole unit fits a working day. Give the calendar shifts")
    assert "fail" not in text


@pytest.mark.parametrize(
    ("shift_h", "quantity", "offered"),
    [(8, 14000, []), (8, 7200, [4]), (8, 7210, []), (6, 6000, [4]), (12, 10800, [6])],
)
def test_no_way_out_offers_more_overtime_than_half_a_day_or_four_hours(shift_h, quantity, offered):
    data = fault("ot-16h") | {"calendar": {"shift_h": shift_h}}
    data["order"]["quantity"] = quantity  # 60 an hour, on ten days
    changes = [way.change for way in told(data)[0].relaxations]
    assert [change["max_overtime_h"] for change in changes if "max_overtime_h" in change] == offered
    assert "due" in changes[0]


@pytest.mark.parametrize(
    ("quantity", "reset_cost", "saved"), [(8000, 0, 800), (8000, 300, 500), (8000, 750, None), (100, 0, None)]
)
def test_a_change_is_worth_mentioning_only_if_it_saves_real_money_after_resets(quantity, reset_cost, saved):
    # State 2 saves 0.10 a unit in tools, of 2.00.
    lathe = machine("m1", (60, 50, 6), (60, 50 / 0.9, 6), reset_cost=reset_cost)
    data = case(lathe, quantity=quantity, events=[event("02", "plan", states={"m1": "1"})])
    situation, (answer, text) = timeline(data).situation, told(data)
    assert advice.real_saving(situation, running_plan(situation), answer.recommended) == (
        saved and pytest.approx(saved)
    )
    assert ("saves no real money" in text) == (saved is None)


def test_the_result_warns_of_an_implausible_count_and_an_implausible_figure():
    started = event("02", "plan", states={"m1": "1"})
    answer, text = told(case(machine("m1", (60, 50, 5500)), events=[started, event("13", "count", produced=48)]))
    assert ["The count of 48" in answer.warnings[0], "m1, state 1" in answer.warnings[1]] == [True, True]
    assert text.count("Warning: ") == 2


def test_a_far_estimate_is_marked_to_be_tried_first():
    lathe = machine("m1", (60, 50, 5))
    lathe["states"][0] |= {"estimated": True, "try_first": True}
    assert "m1 = 1 (try first)" in told(case(lathe))[1]


def test_a_plan_is_safe_enough_at_99_percent():
    lathe = machine("m1", (40, 10, 5), (55, 30, 5), (74, 90, 5), mtbf_h=40, mttr_h=2)
    answer, _ = told(case(lathe))
    assert [plan.cycle_s for plan in (answer.fastest, answer.safest, answer.recommended)] == [40, 55, 74]
    assert answer.recommended.on_time_chance < 0.99 <= answer.safest.on_time_chance
    assert told(case(machine("m1", (60, 50, 5))))[0].safest is None


@pytest.mark.slow
@pytest.mark.parametrize(("engine", "seeds"), [("auto", range(800, 825)), ("cpsat", range(850, 855))])
def test_the_options_and_each_structure_s_plan_equal_enumeration(engine, seeds):
    compared = 0
    for seed in seeds:
        data = random_case(seed, plant=True)
        plans, minimise = enumeration.admissible_plans(data), data["requirements"]["minimise"]
        answer = solve(parse_case(data), engine=engine, tolerance=0.2)
        wanted = [(answer.cheapest_finish, plans, "order_cost"), (answer.fastest, plans, "cycle_s")]
        for choice in answer.structures:
            covers = enumeration.key_of([cover.model_dump() for cover in choice.structure], {})[0]
            wanted.append((choice.plan, [plan for plan in plans if plan.key[0] == covers], minimise))
            assert bool(choice.reason) == (choice.plan is None)
        for found, among, figure in wanted:
            best = enumeration.recommended(among, figure)
            assert (found is None) == (best is None), seed
            for name in (figure, "total_cost", "cycle_s") if best else ():
                assert getattr(found, name) == pytest.approx(float(getattr(best, name)), rel=1e-9), seed
            compared += best is not None
        if answer.safest:
            chances = [
                1 if plan.on_time_chance is None else plan.on_time_chance for plan in (answer.safest, *answer.pareto)
            ]
            assert chances[0] >= min(0.99, max(chances))
    assert compared > len(seeds)
