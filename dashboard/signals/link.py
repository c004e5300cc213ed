"""One source: its connection, which mends itself, and all that is remembered of it."""

import logging
import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dashboard.background import Job
from dashboard.errors import Trouble
from dashboard.signals.counter import PaceLimit
from dashboard.signals.settings import MOST_STATE_VALUES, Source
from dashboard.signals.sources import protocol
from dashboard.signals.sources.common import Observation, Signal, explained, number
from dashboard.signals.tracker import SHORT_S, CountingRules, PartsMade, Tracker
from solver import wording
from solver.domain import Line
from solver.errors import CaseError
from solver.language import shown, tr

RETRY_S = (0.5, 1, 2, 2, 2, 5)  # and the last from then on
_STEADY_S = 30  # a connection that breaks sooner is not tried again any faster for having worked
_logger = logging.getLogger("taktboard.signals")


class SourceKey(NamedTuple):
    line: str
    machine: str
    unit: int = 0  # one of an operation's parallel machines, from 1; 0 is the operation as a whole

    def label(self, line: Line, longest: int = 200) -> str:
        """What people call its machine."""
        name = wording.shortened(line.label(self.machine), longest)
        # Translators: one of several machines that work side by side, such as "Lathe #2".
        return tr("{machine} #{number}", machine=name, number=self.unit) if self.unit else name


class Measured(NamedTuple):
    """A state's figures over its last cycles."""

    cycle_s: float
    power_kw: float | None
    cycles: int


class Least(NamedTuple):
    """The least that a state has shown, of running and of standing between two parts."""

    running_s: float
    standing_s: float


@dataclass
class SourceMemory:
    """What outlasts a restart."""

    tracker: Tracker = field(default_factory=Tracker)
    bookmark: dict[str, Any] = field(default_factory=dict)
    counting_since: float | None = None  # since when its parts count toward the order
    has_counted: bool = False  # whether it has ever seen a part
    batch: str = ""  # names the parts below to the log, which takes a batch once
    batch_parts: list[PartsMade] = field(default_factory=list)
    setting: str = ""  # the state that the plan has the machine in
    setting_since: float = 0
    measured: dict[str, Measured] = field(default_factory=dict)  # by setting
    least: dict[str, Least] = field(default_factory=dict)  # likewise
    off_pace_since: float | None = None
    own_cycle_s: float | None = None  # while it is off its pace
    dismissed: dict[str, float] = field(default_factory=dict)  # for each kind of question, when its cause began
    dismissed_cycle_s: float | None = None  # what it took when a question about its pace was dismissed
    counts_are_parts: bool = False  # as their pace has shown
    doubted: bool = False
    # Entries of the log that are withdrawn if the counter turns out wrong: all counts until their pace is shown, and
    # those since the last part that only held the order still while the machine ran.
    unproven_entries: list[int] = field(default_factory=list)
    holding_entries: list[int] = field(default_factory=list)
    test_pieces: int = 0  # of the changeover that began at the time below
    test_pieces_since: float = 0


class Link:
    """Its thread writes to the checkpoint, so hold `lock` while using that."""

    def __init__(
        self,
        key: SourceKey,
        source: Source,
        checkpoint: SourceMemory,
        pace: PaceLimit,
        clock: Callable[[], float],
        with_identity: Callable[[Source], Source],
    ) -> None:
        self._with_identity = with_identity
        self.key, self.source, self.checkpoint, self.pace, self._clock = key, source, checkpoint, pace, clock
        self.lock, self.stopping = threading.RLock(), threading.Event()
        self.connected, self._problem, self.unsaved = False, "", False
        self.values: dict[Signal, str | None] = {}  # the last of each, as the machine gave it
        self.state_values: list[str] = []  # all that it has given as its state
        self.read_at, self._quiet, self._holds_an_old_count = clock(), False, False
        self._failures = 0  # in a row
        self._job = Job(f"the source of {key.machine!r} on {key.line}", self._follow, self.stopping, self._pause)
        self.tracker.lose()

    @property
    def problem(self) -> str:
        """Why it is not connected. Each attempt words that anew, and a problem that ends the attempts is `stock`."""
        return shown(self._problem)

    @property
    def tracker(self) -> Tracker:
        return self.checkpoint.tracker

    @property
    def bookmark(self) -> dict[str, Any]:
        return self.checkpoint.bookmark

    @property
    def ask_after_s(self) -> float:
        return self.source.ask_after_min * 60

    @property
    def short_s(self) -> float:
        """A stop below this is part of ordinary running."""
        return min(SHORT_S, self.ask_after_s)

    @property
    def parts_a_step(self) -> int:
        return self.tracker.counter.step * self.source.parts_per_count

    @property
    def counts_now(self) -> bool:
        """Whether a part that is finished now would be seen."""
        tracker = self.tracker
        return self.connected and (tracker.state != "unknown" if self.source.count_cycles else tracker.counter_live)

    def start(self) -> None:
        self._job.start()

    def stop(self) -> None:
        """Once this returns, no reading is taken any more."""
        with self.lock:
            self.stopping.set()

    def join(self, seconds: float) -> None:
        self._job.join(seconds)

    def take(
        self,
        readings: Sequence[Observation],
        bookmark: dict[str, Any] | None = None,
        *,
        unbroken: bool = False,
        more: bool = False,
    ) -> None:
        with self.lock:
            if self.stopping.is_set():
                return
            now, tracker, source = self._clock(), self.tracker, self.source
            rules = CountingRules(
                self.pace,
                source.program,
                source.count_cycles,
                self.short_s,
                source.count_kind,
                source.count_hex,
                source.parts_per_count,
                self.checkpoint.counts_are_parts,
            )
            if not self.connected:
                _logger.info("The source of %r on %s is connected.", self.key.machine, self.key.line)
                self.connected, self._problem, self.read_at = True, "", now
                self._holds_an_old_count = source.kind == "opcua" and source.count_kind == "increments"
                if unbroken:
                    tracker.resume()
            if source.count_kind == "increments" and not (
                tracker.counter_live or tracker.counter_unavailable or self._quiet
            ):
                tracker.read_count("0", None, now, rules)  # it speaks only when it has made something
            if readings and (not source.has_state or (self._quiet and tracker.reported != "unknown")):
                tracker.end_silence(now, rules)
            before = tracker.parts, tracker.reported, [level.value for level in tracker.counter.levels]
            for reading in readings:
                self._read(reading, now, rules)
            if readings:
                self.read_at, self._quiet = now, False
                self.unsaved |= before != (tracker.parts, tracker.reported, [x.value for x in tracker.counter.levels])
            if bookmark is not None:
                self.unsaved |= source.kind == "mqtt" and bookmark != self.bookmark
                self.checkpoint.bookmark = bookmark
            if not more:
                tracker.heard(now)

    def start_afresh(self) -> None:
        with self.lock:
            if not self.stopping.is_set():
                self.tracker.lose()
                self.checkpoint.bookmark = {}

    def expect_messages(self, within_s: float) -> None:
        """Marks an MQTT source as silent if a running machine has sent nothing for this long."""
        with self.lock:
            tracker = self.tracker
            should_send = self.source.count and (tracker.state == "running" or not self.source.has_state)
            if self.source.kind == "mqtt" and should_send and self._clock() - self.read_at > within_s:
                tracker.silent_since, tracker.counter_lost = tracker.silent_since or self.read_at, True
                self._quiet = True

    def count_toward_order(self, counts: bool) -> None:
        """Keeps its parts for the log from now on, or lets them go."""
        checkpoint, made = self.checkpoint, self.tracker.made
        checkpoint.has_counted |= bool(made)
        if not counts:
            checkpoint.counting_since, checkpoint.batch, checkpoint.batch_parts, self.tracker.made = None, "", [], []
        elif (checkpoint.counting_since or math.inf) > self._clock() and (made or self.counts_now):
            # It has not counted yet, or our clock has been put back since.
            checkpoint.counting_since, self.unsaved = made[0].since if made else self._clock(), True
        elif checkpoint.counting_since and checkpoint.counting_since < self.tracker.missed_until:
            checkpoint.counting_since, self.unsaved = self.tracker.missed_until, True  # the estimate stands until then

    def set_test_pieces_aside(self, since: float, until: float) -> None:
        """Parts that were finished in this time are no output."""
        memory, made = self.checkpoint, self.tracker.made
        if tried := [each for each in made if since < each.until <= until]:
            before = memory.test_pieces if memory.test_pieces_since == since else 0
            memory.test_pieces, memory.test_pieces_since = before + sum(each.parts for each in tried), since
            self.tracker.made = [each for each in made if each not in tried]

    def _read(self, reading: Observation, now: float, rules: CountingRules) -> None:
        signal, value, at, retained, increment = reading
        # On each connection, an OPC UA server first repeats the value that it holds.
        retained = retained or (signal == "count" and self._holds_an_old_count)
        self._holds_an_old_count &= signal != "count"
        self.values[signal] = value
        if signal == "count":
            self.tracker.read_count(value, at, now, rules, retained=retained, increment=increment)
        elif signal == "state":
            if value and value not in self.state_values and len(self.state_values) < MOST_STATE_VALUES:
                self.state_values.append(value)
            self.tracker.read_state(self.source.meaning(value) if value else "unknown", at, now, rules)
        elif signal == "power":
            power = number(value)
            in_watts = self.source.power_unit == "W" and self.source.kind != "mtconnect"
            self.tracker.read_power(power and power / (1000 if in_watts else 1), at, now)
        elif value:  # a machine keeps its program over a drop-out
            self.tracker.read_program(value)

    def _follow(self) -> None:
        """One connection, for as long as it lasts."""
        began = time.monotonic()
        try:
            protocol(self.source.kind).follow(self._with_identity(self.source), self)
        except BaseException as error:  # whatever a server does, the next attempt may work
            self.lose(str(error) if isinstance(error, CaseError | Trouble) else explained(error))
        self._failures = 1 if time.monotonic() - began > _STEADY_S else self._failures + 1

    def _pause(self) -> float:
        return RETRY_S[min(self._failures, len(RETRY_S)) - 1] if self._failures else 0

    def lose(self, problem: str) -> None:
        with self.lock:
            if self.stopping.is_set():
                return
            if problem != self._problem:
                _logger.warning("The source of %r on %s is silent. %s", self.key.machine, self.key.line, problem)
            self.connected, self._problem, self._quiet = False, problem, False
            self.tracker.lose()
