"""All admissible plans, beaten ones included: how many there are, and a sample of them."""

import math
from dataclasses import dataclass
from itertools import compress

import numpy as np

from solver.plans import Plan, admissible
from solver.search import PACE, Box, PlanBatch, Slice, Space

LISTED_UP_TO = 3_000_000  # ways to choose, over all slices; beyond that they are sampled
_DRAWS = 400_000  # options drawn in all
_SEED = 2025


@dataclass(frozen=True)
class Cloud:
    count: int
    exact: bool
    sample: list[Plan]


def cloud(space: Space, most: int) -> Cloud:
    """Counts the admissible plans, exactly or by sampling, and draws up to `most` of them evenly."""
    random = np.random.default_rng(_SEED)
    sizes = {place: options.size for place in space.places if (options := space.slice(place))}
    draws = max(100, _DRAWS // max(1, len(sizes) * len(space.situation.line.machines)))
    parts: list[tuple[int, PlanBatch]] = []
    exact, allowance = True, LISTED_UP_TO
    for place in sorted(sizes, key=sizes.__getitem__):
        options = space.slice(place)
        assert options is not None
        if sizes[place] <= min(allowance, LISTED_UP_TO // 5):
            allowance -= sizes[place]
            found = options.everything(space.box)
            parts.append((len(found), found[random.permutation(len(found))[:most]]))
            continue
        found = options.found(np.column_stack([random.integers(*span, draws) for span in options.spans]))
        found = found[space.box.holds(found.sums)]
        counted = _count_if_free(options, space.box)
        exact &= counted is not None
        parts.append(((sizes[place] * len(found) + draws // 2) // draws if counted is None else counted, found))
    total = sum(count for count, _ in parts)
    sample: list[Plan] = []
    for count, found in parts:
        if share := min(len(found), count and (count * most + total // 2) // total):
            evaluator, codes = found.slice.evaluator, found.codes[:share]
            sample += compress(evaluator.plans(codes), admissible(evaluator, codes))
    return Cloud(total, exact, sample)


def _count_if_free(options: Slice, box: Box) -> int | None:
    """The number of plans in a slice that no limit restricts; None if one may."""
    if (options.ceiling > box.high).any() or (options.floor[:PACE] < box.low[:PACE]).any():
        return None
    faster = np.add.reduceat(1 - options.values[:, PACE], options.starts)
    return options.size - math.prod(int(count) for count in faster)
