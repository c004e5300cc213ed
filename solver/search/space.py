"""All slices that a situation allows, and the table of options from which they are cut."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from copy import copy
from typing import Literal, NamedTuple

import numpy as np

from solver.domain import Structure
from solver.plans import Option, PlanEvaluator, Situation, at_least, at_most, candidates, evaluators_for, tenths_down
from solver.search.budget import Budget
from solver.search.slices import (
    BROKEN_PINS,
    CHANGES,
    ENERGY,
    EXPECTED_COST,
    ORDER_COST,
    PACE,
    POWER,
    TOOL,
    TOTAL,
    WIDTH,
    Box,
    Slice,
)

Engine = Literal["auto", "cpsat"]
_CACHED_OPTIONS = 1_000_000  # about 80 MB
_LARGEST_TABLE = 200_000  # options; a merged station can have millions, which are formed a cycle at a time


class SliceKey(NamedTuple):
    """Where a slice lies: its cycle, and its structure's number."""

    tenths: int
    evaluator: int


class Space:
    """`places` lists the slices by rising cycle, and `box` holds the limits that the presolve applies to them."""

    def __init__(
        self,
        situation: Situation,
        budget: Budget,
        engine: Engine = "auto",
        structures: Iterable[Structure] | None = None,
    ) -> None:
        self.budget, self.engine = budget, engine
        self._lay_out(situation, evaluators_for(situation, candidates(situation) if structures is None else structures))

    def _lay_out(self, situation: Situation, evaluators: Iterable[PlanEvaluator]) -> None:
        self.situation = situation
        # Without the presolve no limit is applied ahead of the CP-SAT model, which holds every rule itself.
        self.box = Box.required(situation.requirements) if self.engine == "auto" else Box.unlimited()
        self.evaluators: list[PlanEvaluator] = []
        self._cycles: list[list[int]] = []  # of each layout
        for evaluator in evaluators:
            self.budget.check()
            self.evaluators.append(evaluator)
            self._cycles.append(possible_cycles(evaluator))
        self.places = sorted(SliceKey(tenths, n) for n, cycles in enumerate(self._cycles) for tenths in cycles)
        self._slices: dict[SliceKey, Slice | None] = {}
        self._tables: dict[int, OptionTable] = {}
        self._cached = 0
        self._wider: Space | None = None

    def with_limits_of(self, situation: Situation) -> "Space":
        """For a situation that differs only in its rings, margin or limits, so that stations and time can be shared."""

        def sharing(evaluator: PlanEvaluator) -> PlanEvaluator:
            twin = copy(evaluator)
            twin.situation, twin.capacity = situation, evaluator.capacity
            return twin

        space = copy(self)
        space._lay_out(situation, map(sharing, self.evaluators))
        return space

    def with_changes_up_to(self, most: int) -> "Space":
        """A narrower space that shares this one's slices."""
        narrower = copy(self)
        narrower._wider, narrower.box = self, self.box.capped(CHANGES, most)
        return narrower

    def slice(self, place: SliceKey) -> Slice | None:
        """The options at this place that the box leaves. None if they hold no admissible plan."""
        if self._wider:
            return self._wider.slice(place)
        self.budget.check()
        if place in self._slices:
            return self._slices[place]
        found = self.whole(place).narrowed(self.box)
        if found is None or self._cached < _CACHED_OPTIONS:
            self._slices[place] = found
            self._cached += len(found.codes) if found else 0
        return found

    def whole(self, place: SliceKey) -> Slice:
        """With every option that is in step, whatever the rules."""
        if place.evaluator not in self._tables:
            evaluator, cycles = self.evaluators[place.evaluator], self._cycles[place.evaluator]
            if evaluator.situation.minimises_expected_cost:
                evaluator.foresee(cycles)
            options = sum(math.prod(len(op.states) for op in station.operations) for station in evaluator.stations)
            if options > _LARGEST_TABLE or self._cached > _CACHED_OPTIONS:
                return OptionTable(evaluator, place.tenths, place.tenths).slice(place.tenths)
            self._tables[place.evaluator] = OptionTable(evaluator, cycles[0], cycles[-1])
            self._cached += len(self._tables[place.evaluator])
        return self._tables[place.evaluator].slice(place.tenths)


def possible_cycles(evaluator: PlanEvaluator) -> list[int]:
    """The cycles, in tenths, that lie in their ring, are safely on time, and that every station can keep step with."""
    situation = evaluator.situation
    cycles = np.unique(np.concatenate([station.cycles for station in evaluator.stations]))
    low, high = situation.requirements.ring("cycle_s")
    cycles = cycles[(cycles / 10 >= at_least(low or 0)) & (cycles / 10 <= at_most(np.inf if high is None else high))]
    margin = situation.line.sync_margin_s
    for station in evaluator.stations:
        cycles = cycles[cycles >= station.cycles[0]]
        if margin is not None:
            nearest = station.cycles[station.cycles.searchsorted(cycles, "right") - 1]
            cycles = cycles[cycles - nearest <= tenths_down(margin)]
    listed: list[int] = cycles.tolist()
    if situation.may_be_late:
        return listed
    listed = listed[: bisect_left(listed, True, key=lambda tenths: not evaluator.capacity.on_time(tenths))]
    if least := situation.requirements.min_on_time:
        return listed[: bisect_left(listed, True, key=lambda tenths: chance(evaluator, tenths) < at_least(least))]
    return listed


def chance(evaluator: PlanEvaluator, tenths: int) -> float:
    """Of being on time. Machines without failure rates count as never failing."""
    known = evaluator.on_time_chance(tenths)
    return 1 if known is None else known


class OptionTable:
    """Each array has a row for each option: station by station, and within a station by rising tool cost."""

    def __init__(self, evaluator: PlanEvaluator, first: int, last: int) -> None:
        """Holds every option that is in step with some cycle from `first` to `last` tenths."""
        line = evaluator.situation.line
        self._evaluator = evaluator
        self._margin = last if line.sync_margin_s is None else tenths_down(line.sync_margin_s)
        codes = [station.between(max(0, first - self._margin), last) for station in evaluator.stations]
        options = np.concatenate([station.options(own) for station, own in zip(evaluator.stations, codes, strict=True)])
        self._station = station = np.repeat(np.arange(len(codes)), [len(own) for own in codes])
        order = np.lexsort((options[:, Option.KWH], options[:, Option.TOOL], station))
        self._codes, options = np.concatenate(codes)[order], options[order]
        self._tenths, self._resets = options[:, Option.TENTHS].copy(), options[:, Option.RESET].copy()
        # What does not depend on the line's cycle. The total still lacks labour.
        self._values = values = np.zeros((len(options), WIDTH))
        values[:, TOOL] = options[:, Option.TOOL]
        values[:, ENERGY] = options[:, Option.KWH] * evaluator.prices.energy_per_kwh[station]
        values[:, TOTAL] = values[:, TOOL] + values[:, ENERGY] + evaluator.prices.fixed[station] * self._tenths
        values[:, [POWER, CHANGES, BROKEN_PINS]] = options[:, [Option.POWER, Option.CHANGES, Option.BROKEN_PINS]]

    def __len__(self) -> int:
        return len(self._codes)

    def slice(self, tenths: int) -> Slice:
        """The options that are in step with this cycle. Every station must have one."""
        evaluator = self._evaluator
        rows = ((self._tenths <= tenths) & (self._tenths >= tenths - self._margin)).nonzero()[0]
        values, station, times = self._values.take(rows, axis=0), self._station[rows], self._tenths[rows]
        costs, first = evaluator.costs(tenths), station.searchsorted(1)
        labour, units = costs.labour, costs.units
        values[:, TOTAL] += labour.own[station] * times + labour.line[station] * tenths
        values[:, ORDER_COST] = units * (values[:, TOOL] + values[:, ENERGY]) + self._resets[rows]
        if evaluator.situation.minimises_expected_cost:
            values[:, EXPECTED_COST] = values[:, ORDER_COST]
            values[:first, EXPECTED_COST] += costs.rest + (evaluator.expected_extra(tenths) or 0)
        values[:first, ORDER_COST] += costs.rest  # every plan has one option of the first station
        values[:, PACE] = times == tenths
        return Slice(evaluator, tenths, self._codes[rows], station, values)
