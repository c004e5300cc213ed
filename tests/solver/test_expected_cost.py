"""The expected cost against plain statements of it, on random lines with covers, bridges and parallel machines."""

import math
import random
from datetime import timedelta
from itertools import count, product

import numpy as np
import pytest

from solver import parse_case, solve
from solver.answer import stages
from solver.domain import plan_event
from solver.plans import TIME_RULES, FailureRates, build_stations, candidates, evaluate, running_plan, state_keys
from solver.plans.overtime import Hours, _least_sums
from solver.search import Budget
from solver.timeline import Timeline
from tests.solver.random_cases import random_case


def with_breakdowns(seed, minimise="expected_cost"):
    chance, cases = random.Random(seed), (random_case(number, plant=True) for number in count(seed, 1000))
    data = next(each for each in cases if each["calendar"].get("shifts"))
    for machine in data["line"]["machines"] if seed % 5 else ():
        machine |= {"mtbf_h": chance.choice([6, 20, 60]), "mttr_h": chance.choice([0.3, 1, 3])}
    if seed % 3 == 0:
        data["line"]["late_cost_per_day"] = chance.choice([0, 300, 20_000])
    data["requirements"] = {**data.get("requirements", {}), "minimise": minimise}
    return parse_case(data)


def every_plan(situation):
    for structure in candidates(situation):
        tables = {op.key: op.states for station in build_stations(situation, structure) for op in station.operations}
        keys = state_keys(situation.product_line, structure)
        for states in product(*(tables[key] for key in keys)):
            yield evaluate(situation, structure, {key: state.id for key, state in zip(keys, states, strict=True)})


def applied(story, plan, overtime):
    after = story.copy()
    after.apply(plan_event(plan.structure, plan.states, overtime).dated(story.situation.now))
    return after


@pytest.mark.parametrize("seed", [seed for seed in range(25) if seed != 16])  # which has 1,761 plans to price singly
def test_the_search_finds_the_least_expected_cost_of_all_plans(seed):
    situation = Timeline(case := with_breakdowns(seed)).situation
    answer = solve(case, prove=True)
    plans = list(filter(None, every_plan(situation))) if situation.remaining else []
    least = min((plan.expected_cost for plan in plans if not plan.broken), default=None)
    assert (answer.recommended and answer.recommended.expected_cost) == pytest.approx(least)
    assert answer.cpsat == "proven"
    if answer.advice and answer.recommended is None and not answer.advice.same_as(answer.current):
        late = min(plan.expected_cost for plan in plans if plan.broken <= TIME_RULES)
        assert answer.advice.expected_cost == pytest.approx(late)


@pytest.mark.slow
def test_no_other_booking_has_a_lower_expected_cost():
    compared = 0
    for seed in range(40):
        story = Timeline(case := with_breakdowns(seed))
        situation, plan = story.situation, solve(case).recommended
        if plan is None or plan.structure or situation.requirements.min_on_time:
            continue
        free = [
            p
            for p in situation.workdays.periods(max(situation.now, situation.start_at), situation.deadline)
            if p.overtime
        ]
        for quarters in range(0, 60, 3):
            left, hours = quarters / 4, {}
            for period in free:
                taken = min(left, (period.end.timestamp() - period.start.timestamp()) / 3600)
                hours[period.day], left = hours.get(period.day, 0) + taken, left - taken
            other = running_plan(applied(story, plan, hours).situation)
            same = running_plan(applied(story, plan, plan.overtime).situation)
            compared += "on_time" not in other.broken
            assert "on_time" in other.broken or other.expected_cost >= same.expected_cost - 1e-4, seed
    assert compared > 50


@pytest.mark.slow
@pytest.mark.parametrize("minimise", ["expected_cost", "order_cost", "total_cost"])
def test_applied_advice_does_what_it_said_and_is_not_followed_by_more(minimise):
    followed = 0
    for seed in range(50):
        story = Timeline(case := with_breakdowns(seed, minimise))
        if (plan := solve(case).advice) is None:
            continue
        after = applied(story, plan, plan.overtime)
        running = running_plan(after.situation)
        assert (running.overtime, running.broken) == (plan.overtime, plan.broken), seed
        *_, again = stages(after.situation, Budget())
        if story.situation.requirements.max_changes is None:  # that limit allows as many changes again
            assert again.advice is None, (seed, again.advice_reason)
        if minimise == "expected_cost" and not any(c.until for c in story.situation.conditions.values()):
            after.advance(plan.finish_at + timedelta(1))
            assert abs(after.situation.finished_at - plan.finish_at) <= timedelta(seconds=2), seed
        followed += 1
    assert followed >= 10


def exceeded(failures, mean_h, hours):
    """P(sum > hours) for one machine: more failures come than repairs fit into the hours."""

    def poisson(mean):
        return np.array([math.exp(n * math.log(mean) - mean - math.lgamma(n + 1)) for n in range(900)])

    return 1 if hours < 0 else float(poisson(hours / mean_h or 1e-300) @ (1 - poisson(failures).cumsum()))


@pytest.mark.parametrize("running_h", [0.5, 40, 2000])
@pytest.mark.parametrize("spare_h", [-20, -8, 0, 0.3, 7, 150])
def test_expected_days_late_are_the_sum_of_the_chances_of_each_further_day(running_h, spare_h):
    rates = FailureRates(np.array([1 / 25]), np.array([2.0]))
    expected = sum(exceeded(running_h / 25, 2, spare_h + 8 * day) for day in range(60))
    assert rates.days_late(np.array([running_h]), np.array([spare_h]), 8)[0] == pytest.approx(expected, abs=1e-6)


def test_the_likely_loss_is_the_median():
    running = np.array([1, 17, 18, 40, 2000])
    medians = FailureRates(np.array([1 / 25]), np.array([2.0])).median_lost_h(running)
    assert medians[:2].tolist() == [0, 0]
    chances = [exceeded(hours / 25, 2, median) for hours, median in zip(running[2:], medians[2:], strict=True)]
    assert chances == pytest.approx([0.5] * 3, abs=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_trying_few_amounts_of_overtime_finds_the_best_of_them_all(seed):
    chance = np.random.default_rng(seed)
    rates, steps = FailureRates(chance.uniform(0.002, 0.3, 3), chance.uniform(0.05, 6, 3)), np.arange(80) / 4
    running = np.repeat(chance.uniform(2, 150, (25, 1)), len(steps), axis=1)
    hours = Hours(running, running * rates.lost_share * chance.uniform(0, 1.5, (25, 1)) + steps)
    known = np.tile(steps * chance.uniform(0.005, 0.05), (25, 1))

    def lateness(running_h, spare_h):
        return rates.days_late(running_h, spare_h, 8)

    every = known + lateness(running.ravel(), hours.spare.ravel()).reshape(known.shape)
    best = _least_sums(known, hours, lateness, hours.spare > running * rates.lost_share)
    assert every[np.arange(25), best] == pytest.approx(every.min(axis=1), abs=1e-6)
