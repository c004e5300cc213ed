"""What a line's set-up cannot do, and rings to start from."""

import math
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from solver import Plan, wording
from solver.domain import RINGS
from solver.language import plural, tr
from solver.plans import Situation, build_stations, capacity_of, tenths_down

_ROOM = 1.2  # suggested rings leave this much above the cheapest plan, so that a disruption has ways out


def setup_warnings(situation: Situation) -> list[str]:
    line, found = situation.line, []
    if not line.machines:
        return []
    cycles = {station.machine.id: station.cycles for station in build_stations(situation, ())}
    if (margin := line.sync_margin_s) is not None and len(cycles) > 1:
        gap, first, second = max((_gap(cycles[a], cycles[b]), a, b) for a, b in combinations(cycles, 2))
        if gap > tenths_down(margin):
            found.append(
                tr(
                    "{first} and {second} have no cycle times within {seconds} s of each other, so no plan keeps them "
                    "in step. Add settings, or under How it runs allow a greater difference in cycle time, or buffers.",
                    first=line.label(first),
                    second=line.label(second),
                    seconds=wording.number(margin),
                )
            )
    slowest = max(cycles, key=lambda name: cycles[name][0])
    tenths, ring = int(cycles[slowest][0]), situation.requirements.ring("cycle_s")[1]
    fastest = wording.number(tenths / 10)
    if ring is not None and tenths / 10 > ring:
        found.append(
            tr(
                "{machine} takes {seconds} s at its fastest, which is over the ring on cycle time. "
                "Widen the ring, or add a faster setting.",
                machine=line.label(slowest),
                seconds=fastest,
            )
        )
    if situation.remaining and not capacity_of(situation, ()).on_time(tenths):
        found.append(
            tr(
                "{machine} takes {seconds} s at its fastest, which is too slow for the order. "
                "Move the due date, or allow more overtime.",
                machine=line.label(slowest),
                seconds=fastest,
            )
        )
    if idle := [spare.id for spare in line.spares if all(cover.by != spare.id for cover in line.covers)]:
        found.append(
            plural(
                len(idle),
                "No cover uses the spare {machines}. Add a cover for each machine that it can replace.",
                "No cover uses the spares {machines}. Add a cover for each machine that they can replace.",
                machines=line.labels(idle),
            )
        )
    if situation.workdays.widest_day_h > 12 and any(cover.mode == "second_shift" for cover in line.covers):
        found.append(
            tr("A second shift does not fit beside a working day of over 12 hours. Those covers will not be used.")
        )
    return found


def _gap(own: NDArray[np.int64], other: NDArray[np.int64]) -> int:
    """The least difference between a cycle of one sorted table and a cycle of another."""
    above = np.minimum(other.searchsorted(own), len(other) - 1)
    return int(min(np.abs(other[nearest] - own).min() for nearest in (above, np.maximum(above - 1, 0))))


def suggested_rings(cheapest: Plan) -> dict[str, tuple[None, float]]:
    def roomy(value: float) -> float:
        step = 10.0 ** (math.floor(math.log10(value)) - 1) if value else 1
        return float(f"{math.ceil(value * _ROOM / step) * step:.3g}")

    return {name: (None, roomy(getattr(cheapest, name))) for name in RINGS}
