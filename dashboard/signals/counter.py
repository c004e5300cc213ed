"""Parts from a machine's lifetime counter, which drops out, resets and jumps."""

from dataclasses import dataclass, field
from typing import NamedTuple

_BURST_S = 2.0  # messages that were held up arrive together, so within this time their arrival says nothing
_PARTS_AT_ONCE = 8  # what a counter that is read all the time may rise by in one step, if it has stood long enough
_LEVELS_KEPT = 4


class PaceLimit(NamedTuple):
    """The fastest state's cycle, and how many machines share the counter."""

    fastest_s: float
    machines: int = 1

    @property
    def least_s(self) -> float:
        """The time in which a part is still believed: at twice the fastest pace."""
        return self.fastest_s / 2 / self.machines


@dataclass
class Level:
    value: int
    since: float  # from when the time for further parts runs


@dataclass
class Counter:
    levels: list[Level] = field(default_factory=list)  # the last good one, then the starting points read since
    changed_at: float = 0
    burst_since: float = 0
    in_hand: bool = False  # whether the last value was first read some time after the counter reached it

    def take(
        self, value: int, at: float, pace: PaceLimit, *, timed: bool = True, late: bool = False, retained: bool = False
    ) -> int | None:
        """The parts that this reading adds, or None if it is a new starting point.

        Unless `timed`, `at` is only when the reading arrived. A `late` one is the first after a drop-out, and a
        `retained` one may be of any age.
        """
        if not self.levels:
            self.levels, self.changed_at, self.in_hand = [Level(value, at - pace.least_s * (not timed))], at, not timed
            return None
        present = self.levels[-1]
        if value == present.value:
            if not retained:
                present.since = min(at, max(present.since, at - _PARTS_AT_ONCE * pace.least_s))
                self.changed_at = min(at, self.changed_at)  # the machine's clock may be put back
            return 0
        if at - self.changed_at > _BURST_S:
            self.burst_since = at
        if timed or not 0 < at - self.burst_since <= _BURST_S:
            spare_s = (pace.machines - 1 + self.in_hand) * pace.least_s + (0 if timed else _BURST_S)
            present.since = max(present.since, self.changed_at - spare_s)
        if not retained:
            self.changed_at, self.in_hand = at, late
        reached = [old for old in self.levels if 0 <= (value - old.value) * pace.least_s <= at - old.since + 1e-6]
        start = max(reached, key=lambda old: old.value, default=None)  # of two explanations, the one with fewer parts
        if start and (rise := value - start.value):
            self.levels = [Level(value, start.since + rise * pace.least_s)]
            return rise
        self.levels = [self.levels[0], *self.levels[1:][2 - _LEVELS_KEPT :], Level(value, start.since if start else at)]
        return 0 if start else None
