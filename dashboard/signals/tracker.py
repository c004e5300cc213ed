"""One machine's readings as parts, cycles and stops. It has no clock of its own, and all of it can be stored."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from statistics import median
from typing import Literal, NamedTuple

from dashboard.signals.counter import Counter, PaceLimit

# "paused" is a halt in mid-cycle. It is shown as idle, but completes no cycle.
MachineStatus = Literal["running", "idle", "paused", "fault", "unknown"]
StopKind = Literal["idle", "fault", "silent"]

SHORT_S = 60.0  # a stop or a drop-out below this is part of ordinary running
CYCLES_KEPT = 30
_CYCLES_SHOWN = 9


class CountingRules(NamedTuple):
    pace: PaceLimit
    program: str = ""  # a pattern; only parts finished under a matching program count
    count_cycles: bool = False  # in place of a counter
    short_s: float = SHORT_S


class MachineStop(NamedTuple):
    since: float
    until: float
    kind: StopKind


class PartsMade(NamedTuple):
    """Parts that were finished somewhere in this time. It is an instant unless they were made unseen."""

    since: float
    until: float
    parts: int


class Cycle(NamedTuple):
    until: float
    seconds: float  # from part to part
    running_s: float  # of that, in the state running; all of it if no state is reported
    power_kw: float | None  # the mean while running


@dataclass
class Stopwatch:
    """What has passed since the last part, by the machine's own clock."""

    read_at: float | None = None
    part_at: float | None = None  # None if the cycle in hand was not seen whole, or was broken off
    running_s: float = 0
    stopped_s: float = 0
    metered_s: float = 0
    kilojoules: float = 0


@dataclass
class Tracker:
    """Each reading comes with `at`, by the machine's clock if it gives one, and `now`, by ours.

    Parts and cycles are judged by the machine's clock. Whatever is shown or recorded is dated by ours.
    """

    counter: Counter = field(default_factory=Counter)
    stopwatch: Stopwatch = field(default_factory=Stopwatch)
    parts: int = 0
    reported: MachineStatus = "unknown"
    program: str = ""
    power_kw: float | None = None
    time: float = 0  # up to when the readings are complete
    counter_read_at: float = 0
    counter_unavailable: bool = False  # says the machine
    counter_lost: bool = False  # with the connection, and not read since
    silent_since: float | None = None
    stopped_since: float | None = None
    fault_since: float | None = None
    had_fault: bool = False  # during the present stop
    running_since: float | None = None
    last_stop: MachineStop | None = None  # the last one that was not short
    cycles: list[Cycle] = field(default_factory=list)
    made: list[PartsMade] = field(default_factory=list)  # until someone takes them
    stops: list[MachineStop] = field(default_factory=list)  # likewise

    @property
    def state(self) -> MachineStatus:
        return self.reported if self.silent_since is None else "unknown"

    @property
    def counter_live(self) -> bool:
        return bool(self.counter.levels) and not (self.counter_unavailable or self.counter_lost)

    @property
    def cycle_s(self) -> float | None:
        return median(cycle.seconds for cycle in self.cycles[-_CYCLES_SHOWN:]) if self.cycles else None

    def open_stops(self, now: float) -> list[MachineStop]:
        """The stop and the silence that have not ended yet."""
        heard = now if self.silent_since is None else self.silent_since
        stop = [] if self.stopped_since is None else [MachineStop(self.stopped_since, heard, self._stop_kind)]
        return stop + ([] if self.silent_since is None else [MachineStop(heard, now, "silent")])

    def heard(self, now: float) -> None:
        """All that happened until now has been read."""
        self.time = max(self.time, now) if now > self.time - SHORT_S else now  # our own clock may be put back
        if self.counter_live:
            self.counter_read_at = self.time

    def lose(self) -> None:
        """Nothing is known from the last reading on."""
        if self.silent_since is None and self.time:
            self.silent_since = self.time
        self.counter_lost = True
        self.stopwatch.part_at = self.stopwatch.read_at = None

    def resume(self) -> None:
        """The readings go on just where they were lost."""
        self.counter_lost = False
        if self.reported != "unknown":
            self.silent_since = None

    def read_program(self, name: str) -> None:
        self.program = name

    def read_power(self, power_kw: float | None, at: float | None, now: float) -> None:
        self._run_stopwatch(at or now)
        self.power_kw = power_kw

    def read_count(
        self, value: int | None, at: float | None, now: float, rules: CountingRules, *, retained: bool = False
    ) -> None:
        when = self._date(at, now)
        if value is None:
            self.counter_unavailable = True
            return
        unseen, self.counter_unavailable, self.counter_lost = not self.counter_live, False, False
        rise = self.counter.take(value, at or now, rules.pace, timed=at is not None, late=unseen, retained=retained)
        if (rise is None or unseen) and not rules.count_cycles:
            self.stopwatch.part_at = None
        if rise and not rules.count_cycles:
            self._finish(PartsMade(self.counter_read_at if unseen else when, when, rise), at or now, rules)
        self.counter_read_at = when

    def read_state(self, state: MachineStatus, at: float | None, now: float, rules: CountingRules) -> None:
        when = self._date(at, now)
        self._run_stopwatch(at or now)
        before, self.reported = self.reported, state
        if state == "unknown":
            self.silent_since = when if self.silent_since is None else self.silent_since
            if rules.count_cycles:
                self.stopwatch.part_at = None
            return
        if self.silent_since is not None:
            self.end_silence(when, rules)
        self.fault_since = (self.fault_since or when) if state == "fault" else None
        if state == "running":
            self._end_stop(when, rules)
            self.running_since = self.running_since or when
            return
        if rules.count_cycles and (before, state) == ("running", "idle"):
            if self.stopwatch.running_s >= rules.pace.fastest_s / 2:
                self._finish(PartsMade(when, when, 1), at or now, rules)
            self.stopwatch.running_s = 0
        self.stopped_since = self.stopped_since or when
        if state == "fault":
            self.had_fault, self.stopwatch.part_at, self.running_since = True, None, None

    def end_silence(self, when: float, rules: CountingRules) -> None:
        """A stop carries on over a drop-out, but not over a longer silence."""
        since, self.silent_since = self.silent_since, None
        if since is not None and when - since >= SHORT_S:
            self._end_stop(since, rules)
            self.stops.append(MachineStop(since, when, "silent"))
            self.running_since = self.fault_since = None

    @property
    def _stop_kind(self) -> StopKind:
        return "fault" if self.had_fault else "idle"

    def _date(self, at: float | None, now: float) -> float:
        """A reading happened between the one before it and now, whatever the machine's clock says."""
        self.time = min(now, max(self.time or now, at or now))
        return self.time

    def _end_stop(self, when: float, rules: CountingRules) -> None:
        if self.stopped_since is not None and when - self.stopped_since >= rules.short_s:
            self.last_stop, self.running_since = MachineStop(self.stopped_since, when, self._stop_kind), None
            self.stops.append(self.last_stop)
        self.stopped_since, self.had_fault = None, False

    def _run_stopwatch(self, at: float) -> None:
        watch = self.stopwatch
        passed, watch.read_at = max(0, at - (watch.read_at or at)), at
        if self.state not in ("running", "unknown"):
            watch.stopped_s += passed
        elif self.silent_since is None:
            watch.running_s += passed
            if self.power_kw is not None:
                watch.metered_s += passed
                watch.kilojoules += passed * self.power_kw

    def _finish(self, made: PartsMade, at: float, rules: CountingRules) -> None:
        self._run_stopwatch(at)
        watch, seen = self.stopwatch, made.since == made.until
        counts = not rules.program or fnmatchcase(self.program.lower(), rules.program.lower())
        self.stopwatch = Stopwatch(at, at if counts and seen else None)
        if self.stopped_since is not None and seen:  # whatever it reports, a machine that makes parts has not stopped
            self.stopped_since = made.until
        if not counts:
            return
        self.parts += made.parts
        self.made.append(made)
        if watch.part_at is not None and at > watch.part_at and watch.stopped_s <= max(SHORT_S, watch.running_s):
            seconds = at - watch.part_at
            power = watch.kilojoules / watch.metered_s if watch.metered_s else None
            cycle = Cycle(made.until, seconds / made.parts, max(0, seconds - watch.stopped_s) / made.parts, power)
            self.cycles = [*self.cycles[1 - CYCLES_KEPT :], cycle]
