"""A structure's options over a range of cycles, from which the slice at any of those cycles is cut."""

import numpy as np

from solver.plans import stations as option
from solver.plans.layout import Layout
from solver.plans.stations import tenths_down
from solver.search.slices import BROKEN_PINS, CHANGES, ENERGY, ORDER_COST, PACE, POWER, TOOL, TOTAL, WIDTH, Slice


class OptionTable:
    """Each array has a row for each option: station by station, and within a station by rising tool cost."""

    def __init__(self, layout: Layout, first: int, last: int) -> None:
        """Holds every option that is in step with some cycle from `first` to `last` tenths."""
        line = layout.situation.line
        self._layout, self._paid_to_wait = layout, line.labour_basis == "line"
        self._margin = last if line.sync_margin_s is None else tenths_down(line.sync_margin_s)
        codes = [station.between(max(0, first - self._margin), last) for station in layout.stations]
        options = np.concatenate([station.options(own) for station, own in zip(layout.stations, codes, strict=True)])
        self._station = station = np.repeat(np.arange(len(codes)), [len(own) for own in codes])
        order = np.lexsort((options[:, option.KWH], options[:, option.TOOL], station))
        self._codes, options = np.concatenate(codes)[order], options[order]
        self._tenths, self._resets = options[:, option.TENTHS].copy(), options[:, option.RESET].copy()
        # What does not depend on the line's cycle. The total still lacks labour.
        self._values = values = np.zeros((len(options), WIDTH))
        values[:, TOOL] = options[:, option.TOOL]
        values[:, ENERGY] = options[:, option.KWH] * layout.energy_price[station]
        values[:, TOTAL] = values[:, TOOL] + values[:, ENERGY] + layout.fixed_rate[station] * self._tenths
        values[:, [POWER, CHANGES, BROKEN_PINS]] = options[:, [option.POWER, option.CHANGES, option.BROKEN_PINS]]

    def __len__(self) -> int:
        return len(self._codes)

    def slice(self, tenths: int) -> Slice:
        """The options that are in step with this cycle. Every station must have one."""
        layout = self._layout
        rows = ((self._tenths <= tenths) & (self._tenths >= tenths - self._margin)).nonzero()[0]
        values, station, times = self._values.take(rows, axis=0), self._station[rows], self._tenths[rows]
        share = layout.capacity.overtime_share(tenths)
        labour = layout.labour_rate[station] * (tenths if self._paid_to_wait else times)
        values[:, TOTAL] += (1 - share) * labour + share * tenths * layout.overtime_rate[station] if share else labour
        units, cost_of_time = layout.finishing(tenths)
        values[:, ORDER_COST] = units * (values[:, TOOL] + values[:, ENERGY]) + self._resets[rows]
        values[: station.searchsorted(1), ORDER_COST] += cost_of_time  # every plan has one option of the first station
        values[:, PACE] = times == tenths
        return Slice(layout, tenths, self._codes[rows], station, values)
