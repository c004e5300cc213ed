"""Counts from a machine's counter: a total that drops out, wraps, resets and jumps; or increments; or pulses."""

from dataclasses import dataclass, field
from typing import NamedTuple

_BURST_S = 2.0  # messages that were held up arrive together, so within this time their arrival says nothing
_PARTS_AT_ONCE = 8  # what a counter may rise by in one step after its machine has stood
_INCREMENT_AT_ONCE = 50  # a tray that was begun before anyone listened
_LEVELS_KEPT = 4
_WRAPS_AT = (2**8, 2**15, 2**16, 2**31, 2**32, *(10**digits for digits in range(3, 10)))


class PaceLimit(NamedTuple):
    """The fastest state's cycle, how many machines share the counter, and the plan's time from part to part."""

    fastest_s: float
    machines: int = 1
    usual_s: float = 0  # 0 while no plan runs

    @property
    def least_s(self) -> float:
        """The time in which a part is still believed: at twice the fastest pace."""
        return self.fastest_s / 2 / self.machines

    def for_counts_of(self, parts: int) -> "PaceLimit":
        return PaceLimit(self.fastest_s * parts, self.machines, self.usual_s * parts)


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
    step: int = 1  # its last rise from one reading to the next
    only_on_or_off: bool = True  # it has shown nothing but 0 and 1

    def take(
        self,
        value: int,
        at: float,
        pace: PaceLimit,
        *,
        timed: bool = True,
        late: bool = False,
        retained: bool = False,
        working: bool = False,
    ) -> int | None:
        """The counts that this reading of a total adds, or None if it is a new starting point.

        Unless `timed`, `at` is only when the reading arrived. A `late` one is the first after a drop-out, and a
        `retained` one may be of any age. While the machine says that it is `working`, parts may be gathering in a tray.
        """
        if not self.levels:
            self.levels, self.changed_at, self.in_hand = [Level(value, at - pace.least_s * (not timed))], at, not timed
            return None
        present = self.levels[-1]
        if value == present.value:
            if not retained:
                saved = at - present.since if working else max(_PARTS_AT_ONCE, self.step) * pace.least_s
                present.since = min(at, max(present.since, at - saved))
                self.changed_at = min(at, self.changed_at)  # the machine's clock may be put back
            return 0
        if at - self.changed_at > _BURST_S:
            self.burst_since = at
        if timed or not 0 < at - self.burst_since <= _BURST_S:
            spare_s = (pace.machines - 1 + self.in_hand) * pace.least_s + (0 if timed else _BURST_S)
            present.since = max(present.since, self.changed_at - spare_s)
        if not retained:
            self.changed_at, self.in_hand = at, late
        return self._moved(value, at, pace, late=late)

    def _moved(self, value: int, at: float, pace: PaceLimit, *, late: bool) -> int | None:
        def had_time(old: Level, rise: int) -> bool:
            return 0 <= rise * pace.least_s <= at - old.since + 1e-6

        present, good = self.levels[-1], self.levels[0]
        ways = [(value - old.value, old) for old in self.levels]
        ways += [(rise, present) for rise in _wrapped(present.value, value) if late or rise <= 2 * self.step]
        if possible := [(rise, old) for rise, old in ways if had_time(old, rise)]:
            rise, start = min(possible, key=lambda way: way[0])  # of two explanations, the one with fewer parts
            if rise:
                self.levels = [Level(value, start.since + rise * pace.least_s)]
                self.step = self.step if late else rise
            else:
                self._start_from(Level(value, start.since))
            return rise
        if 0 < value < present.value and had_time(present, value) and (late or value == 1):
            # It was reset unseen. Should it return to its old level after all, these counts are not taken twice.
            self.levels = [Level(good.value + value, good.since), Level(value, present.since + value * pace.least_s)]
            return value
        self._start_from(Level(value, at))
        return None

    def _start_from(self, level: Level) -> None:
        self.levels = [self.levels[0], *self.levels[1:][2 - _LEVELS_KEPT :], level]

    def add(self, value: int, at: float, pace: PaceLimit, *, retained: bool = False) -> int | None:
        """For a reading that gives the counts since the one before. None if there was no time to make that many."""
        had_s = abs(at - self.levels[-1].since) if self.levels else 0
        if retained or not value:
            self.levels = self.levels or [Level(0, at)]
            return 0
        self.levels, self.changed_at = [Level(0, at)], at
        if value < 0 or (value - max(_INCREMENT_AT_ONCE, self.step)) * pace.least_s > had_s:
            return None
        self.step = value
        return value

    def pulse(self, value: int, at: float, pace: PaceLimit, *, retained: bool = False) -> int:
        """For a signal that rises once for each count. A contact that bounces counts once."""
        was_off = bool(self.levels) and not self.levels[-1].value
        rises = was_off and bool(value) and not retained and abs(at - self.changed_at) >= pace.least_s / 4
        if not self.levels or self.levels[-1].value != bool(value):  # it may yet turn out to be a total that began at 0
            self.levels = [Level(int(bool(value)), at)]
        self.changed_at = at if rises else self.changed_at
        return int(rises)


def _wrapped(before: int, value: int) -> list[int]:
    """The rises that would take a counter past its greatest value, from one reading to a lower one."""
    return [(value - before) % size for size in _WRAPS_AT if -size // 2 <= value < before < size]
