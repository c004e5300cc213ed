"""The CP-SAT model: the definition of the problem, for one structure at one cycle time.

It has four parts: `Variables`, `Rules`, `PlanObjective`, and `PlanModel`, which assembles them. Overtime makes cost
non-linear in the cycle, so each cycle that is on time and inside its ring gets a model of its own (see
`possible_cycles`). Only options in step with that cycle get a variable (see `OptionTable.slice`).
"""

import math

import numpy as np
from ortools.sat.python import cp_model

from solver.plans import Floats, Ints, at_least, at_most
from solver.search.slices import BROKEN_PINS, CHANGES, COSTS, PACE, POWER, Slice

# Each limit is scaled to this many integer steps, whatever the currency. Rounding then stays far below EPSILON.
_STEPS = 2**40


class Variables:
    """One Boolean for each option of the slice: whether its station chooses it."""

    def __init__(self, cp: cp_model.CpModel, options: Slice) -> None:
        self.chosen = [cp.new_bool_var("") for _ in options.codes]

    def total(self, amounts: Floats) -> cp_model.LinearExpr:
        """The sum over the chosen options. `amounts` has a whole number for each option."""
        return cp_model.LinearExpr.weighted_sum(self.chosen, amounts.astype(np.int64).tolist())


class Rules:
    """What makes a plan admissible, a method for each rule. Rounding to integers never shuts a plan out."""

    def __init__(self, cp: cp_model.CpModel, options: Slice, variables: Variables) -> None:
        self._cp, self._options, self._variables = cp, options, variables
        self._requirements = options.evaluator.situation.requirements

    def add_all(self) -> None:
        self.one_state_each()
        self.some_station_sets_the_cycle()
        self.rings()
        self.pins()
        self.changes()
        self.power()

    def one_state_each(self) -> None:
        for start, end in self._options.spans:
            self._cp.add_exactly_one(self._variables.chosen[start:end])

    def some_station_sets_the_cycle(self) -> None:
        self._cp.add_bool_or([self._variables.chosen[row] for row in np.flatnonzero(self._options.values[:, PACE])])

    def rings(self) -> None:
        for name, column in COSTS.items():
            low, high = self._requirements.ring(name)
            if low is not None:
                self.sum_at_least(column, at_least(low))
            if high is not None:
                self.sum_at_most(column, at_most(high))

    def pins(self) -> None:
        if self._requirements.pinned:
            self.sum_at_most(BROKEN_PINS, 0)

    def changes(self) -> None:
        if self._requirements.max_changes is not None:
            self.sum_at_most(CHANGES, self._requirements.max_changes)

    def power(self) -> None:
        if self._requirements.max_power_kw is not None:
            self.sum_at_most(POWER, at_most(self._requirements.max_power_kw))

    def sum_at_most(self, column: int, limit: float) -> None:
        amounts, total = self._options.values[:, column], self._variables.total
        if limit <= 0:
            self._cp.add(total(np.sign(amounts)) <= (0 if limit == 0 else -1))
        elif limit < math.inf:
            self._cp.add(total(np.floor(np.minimum(amounts, 2 * limit) / limit * _STEPS)) <= _STEPS)

    def sum_at_least(self, column: int, limit: float) -> None:
        if limit > 0:
            amounts = np.minimum(self._options.values[:, column], limit)
            self._cp.add(self._variables.total(np.ceil(amounts / limit * _STEPS)) >= _STEPS)


class PlanObjective:
    """What is asked of an admissible plan: that it lies under some limits, and that a sum is least."""

    def __init__(self, cp: cp_model.CpModel, options: Slice, variables: Variables, rules: Rules) -> None:
        self._cp, self._options, self._variables, self._rules = cp, options, variables, rules

    def under(self, limits: Floats) -> None:
        """`limits` has an upper limit for each column."""
        for column in np.flatnonzero(limits < math.inf).tolist():
            self._rules.sum_at_most(column, limits[column])

    def under_any(self, limits: Floats) -> None:
        """`limits` has a row for each region and a column for each of the slice's. The plan lies in some region."""
        limits = limits[(limits >= 0).all(axis=1)]
        inside = [self._cp.new_bool_var("") for _ in limits]
        self._cp.add_bool_or(inside)
        for column, ceiling in enumerate(self._options.ceiling.tolist()):
            regions = np.flatnonzero(limits[:, column] < ceiling)
            if not len(regions):
                continue
            unit = limits[regions, column].max() or ceiling
            amounts = np.floor(np.minimum(self._options.values[:, column], 2 * unit) / unit * _STEPS)
            total = self._cp.new_int_var(0, 2 * _STEPS * len(self._options.spans), "")
            self._cp.add(self._variables.total(amounts) <= total)
            for region in regions:
                self._cp.add(total <= math.ceil(limits[region, column] / unit * _STEPS)).only_enforce_if(inside[region])

    def minimise(self, amounts: Floats) -> None:
        """`amounts` has an entry for each option."""
        above = amounts - np.minimum.reduceat(amounts, self._options.starts)[self._options.station]
        if above.any():
            self._cp.minimize(self._variables.total(np.rint(above / above.max() * _STEPS)))


class PlanModel:
    def __init__(self, options: Slice) -> None:
        self.options, self.cp = options, cp_model.CpModel()
        self.variables = Variables(self.cp, options)
        self.rules = Rules(self.cp, options, self.variables)
        self.objective = PlanObjective(self.cp, options, self.variables, self.rules)
        self.rules.add_all()

    def forbid(self, rows: Ints) -> None:
        """Shuts out the one plan that chooses these options."""
        self.cp.add_bool_or([~self.variables.chosen[row] for row in rows])
