"""What makes a plan admissible: for each rule, a check on the figures and the words for breaking it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solver import wording
from solver.domain import RINGS
from solver.language import marked, plural, tr
from solver.plans.arrays import Ints, Mask
from solver.plans.evaluator import PlanEvaluator, PlanFigures
from solver.plans.stations import tenths_down

# Costs this close, relatively, count as equal: a plan that sits on a ring's edge is inside it.
EPSILON = 1e-9
_OUTSIDE = {  # under the ring, and over it
    "cycle_s": (marked("cycle time {value} is under {limit}"), marked("cycle time {value} is over {limit}")),
    "tool_cost": (marked("tool cost {value} is under {limit}"), marked("tool cost {value} is over {limit}")),
    "energy_cost": (marked("energy cost {value} is under {limit}"), marked("energy cost {value} is over {limit}")),
    "total_cost": (marked("total cost {value} is under {limit}"), marked("total cost {value} is over {limit}")),
}


def at_most(limit: float) -> float:
    return limit * (1 + EPSILON)


def at_least(limit: float) -> float:
    return limit * (1 - EPSILON)


class Check(NamedTuple):
    holds: Mask
    complaint: Callable[[], str]  # about the first plan


def in_step(evaluator: PlanEvaluator, figures: PlanFigures) -> Iterator[Check]:
    margin = evaluator.situation.line.sync_margin_s
    if margin is None:
        return

    def complaint() -> str:
        times, label = figures.station_tenths[0], evaluator.situation.line.label
        slowest, fastest = (label(evaluator.stations[i].machine.id) for i in (times.argmax(), times.argmin()))
        gap, allowed = wording.number(np.ptp(times) / 10), wording.number(margin, 3)
        return tr(
            "{slowest} is {gap} s out of step with {fastest} ({allowed} s allowed)",
            slowest=slowest,
            gap=gap,
            fastest=fastest,
            allowed=allowed,
        )

    yield Check(np.ptp(figures.station_tenths, axis=1) <= tenths_down(margin), complaint)


def on_time(evaluator: PlanEvaluator, figures: PlanFigures) -> Iterator[Check]:
    def complaint() -> str:
        situation, tenths = evaluator.situation, int(figures.tenths[0])
        finish, at = evaluator.capacity.outlook(tenths)
        if at and at <= situation.deadline and situation.reserve_days:
            return tr("the order would run into its reserve days")
        when = wording.moment(finish if situation.workdays.whole_days else at, situation.today)
        if at and at <= situation.due_at and situation.need_by and situation.book_in_hand_h:
            # Translators: "it" is a plan. A day in hand is a spare day before each order is due.
            return tr("it would give away the order book's day in hand ({when})", when=when)
        if at and at <= situation.due_at and situation.need_by:
            return tr("it would end {when}, after the order book needs it", when=when)
        if at is None and situation.workdays.whole_days and evaluator.capacity.unit_s(tenths) > _whole_day_s(evaluator):
            return tr("no whole unit fits a working day; with shifts, the unit in hand would carry over")
        if not situation.workdays.whole_days and (likely := evaluator.likely_finish_at(tenths)) and likely != at:
            when = tr("about {when}", when=wording.moment(likely, situation.today))
        return tr("the order would be late ({when})", when=when)

    yield Check(figures.on_time, complaint)


def _whole_day_s(evaluator: PlanEvaluator) -> float:
    calendar = evaluator.situation.workdays.calendar
    return (calendar.shift_h + calendar.max_overtime_h) * 3600


def safe_enough(evaluator: PlanEvaluator, figures: PlanFigures) -> Iterator[Check]:
    if (least := evaluator.situation.requirements.min_on_time) is not None and evaluator.failure_rates:
        chances = np.array([evaluator.on_time_chance(tenths) for tenths in figures.tenths.tolist()])

        def complaint() -> str:
            decimals = 0 if least - chances[0] >= 0.01 and least <= 0.99 else 2
            chance, wanted = (wording.number(100 * share, decimals) for share in (chances[0], least))
            return tr("the chance of being on time is {chance} %, under {wanted} %", chance=chance, wanted=wanted)

        yield Check(chances >= at_least(least), complaint)


def rings(evaluator: PlanEvaluator, figures: PlanFigures) -> Iterator[Check]:
    def edge(name: str, limit: float, upper: bool) -> Check:
        values = getattr(figures, name)

        def complaint() -> str:
            currency = evaluator.situation.line.currency
            value, shown = (wording.figure(name, each, currency) for each in (values[0], limit))
            if value == shown:
                unit = "s" if name == "cycle_s" else currency
                value, shown = (wording.in_currency(wording.with_marks(f"{x:.9g}"), unit) for x in (values[0], limit))
            return tr(_OUTSIDE[name][upper], value=value, limit=shown)

        return Check(values <= at_most(limit) if upper else values >= at_least(limit), complaint)

    for name in RINGS:
        for limit, upper in zip(evaluator.situation.requirements.ring(name), (False, True), strict=True):
            if limit is not None:
                yield edge(name, limit, upper)


def pins(evaluator: PlanEvaluator, figures: PlanFigures) -> Iterator[Check]:
    def complaint() -> str:
        names = [evaluator.stations[i].machine.id for i in np.flatnonzero(figures.broken_pins[0])]
        machines = evaluator.situation.line.labels(names)
        # Translators: a pin holds a machine at one setting.
        return tr("the pin on {machines} is not kept", machines=machines)

    if evaluator.situation.requirements.pinned:
        yield Check(figures.broken_pins.sum(axis=1) == 0, complaint)


def changes(evaluator: PlanEvaluator, figures: PlanFigures) -> Iterator[Check]:
    if (limit := evaluator.situation.requirements.max_changes) is not None:
        yield Check(
            figures.changes <= limit,
            lambda: plural(
                round(figures.changes[0]),
                "it changes the setting of {count} machine ({limit} allowed)",
                "it changes the settings of {count} machines ({limit} allowed)",
                limit=wording.whole(limit),
            ),
        )


def power(evaluator: PlanEvaluator, figures: PlanFigures) -> Iterator[Check]:
    if (limit := evaluator.situation.requirements.max_power_kw) is not None:
        yield Check(
            figures.power_kw <= at_most(limit),
            lambda: tr(
                "power {power} kW is over {limit} kW",
                power=wording.number(figures.power_kw[0], 2),
                limit=wording.number(limit, 2),
            ),
        )


CHECKS = [rings, in_step, pins, changes, power, on_time, safe_enough]
TIME_RULES = frozenset({on_time.__name__, safe_enough.__name__})  # those that running late sets aside


def _checks(evaluator: PlanEvaluator, codes: Ints) -> Iterator[tuple[str, Check]]:
    figures, waived = evaluator.figures(codes), TIME_RULES if evaluator.situation.may_be_late else frozenset()
    rules = (rule for rule in CHECKS if rule.__name__ not in waived)
    return ((rule.__name__, check) for rule in rules for check in rule(evaluator, figures))


def admissible(evaluator: PlanEvaluator, codes: Ints) -> Mask:
    """Which of these plans keep every rule."""
    kept: Mask = np.logical_and.reduce([np.ones(len(codes), bool), *(c.holds for _, c in _checks(evaluator, codes))])
    return kept


def violations(evaluator: PlanEvaluator, codes: Ints) -> list[tuple[str, str]]:
    """Each rule that the first of these plans breaks: its name, and how in words."""
    return [(name, check.complaint()) for name, check in _checks(evaluator, codes) if not check.holds[0]]
