"""Weighted sums of a box's limits. Each is one limit on one sum, so every station can be bounded on its own.

An array of weights has a row for each such sum, and a column for each of the slice's columns.
"""

import numpy as np
from ortools.linear_solver import pywraplp

from solver.plans import Floats, Mask
from solver.search.slices import NOISE, WIDTH, Box, Slice

_SIDE_WEIGHT = 100  # how much more it counts to break a limit than to gain on the aim
_ROUNDS = 40


def edges(options: Slice, box: Box, aim: Floats) -> Floats:
    """A row of weights for each side of the box that matters, scaled so that they can be mixed.

    `aim` weighs the columns that the search should make small.
    """
    spread = options.ceiling - options.floor
    varies = spread > NOISE * options.ceiling
    side = _SIDE_WEIGHT / np.where(varies, spread, 1)
    aimed = varies & (aim > 0)
    upper = np.where(aimed, aim / (aim * spread)[aimed].max(), side) if aimed.any() else side
    return np.concatenate(
        [
            np.diag(upper)[aimed | (varies & (box.high < options.ceiling))],
            -np.diag(side)[varies & (box.low > options.floor)],
        ]
    ).reshape(-1, WIDTH)


def allowance(options: Slice, weights: Floats, low: Floats, high: Floats) -> Floats:
    """The largest weighted sum within these limits. `high` may hold a row for each of several boxes."""
    largest = np.minimum(high, options.ceiling) @ np.maximum(weights, 0).T
    largest += np.maximum(low, options.floor) @ np.minimum(weights, 0).T
    allowed: Floats = largest + NOISE * (np.abs(weights) @ options.ceiling)
    return allowed


def ruled_out(options: Slice, weights: Floats, low: Floats, high: Floats) -> Mask:
    """Whether some row of weights shows that no plan lies within the limits."""
    least = np.minimum.reduceat(options.values @ weights.T, options.starts).sum(axis=0)
    empty: Mask = (least > allowance(options, weights, low, high)).any(axis=-1)
    return empty


def excess(options: Slice, weights: Floats, box: Box) -> tuple[Floats, Floats]:
    """For each row of weights: how far the best plan is over the allowance, and what each option adds to that."""
    weighed = weights @ options.values.T
    least = np.minimum.reduceat(weighed, options.starts, axis=1)
    return least.sum(axis=1) - allowance(options, weights, box.low, box.high), weighed - least[:, options.station]


def sharpest(options: Slice, box: Box, sides: Floats) -> Floats:
    """Mixes of the sides, the one with the tightest bound first: the duals of the linear relaxation.

    They are found by cutting planes, since a few rounds of a tiny program beat one solve with a variable per option.
    """
    lp = pywraplp.Solver.CreateSolver("GLOP")
    # Any mix gives a valid bound, so the program may be cut short. It must be: near-parallel planes can stall it.
    lp.SetSolverSpecificParametersAsString("use_preprocessing:false use_scaling:false max_number_of_iterations:200")
    shares = [lp.NumVar(0, 1, "") for _ in sides]
    depth, whole = lp.NumVar(-lp.infinity(), lp.infinity(), ""), lp.Constraint(1, 1)
    for share in shares:
        whole.SetCoefficient(share, 1)
    lp.Maximize(depth)

    # `scaled` has a row for each option and a column for each side. `mix` and `over` have an entry for each side.
    scaled, allowed = options.values @ sides.T, allowance(options, sides, box.low, box.high)
    index = np.arange(len(scaled))
    mix = 1 / (np.abs(sides) @ (options.ceiling - options.floor))
    mix /= mix.sum()
    tried: list[tuple[float, Floats]] = []
    for _ in range(_ROUNDS):
        cost = scaled @ mix
        is_least = cost <= np.minimum.reduceat(cost, options.starts)[options.station]
        over = scaled[np.maximum.reduceat(index * is_least, options.starts)].sum(axis=0) - allowed
        tried.append((float(over @ mix), mix))
        bound = max(value for value, _ in tried)
        if bound > 0:
            break
        plane = lp.Constraint(0, lp.infinity())
        plane.SetCoefficient(depth, -1)
        for share, amount in zip(shares, over.tolist(), strict=True):
            plane.SetCoefficient(share, amount)
        if lp.Solve() != lp.OPTIMAL or depth.solution_value() - bound <= 0.03 * abs(bound):
            break
        mix = np.maximum([share.solution_value() for share in shares], 0)
    tried.sort(key=lambda entry: -entry[0])
    mixes: Floats = np.array([mix for _, mix in tried[:8]]) @ sides
    return mixes
