"""A short menu of cycle against cost, for planning several orders."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from solver.plans import Plan
from solver.search.probe import Prober
from solver.search.slices import ENERGY, ORDER_COST, TOOL, WIDTH, Slice, below
from solver.search.space import Space


def cheaper_by_cycle(space: Space) -> Iterator[Plan]:
    """By rising cycle, the plan with the least tool and energy cost together, where that is less than before."""
    prober, box = Prober(space), space.box
    for _, places in groupby(space.places, key=lambda place: place.tenths):
        best = None
        for options in map(_per_unit, filter(None, map(space.slice, places))):
            while found := prober.probe(options, box, np.eye(WIDTH)[ORDER_COST]):
                best, box = found[[0]], box.capped(ORDER_COST, below(found.sums[0, ORDER_COST]))
        if best:
            yield best.slice.evaluator.plans(best.codes)[0]


def _per_unit(options: Slice) -> Slice:
    """With tool and energy cost together in the column of the order's cost, which no rule limits."""
    values = options.values.copy()
    values[:, ORDER_COST] = values[:, TOOL] + values[:, ENERGY]
    return replace(options, values=values)
