"""A structure's options over a range of cycles, from which the slice at any of those cycles is cut."""

import numpy as np

from solver.plans import Option, PlanEvaluator, tenths_down
from solver.search.slices import BROKEN_PINS, CHANGES, ENERGY, ORDER_COST, PACE, POWER, TOOL, TOTAL, WIDTH, Slice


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
        labour, units, rest = evaluator.costs(tenths)
        values[:, TOTAL] += labour.own[station] * times + labour.line[station] * tenths
        values[:, ORDER_COST] = units * (values[:, TOOL] + values[:, ENERGY]) + self._resets[rows]
        values[: station.searchsorted(1), ORDER_COST] += rest  # every plan has one option of the first station
        values[:, PACE] = times == tenths
        return Slice(evaluator, tenths, self._codes[rows], station, values)
