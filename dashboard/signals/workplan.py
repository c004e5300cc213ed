"""What the applied plan asks of each machine. Signals are judged against this."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from dashboard.service import LineLog, Snapshot
from dashboard.signals.counter import PaceLimit
from dashboard.signals.link import SourceKey
from solver.domain import State
from solver.lazy import lazy
from solver.plans import Situation, booked_periods, build_stations, performers

_HELD = ("setup", "changeover", "waiting", "standing", "complete", "not_started")
_NEW_START_S = 3600  # after a pause this long, a machine has its minutes to start up again


@dataclass(frozen=True)
class Task:
    """Of a machine that runs one state of its own table."""

    product: str | None
    state: State
    slowdown: float  # percent

    @property
    def cycle_s(self) -> float:
        return self.state.cycle_s * (1 + self.slowdown / 100)

    @property
    def setting(self) -> str:
        """Names the state as it stands in the table, so that what was measured lapses when the table changes."""
        return repr((self.product, self.state.id, self.state.cycle_s, self.state.power_kw, self.slowdown))


@dataclass(frozen=True)
class Workplan:
    snapshot: Snapshot

    @property
    def log(self) -> LineLog:
        return self.snapshot.log

    @property
    def situation(self) -> Situation:
        return self.snapshot.situation

    @property
    def acts(self) -> bool:
        """Whether this line takes counts and questions from its sources: only on the real clock."""
        return self.log.is_in_the_plant

    @lazy
    def held(self) -> bool:
        """Whether the line is known not to run, so that an idle machine is no news."""
        return self.snapshot.timeline.activity() in _HELD or self.line_cycle_s is None

    @lazy
    def line_cycle_s(self) -> float | None:
        return self.snapshot.timeline.cycle_s

    @lazy
    def performers(self) -> dict[str, str]:
        return performers(self.situation)

    @lazy
    def counter(self) -> str | None:
        """The machine whose parts are finished units. One that also works a second shift would count each twice."""
        run = self.situation.run
        twice = [cover.by for cover in run.structure if cover.mode == "second_shift"] if run else []
        last = list(self.performers.values())[-1:]
        return last[0] if last and last[0] not in twice else None

    @lazy
    def by_machine(self) -> dict[str, Task]:
        """Each machine's task, leaving out those that host a cover or have failed."""
        situation, run = self.situation, self.situation.run
        if run is None:
            return {}
        hosts = {cover.by for cover in run.structure if cover.mode != "spare"}
        return {
            name: Task(situation.order.product, state, situation.condition(name).slowdown)
            for station in build_stations(situation, run.structure, run.states)
            if (name := station.machine.id) not in hosts and not situation.condition(name).failed
            for state in station.operations[0].states
        }

    @lazy
    def reported_at(self) -> dict[str, float]:
        """When each machine's condition was last recorded."""
        conditions = ("failure", "repair", "slowdown", "states")
        standing = (each for each in self.log.recent.standing if each.event.type in conditions)
        return {getattr(each.event, "machine", ""): each.at.timestamp() for each in standing}

    @lazy
    def trying_out(self) -> tuple[float, float]:
        """From when to when parts are test pieces: the present order's changeover, until someone counts units in it."""
        timeline, left_s = self.snapshot.timeline, float(self.situation.changeover_left_s)
        since = timeline.ledger.since
        spells = [s for s in timeline.ledger.spells if s.activity == "changeover" and s.start >= since]
        if any(spell.units for spell in spells):
            return since, since
        return since, timeline.second + left_s if left_s else max((spell.end for spell in spells), default=since)

    def machines_behind(self, key: SourceKey) -> int:
        """How many machines this source speaks for. 0 if the line no longer has them."""
        machine = self.situation.line.by_id.get(key.machine)
        return 0 if machine is None or key.unit > machine.count else 1 if key.unit else machine.count

    def pace(self, key: SourceKey) -> PaceLimit:
        tables = self._tables(key.machine)
        machines = max(1, self.machines_behind(key))
        usual_s = self.turn_s(key.machine) / machines if key.machine in self.performers.values() else 0
        return PaceLimit(min((state.cycle_s for state in tables), default=1), machines, usual_s)

    def slowest_s(self, machine: str) -> float:
        return max([self.line_cycle_s or 0, *(state.cycle_s for state in self._tables(machine))])

    def turn_s(self, machine: str) -> float:
        """The time from part to part of one of this operation's machines, at the line's pace."""
        return (self.line_cycle_s or 0) * max(1, self.situation.working(machine))

    def instant(self, seconds: float) -> datetime:
        return self.situation.workdays.clock.at(int(seconds))

    def working_time(self, since: float, until: float) -> tuple[float, float]:
        """When the last stretch of work in this time began, and its working seconds. Breaks do not end a stretch."""
        first, seconds, last = until, 0.0, 0.0
        since = max(since, until - 14 * 86_400)
        for period in booked_periods(self.situation, self.instant(since), self.instant(until)):
            start, end = period.start.timestamp(), period.end.timestamp()
            if start - last > _NEW_START_S:
                first, seconds = start, 0
            seconds, last = seconds + end - start, end
        return first, seconds

    def _tables(self, machine: str) -> Sequence[State]:
        """The machine's present and healthy states, since it may be mended before anyone says so."""
        known = self.situation.product_line.by_id.get(machine) or self.situation.line.by_id.get(machine)
        return [*known.states, *self.situation.table(machine)] if known else []
