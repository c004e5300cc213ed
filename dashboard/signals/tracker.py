"""One machine's readings as parts, cycles and stops. It has no clock of its own, and all of it can be stored."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from statistics import median
from typing import Literal, NamedTuple

from dashboard.signals.count_text import CountText
from dashboard.signals.counter import Counter, Level, PaceLimit

# "paused" is a halt in mid-cycle. It is shown as idle, but completes no cycle.
MachineStatus = Literal["running", "idle", "paused", "fault", "unknown"]
CountKind = Literal["auto", "total", "increments", "pulses"]
StopKind = Literal["idle", "fault", "silent"]

SHORT_S = 60.0  # a stop or a drop-out below this is part of ordinary running
CYCLES_KEPT = 30
_CYCLES_SHOWN, _RISES_KEPT = 9, 8
_JOG_S = 20.0  # a run this short is no work, if the counter does not move


class CountingRules(NamedTuple):
    pace: PaceLimit
    program: str = ""  # a pattern; only parts finished under a matching program count
    count_cycles: bool = False  # in place of a counter
    short_s: float = SHORT_S
    kind: CountKind = "auto"
    is_hex: bool = False
    parts_per_count: int = 1
    proven: bool = False  # the counts have shown that they come at the pace of parts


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


class Rise(NamedTuple):
    """Of the counter, by our clock."""

    at: float
    counts: int
    after_s: float | None  # since the rise before; None if the machine stopped in between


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
    trouble: MachineStop | None = None  # the first such stop since it last really worked
    run_began: float | None = None  # while it reports that it runs
    unproven: MachineStop | None = None  # a silence that has ended, and that the counter has not spoken of yet
    unseen_parts: int | None = None  # what the counter has shown for the last drop-out
    missed_until: float = 0  # the end of the last long drop-out of increments or pulses, which no total makes good
    count_text: CountText = field(default_factory=CountText)
    rises: list[Rise] = field(default_factory=list)
    ran_s: float = 0  # since the counter last rose
    misreadings: int = 0  # in a row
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

    @property
    def standing_since(self) -> float | None:
        """Since when it has not worked. Neither a run of seconds nor a drop-out ends that."""
        return self.trouble.since if self.trouble and self.stopped_since is not None else self.stopped_since

    def open_stops(self, now: float) -> list[MachineStop]:
        """The stop and the silence that have not ended yet."""
        heard = now if self.silent_since is None else self.silent_since
        stop = [] if self.stopped_since is None else [MachineStop(self.stopped_since, heard, self._stop_kind)]
        return stop + ([] if self.silent_since is None else [MachineStop(heard, now, "silent")])

    def heard(self, now: float) -> None:
        """All that happened until now has been read."""
        self._move_to(max(self.time, now) if now > self.time - SHORT_S else now)  # our own clock may be put back
        if self.counter_live:
            self.counter_read_at = self.time

    def lose(self) -> None:
        """Nothing is known from the last reading on."""
        if self.silent_since is None and self.time:
            self.silent_since, self.unseen_parts = self.time, None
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
        self,
        text: str | None,
        at: float | None,
        now: float,
        rules: CountingRules,
        *,
        retained: bool = False,
        increment: bool = False,
    ) -> None:
        """`increment` says that the reading is no total, whatever the rules have."""
        when = self._date(at, now)
        if text is not None and not rules.is_hex and (meant := self.count_text.turns_hex(text)) is not None:
            self.counter.levels = [Level(meant, level.since) for level in self.counter.levels[-1:]]
            self.counter_unavailable = False
        if text is None or (value := self.count_text.value(text, as_hex=rules.is_hex)) is None:
            self.counter_unavailable, self.misreadings = True, self.misreadings + (text is not None)
            return
        first, unseen = not self.counter.levels, not self.counter_live
        self.counter_unavailable = self.counter_lost = False
        rise = self._rise(value, at, now, rules._replace(kind="increments") if increment else rules, unseen, retained)
        self.misreadings = self.misreadings + (not first) if rise is None else 0 if rise else self.misreadings
        if not rules.count_cycles:
            if unseen:
                self.stopwatch.part_at = None
            is_total = not increment and (
                rules.kind == "total" or (rules.kind == "auto" and not self.counter.only_on_or_off)
            )
            if unseen and not (is_total or first) and when - self.counter_read_at >= SHORT_S:
                self.missed_until = when
            self._take_rise(rise, when, at or now, rules, unseen=unseen and is_total)
        self.counter_read_at = when

    def _rise(
        self, value: int, at: float | None, now: float, rules: CountingRules, unseen: bool, retained: bool
    ) -> int | None:
        """A counter that has only ever shown 0 and 1 is taken for pulses."""
        counter, pace = self.counter, rules.pace.for_counts_of(rules.parts_per_count)
        counter.only_on_or_off &= value in (0, 1) and all(level.value in (0, 1) for level in counter.levels)
        if rules.kind == "increments":
            return counter.add(value, at or now, pace, retained=retained)
        if rules.kind == "pulses" or (rules.kind == "auto" and counter.only_on_or_off):
            return counter.pulse(value, at or now, pace, retained=retained)
        working = self.reported == "running" or (self.reported == "idle" and self._is_between_cycles(rules))
        return counter.take(
            value, at or now, pace, timed=at is not None, late=unseen, retained=retained, working=working
        )

    def _is_between_cycles(self, rules: CountingRules) -> bool:
        return self.time - (self.stopped_since or self.time) < rules.short_s

    def _take_rise(self, rise: int | None, when: float, at: float, rules: CountingRules, *, unseen: bool) -> None:
        if rise is None:
            self.stopwatch.part_at = None
        if unseen and rise is not None and rules.proven:
            self.unseen_parts = rise * rules.parts_per_count
            self._judge_the_silence(rules)
        if rise:
            last = self.rises[-1].at if self.rises else None
            stopped = not self._is_between_cycles(rules) or (self.last_stop and self.last_stop.until > (last or 0))
            after_s = None if last is None or stopped else when - last
            self.rises, self.ran_s = [*self.rises[1 - _RISES_KEPT :], Rise(when, rise, after_s)], 0
            self._finish(
                PartsMade(self.counter_read_at if unseen else when, when, rise * rules.parts_per_count), at, rules
            )

    def _judge_the_silence(self, rules: CountingRules) -> None:
        """A silence was a stop, as far as the counter shows no parts for it. The machine may have been off."""
        if (silence := self.unproven) is None or self.unseen_parts is None:
            return
        usual_s = rules.pace.usual_s or rules.pace.fastest_s
        stood_s = silence.until - silence.since - self.unseen_parts * usual_s
        self.unproven = self.unseen_parts = None
        if stood_s > max((silence.until - silence.since) / 2, usual_s * rules.parts_per_count * self.counter.step):
            # It takes the silence's place in the store, which knows a stop by its start.
            self.stops.append(MachineStop(silence.since, silence.since + stood_s, "idle"))

    def read_state(self, state: MachineStatus, at: float | None, now: float, rules: CountingRules) -> None:
        when = self._date(at, now)
        self._run_stopwatch(at or now)
        before, self.reported = self.reported, state
        self._follow_the_run(when, rules)
        if state == "unknown":
            if self.silent_since is None:
                self.silent_since, self.unseen_parts = when, None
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
                self._finish(PartsMade(when, when, rules.parts_per_count), at or now, rules)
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
            self.unproven = self.stops[-1]
            self._judge_the_silence(rules)

    def _follow_the_run(self, when: float, rules: CountingRules) -> None:
        """A run of half a cycle ends the trouble. With a counter to ask, it must be more than a jog too."""
        if self.reported == "running":
            self.run_began = self.run_began or when
        elif self.run_began is not None:
            least_s = min(rules.short_s, max(rules.pace.fastest_s / 2, _JOG_S * bool(self.rises)))
            self.trouble = None if when - self.run_began >= least_s else self.trouble
            self.run_began = None

    @property
    def _stop_kind(self) -> StopKind:
        return "fault" if self.had_fault else "idle"

    def _date(self, at: float | None, now: float) -> float:
        """A reading happened between the one before it and now, whatever the machine's clock says."""
        self._move_to(min(now, max(self.time or now, at or now)))
        return self.time

    def _move_to(self, time: float) -> None:
        if self.state == "running" and self.counter_live:
            self.ran_s += max(0, time - self.time)
        self.time = time

    def _end_stop(self, when: float, rules: CountingRules) -> None:
        if self.stopped_since is not None and when - self.stopped_since >= rules.short_s:
            self.last_stop, self.running_since = MachineStop(self.stopped_since, when, self._stop_kind), None
            self.stops.append(self.last_stop)
            self.trouble = self.trouble or self.last_stop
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
        self.trouble = None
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
