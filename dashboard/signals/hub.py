"""All sources of the installation. Once a second it brings what they have read to their lines."""

import logging
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from copy import deepcopy
from functools import partial

from dashboard.background import Job
from dashboard.errors import Conflict, Missing, Trouble
from dashboard.roles import Person
from dashboard.service import LineLog, LineStore, Snapshot, request_of
from dashboard.signals.counter_doubts import counter_doubt, doubt_text, has_shown_its_pace
from dashboard.signals.counts import count_events, counting_links
from dashboard.signals.demo.machines import Simulation
from dashboard.signals.drafts import SourceDrafts
from dashboard.signals.link import Link, SourceKey, SourceMemory
from dashboard.signals.pace import follow_pace, running_time
from dashboard.signals.questions import Finding, findings
from dashboard.signals.settings import AnyServer, Source
from dashboard.signals.sources import protocol
from dashboard.signals.store import SourceStore, Stored
from dashboard.signals.tracker import MachineStop
from dashboard.signals.workplan import Workplan
from dashboard.storage import OPCUA_IDENTITY, Database
from solver import wording
from solver.account import SeenStop
from solver.errors import CaseError, quoted, suggestion
from solver.language import plural, stock, tr

TICK_S = 1.0
COUNT_EVERY_S = 15.0
MOST_SOURCES = 500
_SAVE_CHANGES_S = 5.0
_SAVE_ANYWAY_S = 30.0  # so that after a crash it is known until when a quiet machine was heard
_LEAST_QUIET_S = 120
_MOST_WITHDRAWN = 100
_MACHINES = Person(stock("Machine signals"), "operator")
_SECRET_LOST = stock("Its password or key was encrypted with a key that is gone. Tap Change, and enter it again.")
_logger = logging.getLogger("taktboard.signals")


class Hub:
    """Contacts nothing until `start`."""

    def __init__(self, database: Database, store: LineStore) -> None:
        self._store, self._line_store = SourceStore(database), store
        self.drafts = SourceDrafts(self.now, self.with_identity)
        self.simulation: Simulation | None = None  # of the demo line
        self._lines: dict[str, tuple[Link, ...]] = {}  # replaced whole, so that screens read it without a lock
        self._workplans: dict[str, Workplan] = {}
        self._held_until: dict[str, float] = {}
        self._counted_at: dict[str, float] = {}
        self._epochs: dict[str, str] = {}
        self._saved_at = 0.0
        self._changing, self._closing = threading.RLock(), threading.Event()
        self._job = Job("the machines' signals", self._tick_unless_closed, self._closing, lambda: TICK_S)

    def start(self) -> None:
        with self._changing:
            if not self._job.running:
                self._job.start()
                self.load()

    def close(self) -> None:
        self._closing.set()
        self.drafts.close()
        with self._changing:
            links = self._all()
            for link in links:
                link.stop()
            with suppress(Trouble):  # the counters still show what is not saved
                self._store.save(links)
        if self.simulation:
            self.simulation.stop()
        ends = time.monotonic() + 2
        for link in links:
            link.join(max(0, ends - time.monotonic()))

    def now(self) -> float:
        return self._line_store.wall().timestamp()

    def load(self) -> None:
        """The stored sources, in place of those in hand."""
        with self._changing:
            for link in self._all():
                link.stop()
            self._lines = {}
            for key, source, checkpoint, _, secret_lost in self._store.all():
                self._connect(key, source, checkpoint, secret_lost=secret_lost)

    def links(self, line: str) -> tuple[Link, ...]:
        return self._lines.get(line, ())

    def link(self, key: SourceKey) -> Link | None:
        return next((link for link in self.links(key.line) if link.key == key), None)

    def check(self, key: SourceKey) -> None:
        """Raises unless a source could be set there."""
        line = self._line_store.log(key.line).timeline.situation.line
        machines = line.by_id
        if key.machine not in machines:
            said = tr("The line has no machine {name}.", name=quoted(key.machine))
            raise Missing(wording.sentences(said, suggestion(key.machine, machines)))
        if key.unit > (count := machines[key.machine].count):
            said = tr(
                "{machine} has no machine number {number}. Give a number up to {most}.",
                machine=key.machine,
                number=key.unit,
                most=count,
            )
            raise CaseError(f"unit: {said}")
        units = [x.key.unit for x in self.links(key.line) if x.key.machine == key.machine]
        if any(bool(unit) != bool(key.unit) for unit in units):
            raise Conflict(
                tr(
                    "{machine} has either one source or one for each machine. Remove the other kind first.",
                    machine=line.label(key.machine),
                )
            )

    def set_source(self, key: SourceKey, source: Source, person: Person, *, stored: bool = True) -> Link:
        """Connects a machine. If the counter is the same as before, its count carries on and no part is lost."""
        person.require("supervisor")
        self.check(key)
        protocol(source.kind)
        with self._changing:
            if (old := self.link(key)) is None and len(self._all()) >= MOST_SOURCES:
                raise Conflict(
                    plural(
                        MOST_SOURCES,
                        "There is {count} source, which is the limit. Remove one first.",
                        "There are {count} sources, which is the limit. Remove one first.",
                    )
                )
            checkpoint = SourceMemory()
            if old and old.source.same_counter(source):
                with old.lock:
                    checkpoint = deepcopy(old.checkpoint)
                checkpoint.bookmark, checkpoint.tracker.parts = {}, 0
                if source.parts_per_count != old.source.parts_per_count:
                    checkpoint.tracker.cycles, checkpoint.measured, checkpoint.least = [], {}, {}
            if stored:
                self._store.put(Stored(key, source, checkpoint, person.name))
                _logger.info("%r set the source of %r on %s.", person.name, key.machine, key.line)
            return self._connect(key, source, checkpoint)

    def remove_source(self, key: SourceKey, person: Person) -> None:
        person.require("supervisor")
        with self._changing:
            if (link := self.link(key)) is None:
                raise Missing(tr("{machine} has no source.", machine=quoted(key.machine)))
            self._store.delete(key)
            link.stop()
            self._lines = self._lines | {key.line: tuple(x for x in self.links(key.line) if x is not link)}
            _logger.info("%r removed the source of %r on %s.", person.name, key.machine, key.line)

    def with_identity(self, server: AnyServer) -> AnyServer:
        """An OPC UA server that signs or encrypts wants a certificate. Unless one is given, it gets Taktboard's own."""
        if server.kind != "opcua" or not server.encrypted or server.client_certificate:
            return server
        protocol("opcua")
        from dashboard.signals.sources.opcua import new_identity

        return server.model_copy(update=self._store.secret(OPCUA_IDENTITY, new_identity))

    def workplan(self, log: LineLog) -> Workplan:
        now, known = self._line_store.now(log), self._workplans.get(log.key)
        if known is None or known.log.head != log.head or abs((now - known.snapshot.now).total_seconds()) >= 10:
            known = self._workplans[log.key] = Workplan(Snapshot(log, now))
        return known

    def findings(self, log: LineLog) -> list[Finding]:
        if not (links := self.links(log.key)):
            return []
        with _locked(links):
            return findings(self.workplan(log), links, self.now(), self._held_until.get(log.key, 0))

    def warnings(self, log: LineLog) -> list[str]:
        """About the counters that would count toward the order. There are none while the line is known to stand."""
        if not (links := self.links(log.key)) or self.workplan(log).held:
            return []
        with _locked(links):
            workplan = self.workplan(log)
            doubts = filter(None, map(counter_doubt, counting_links(workplan, links)))
            return [doubt_text(doubt, workplan.situation) for doubt in doubts]

    def test_pieces(self, log: LineLog) -> int:
        """The parts of the present order's changeover, which are not counted."""
        if not (links := self.links(log.key)):
            return 0
        began, ends = self.workplan(log).trying_out
        return sum(x.checkpoint.test_pieces for x in links if x.checkpoint.test_pieces_since == began < ends)

    def dismiss(self, finding: Finding) -> None:
        with self._changing:
            if link := self.link(finding.source):
                with link.lock:
                    link.checkpoint.dismissed = link.checkpoint.dismissed | {finding.topic: finding.began}
                    link.checkpoint.dismissed_cycle_s = finding.cycle_s or link.checkpoint.dismissed_cycle_s
                self._store.save([link])

    def stops(self, line: str, since: float, until: float) -> list[tuple[SourceKey, MachineStop]]:
        """Those that overlap this time, with the ones that still last."""
        now, found = self.now(), dict[tuple[SourceKey, int], MachineStop]()
        found |= {(key, int(stop.since)): stop for key, stop in self._store.stops(line, since, until)}
        for link in self.links(line):
            with link.lock:
                lasting = (stop for stop in link.tracker.open_stops(now) if stop.until - stop.since >= link.short_s)
                found |= {(link.key, round(stop.since)): stop for stop in [*link.tracker.stops, *lasting]}
        return [(key, stop) for (key, _), stop in sorted(found.items()) if stop.until > since and stop.since < until]

    def seen_stops(self, log: LineLog, since: float, until: float) -> list[SeenStop]:
        """The same for the account. A line with a clock of its own has none."""
        stops = self.stops(log.key, since, until) if log.clock == "real" else []
        return [SeenStop(key.machine, key.unit, *stop) for key, stop in stops]

    def tick(self) -> None:
        self.drafts.tidy()
        with self._changing:
            heads, now = self._line_store.logs.heads(), self.now()
            if any(self._epochs.get(line, head.epoch) != head.epoch for line, head in heads.items()):
                self.load()  # a backup was restored
            self._epochs = {line: head.epoch for line, head in heads.items()}
            for line, links in self._lines.items():
                try:
                    if links and line in heads:
                        self._follow(self._line_store.at_head(line, heads[line]), links, now)
                except (Trouble, CaseError) as error:  # the parts are kept, and one line does not hold up another
                    _logger.warning("The machines' count on %s is not recorded yet. %s", line, error)
            since_saved = abs(now - self._saved_at)
            if since_saved >= (_SAVE_CHANGES_S if any(link.unsaved for link in self._all()) else _SAVE_ANYWAY_S):
                self._saved_at = now
                self._store.save([link for link in self._all() if link.unsaved or link.connected])

    def _tick_unless_closed(self) -> None:
        with self._changing:
            if not self._closing.is_set():
                self.tick()

    def _all(self) -> list[Link]:
        return [link for links in self._lines.values() for link in links]

    def _connect(self, key: SourceKey, source: Source, checkpoint: SourceMemory, *, secret_lost: bool = False) -> Link:
        if old := self.link(key):
            old.stop()
        pace = self.workplan(self._line_store.log(key.line)).pace(key)
        link = Link(key, source, checkpoint, pace, self.now, self.with_identity)
        links = sorted([*(x for x in self.links(key.line) if x is not old), link], key=lambda x: x.key)
        self._lines = self._lines | {key.line: tuple(links)}
        if secret_lost:  # trying without it could lock the account
            link.lose(_SECRET_LOST)
        elif self._job.running:
            link.start()
        return link

    def _follow(self, log: LineLog, links: Sequence[Link], now: float) -> None:
        workplan = self.workplan(log)
        if workplan.held:
            self._held_until[log.key] = now
        counting = counting_links(workplan, links)
        with _locked(links):
            running = {link.key.machine: seconds for link in links if (seconds := running_time(link, workplan))}
            for link in links:
                link.pace = workplan.pace(link.key)
                link.expect_messages(max(_LEAST_QUIET_S, 5 * workplan.slowest_s(link.key.machine) * link.parts_a_step))
            withdrawn = [number for link in links for number in _follow_the_counter(link)]
            believed = not any(link.checkpoint.doubted for link in counting)
            for link in links:
                follow_pace(link, workplan, now, running)
                link.count_toward_order(believed and link in counting)
                link.set_test_pieces_aside(*workplan.trying_out)
        if withdrawn := [
            number for number in withdrawn if log.first_live <= number <= log.head.number and number not in log.undone
        ]:
            self._line_store.undo(log.key, withdrawn, _MACHINES)
        elif counting and believed and abs(now - self._counted_at.get(log.key, 0)) >= COUNT_EVERY_S:
            self._count(log, counting, now)

    def _count(self, log: LineLog, links: Sequence[Link], now: float) -> None:
        """A batch of parts is stored, then recorded, then forgotten. After a crash in between, the log knows it."""
        with _locked(links):
            if not any(link.checkpoint.has_counted for link in links):
                return  # a counter that has never moved would hold the order still
            since = max(link.checkpoint.counting_since or now for link in links)
            batch = next(filter(None, (link.checkpoint.batch for link in links)), "")
            if not batch and any(link.tracker.made for link in links):
                batch = uuid.uuid4().hex
                for link in links:
                    link.checkpoint.batch, link.checkpoint.batch_parts, link.tracker.made = batch, link.tracker.made, []
            made = [each for link in links for each in link.checkpoint.batch_parts]
            if not batch and not all(link.counts_now for link in links):
                return  # in silence the estimate runs on

        events = partial(count_events, made, since)

        counted_before, self._counted_at[log.key] = self._counted_at.get(log.key, 0), now
        if batch:
            self._store.save(links)
            numbers = self._line_store.record(log.key, events, _MACHINES, request_of(_MACHINES, batch, ""))
        elif not (numbers := self._line_store.record(log.key, events, _MACHINES)):
            self._counted_at[log.key] = counted_before
        with _locked(links):
            _note_entries(links, numbers, with_parts=bool(batch))
        for link in links if batch else ():
            with link.lock:
                link.checkpoint.batch, link.checkpoint.batch_parts, link.unsaved = "", [], True


def _note_entries(links: Sequence[Link], numbers: list[int], *, with_parts: bool) -> None:
    for link in links:
        memory, runs = link.checkpoint, link.tracker.state not in ("fault", "unknown")
        if with_parts:
            memory.holding_entries = []
        elif runs and link.tracker.time - (link.tracker.stopped_since or link.tracker.time) < link.short_s:
            memory.holding_entries = [*memory.holding_entries, *numbers][-_MOST_WITHDRAWN:]
        unproven = [] if memory.counts_are_parts else [*memory.unproven_entries, *numbers]
        memory.unproven_entries = unproven[-_MOST_WITHDRAWN:]


def _follow_the_counter(link: Link) -> list[int]:
    """Notes whether the counter is doubted. When a doubt begins, returns the entries of the log that it shows wrong."""
    memory = link.checkpoint
    memory.counts_are_parts = memory.counts_are_parts or has_shown_its_pace(link)
    doubt, doubted_before = counter_doubt(link), memory.doubted
    memory.doubted = doubt is not None
    if doubted_before and not doubt:
        link.tracker.made = []  # the estimate stands for those
    if not doubt or doubted_before:
        return []
    wrong = memory.unproven_entries if doubt.kind == "several" else memory.holding_entries
    memory.unproven_entries, memory.holding_entries, link.unsaved = [], [], True
    return wrong


@contextmanager
def _locked(links: Sequence[Link]) -> Iterator[None]:
    with ExitStack() as stack:
        for link in links:
            stack.enter_context(link.lock)
        yield
