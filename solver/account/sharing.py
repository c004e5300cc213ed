"""Shares the units that a count shows among the time since the count before it.

They go to the running time, in proportion to the estimate. What even the plan's full pace cannot explain was made in
other time, which is taken in this order:

1. Pauses within a shift: breaks, and time after the order's end.
2. The time from the end of the last shift to the count, if the line seems to have run on.
3. Time in which the line was thought to stand.
4. Nights and free days.

The last two are passed over if a slightly faster cycle explains the rest.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.account.history import WorkedShift
from solver.account.spells import Setup, Spell

_FASTER = 0.25  # a line may well run this much faster than its table
_ROUNDING = 1  # units; a count cannot show a part of one


class Uncounted(NamedTuple):
    """The time that a count speaks of."""

    spells: Sequence[Spell]
    since: float  # from when the order has been the present one without a count
    ready: float  # from when the order had started and had a plan
    now: float
    setup: Setup  # at the count
    shifts: Sequence[WorkedShift]


def shared(time: Uncounted, units: int, progress: float) -> list[Spell]:
    """The spells with this output between them, in order, and new ones for unplanned time that has a share."""
    if not units and not progress:
        return [spell._replace(progress=0, units=0, counted=True) for spell in time.spells]
    spells = [*time.spells, *_gaps(time)]
    weights = _weights(time, spells, progress)
    if not any(weights):
        spells.append(Spell(time.now, time.now, "unplanned", time.setup))
        weights.append(1)
    weighed = sorted(zip(spells, weights, strict=True), key=lambda pair: pair[0][:2])
    sums = list(accumulate((weight for _, weight in weighed), initial=0.0))
    wholes = pairwise(round(units * so_far / sums[-1]) for so_far in sums)
    return [
        spell._replace(progress=progress * weight / sums[-1], units=after - before, counted=True)
        for (spell, weight), (before, after) in zip(weighed, wholes, strict=True)
        if weight or spell.spent or spell.activity != "unplanned"
    ]


def taken_back(spells: Sequence[Spell], units: int) -> tuple[Spell, ...]:
    """The spells less so many units, the latest first."""
    kept = list(spells)
    for index in reversed(range(len(kept))):
        if units <= 0:
            break
        spell = kept[index]
        if taken := min(units, spell.units):
            kept[index] = spell._replace(units=spell.units - taken, progress=max(0, spell.progress - taken))
            units -= taken
    return tuple(kept)


def _gaps(time: Uncounted) -> Iterator[Spell]:
    """The time that has no spell, cut where a shift begins or ends."""
    first = max(0, bisect_right(time.shifts, time.since, key=lambda shift: shift.start) - 1)
    edges = [edge for shift in time.shifts[first:] for edge in (shift.start, shift.end)]
    taken = [(spell.start, spell.end) for spell in time.spells if spell.end > time.since]
    for (_, start), (end, _) in pairwise([(0, time.since), *taken, (time.now, 0)]):
        if start < end:
            inside = edges[bisect_right(edges, start) : bisect_right(edges, end)]
            for since, until in pairwise(sorted({start, *inside, end})):
                yield Spell(since, until, "unplanned", time.setup)


def _weights(time: Uncounted, spells: Sequence[Spell], progress: float) -> list[float]:
    """Each spell's share of the output, on any scale."""
    at_full_pace = sum(spell.seconds / spell.setup.cycle_s for spell in spells if spell.expected)
    surplus, weights = progress - at_full_pace, [0.0] * len(spells)
    if at_full_pace and surplus <= _ROUNDING:
        return [spell.expected for spell in spells]
    for rank, indexes in enumerate(_idle_by_rank(time, spells, surplus), 1):
        if surplus <= 0 or (at_full_pace and rank > 2 and surplus <= _FASTER * at_full_pace + _ROUNDING):
            break
        rooms = [_room(spells[index], progress) for index in indexes]
        taken = min(surplus, sum(rooms))
        for index, room in zip(indexes, rooms, strict=True):
            weights[index] = taken * room / sum(rooms)
        surplus -= taken
    if expected := sum(spell.expected for spell in spells):
        return [
            weight + at_full_pace * spell.expected / expected for spell, weight in zip(spells, weights, strict=True)
        ]
    return weights


def _room(spell: Spell, most: float) -> float:
    """The units that fit into it. Without a plan, any number does."""
    return spell.seconds / spell.setup.unit_s if spell.setup.cycle_s else spell.seconds * most


def _idle_by_rank(time: Uncounted, spells: Sequence[Spell], surplus: float) -> list[list[int]]:
    """The indexes of the spells in which the line was not thought to run, for each of the four kinds of time."""
    pauses, ran_on, stood, nights = (list[int]() for _ in range(4))
    days = {_shift_of(time, spell).day for spell in spells if spell.expected and time.shifts}
    for index, spell in enumerate(spells):
        if spell.expected or not spell.seconds:
            continue
        if spell.activity != "unplanned":
            stood.append(index)
        elif time.shifts and (shift := _shift_of(time, spell)).start <= spell.start < shift.end:
            (pauses if spell.start >= time.ready else stood).append(index)
        elif spell.end == time.now and days and (len(days) == 1 or 2 * surplus >= _room(spell, surplus)):
            ran_on.append(index)
        elif spell.start >= time.ready or not days:
            nights.append(index)
    return [pauses, ran_on, stood, nights]


def _shift_of(time: Uncounted, spell: Spell) -> WorkedShift:
    return time.shifts[max(0, bisect_right(time.shifts, spell.start, key=lambda shift: shift.start) - 1)]
