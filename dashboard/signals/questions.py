"""What the signals suggest should be recorded. Nothing is, until a person confirms it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from dashboard.signals.link import Link, SourceKey
from dashboard.signals.pace import task_of
from dashboard.signals.tracker import CYCLES_KEPT, SHORT_S
from dashboard.signals.workplan import Workplan
from solver.domain import NOW, Count, Failure, Repair, Slowdown

FindingKind = Literal["fault", "stopped", "running", "slow", "recovered", "early"]
_BY_URGENCY: tuple[FindingKind, ...] = ("fault", "stopped", "running", "slow", "recovered", "early")
_EARLY_CYCLES = 5


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    source: SourceKey
    began: float  # by the signals; with the kind and the source, it tells one finding from another
    since: float  # the time of its event
    event: Failure | Repair | Slowdown | Count  # yet to be given its time
    cycle_s: float = 0  # measured
    parts: int = 0  # made during a changeover

    @property
    def topic(self) -> str:
        """A stop that was dismissed is not asked about again when it turns into a fault, or back."""
        return "stopped" if self.kind == "fault" else self.kind

    @property
    def name(self) -> str:
        return f"{self.topic} {self.source.machine} {self.source.unit} {self.began:.0f}"


def findings(workplan: Workplan, links: Sequence[Link], now: float, held_until: float) -> list[Finding]:
    """The most urgent first. `held_until` is when the line was last known not to run."""
    if not workplan.acts or not workplan.situation.remaining or workplan.situation.run is None:
        return []
    places = {machine: place for place, machine in enumerate(workplan.performers.values())}
    links = sorted((x for x in links if workplan.machines_behind(x.key)), key=lambda x: places.get(x.key.machine, -1))
    in_use = [link for link in links if link.key.machine in places]
    found = [
        *_stops(workplan, in_use, now, held_until),
        *_repairs(workplan, links, now),
        *_paces(workplan, in_use, now),
        *_early_parts(workplan, in_use, now),
    ]
    dismissed = {link.key: link.checkpoint.dismissed for link in links}
    asked = (finding for finding in found if dismissed[finding.source].get(finding.topic) != finding.began)
    return sorted(asked, key=lambda finding: _BY_URGENCY.index(finding.kind))


def _stopped_since(link: Link, now: float) -> float | None:
    """Since when the machine has stood, bridging short drop-outs. None if it runs or is silent."""
    tracker = link.tracker
    return tracker.standing_since if now - (tracker.silent_since or now) < link.short_s else None


def _in_fault(link: Link, now: float) -> bool:
    """Whether the machine has shown a fault for longer than a short stop."""
    return now - (link.tracker.fault_since or now) >= link.short_s


def _stops(workplan: Workplan, links: Sequence[Link], now: float, held_until: float) -> Iterator[Finding]:
    lasting: list[tuple[Link, float, float]] = []
    for link in links:
        machine, in_fault = link.key.machine, _in_fault(link, now)
        if (began := _stopped_since(link, now)) is None or now - began < link.ask_after_s:
            continue
        if now - (link.tracker.stopped_since or now) < link.short_s:
            continue  # it has just tried to run
        since, patience = max(began, workplan.reported_at.get(machine, 0)), link.ask_after_s
        same_fault = link.tracker.trouble is not None and link.tracker.trouble.kind == "fault"
        if in_fault and not same_fault and (fault_since := link.tracker.fault_since or began) - began > SHORT_S:
            since = max(since, fault_since)
        elif not in_fault:
            if workplan.held or (fed_since := _fed_since(link, began, workplan, links, now)) is None:
                continue
            task = workplan.by_machine.get(machine)
            patience += max(0, workplan.turn_s(machine) - task.cycle_s) if task else 0  # its usual wait for the line
            since = max(since, held_until, fed_since)
        since, worked = workplan.working_time(since, now)
        if worked >= patience:
            lasting.append((link, began, since))
    for link, began, since in lasting:
        machine = link.key.machine
        down = sum(workplan.machines_behind(x.key) for x, _, at in lasting if x.key.machine == machine and at <= since)
        down = min(down, workplan.situation.line.by_id[machine].count)
        if down > _down(workplan, machine):
            kind: FindingKind = "fault" if _in_fault(link, now) else "stopped"
            yield Finding(kind, link.key, began, since, _failure(machine, down))


def _fed_since(link: Link, began: float, workplan: Workplan, links: Sequence[Link], now: float) -> float | None:
    """Since when an idle machine has had no stopped neighbour to wait for. None while it has one.

    Machines in step stop within a cycle of one another. Of those, the one to blame has a fault or comes first.
    """
    since, cycle_s, upstream = 0.0, workplan.line_cycle_s or 0, True
    for other in links:
        if other.key.machine == link.key.machine:
            upstream = False
            continue
        siblings = [x for x in links if x.key.machine == other.key.machine]
        if other.key.unit and any(_stopped_since(x, now) is None for x in siblings):
            continue  # its operation works on
        latest = began + (cycle_s if upstream else -cycle_s)
        stopped = other.tracker.stopped_since
        if stopped is not None and (stopped <= latest or _in_fault(other, now)):
            return None
        if (stop := other.tracker.last_stop) and (stop.since <= latest or stop.kind == "fault"):
            since = max(since, stop.until)
    return since


def _repairs(workplan: Workplan, links: Sequence[Link], now: float) -> Iterator[Finding]:
    for link in links:
        machine, began = link.key.machine, link.tracker.running_since
        if not (down := _down(workplan, machine)) or began is None or began < workplan.reported_at.get(machine, 0) + 1:
            continue
        if now - began < link.short_s or not _is_running(link, now):
            continue
        count = workplan.situation.line.by_id[machine].count
        running = sum(_is_running(x, now) for x in links if x.key.machine == machine)
        if (still_down := max(0, count - running)) < down:
            event = _failure(machine, still_down) if still_down else Repair(type="repair", at=NOW, machine=machine)
            yield Finding("running", link.key, began, began, event)


def _is_running(link: Link, now: float) -> bool:
    tracker = link.tracker
    between_cycles = now - (tracker.stopped_since or now) < link.short_s
    has_worked = tracker.state == "running" or tracker.trouble is None
    return tracker.state not in ("fault", "unknown") and bool(tracker.running_since) and between_cycles and has_worked


def _paces(workplan: Workplan, links: Sequence[Link], now: float) -> Iterator[Finding]:
    """Machines that are slower than planned, or have recovered. The planned bottleneck comes first."""
    off_pace = [(link, task) for link in links if (task := task_of(link, workplan)) and link.checkpoint.off_pace_since]
    for link, task in sorted(off_pace, key=lambda pair: -pair[1].cycle_s):
        began, cycle_s = link.checkpoint.off_pace_since or now, link.checkpoint.own_cycle_s
        if cycle_s is None or now - (link.tracker.silent_since or now) > SHORT_S:
            continue
        if task.setting != link.checkpoint.setting or link.checkpoint.dismissed_cycle_s:
            continue  # the plan has changed since it was judged, or the answer was no
        if link.tracker.cycles[-1].until - began >= link.ask_after_s:
            percent = min(10_000, max(0, round((cycle_s / task.state.cycle_s - 1) * 100)))
            event = Slowdown(type="slowdown", at=NOW, machine=link.key.machine, percent=percent if percent > 2 else 0)
            kind: FindingKind = "slow" if percent > task.slowdown else "recovered"
            yield Finding(kind, link.key, began, began, event, cycle_s)


def _early_parts(workplan: Workplan, links: Sequence[Link], now: float) -> Iterator[Finding]:
    """Parts that come one after another during a changeover, so that it may be over already."""
    began, ends = workplan.trying_out
    tried = [link for link in links if link.checkpoint.test_pieces and link.checkpoint.test_pieces_since == began]
    for link in tried:
        during = (cycle for cycle in link.tracker.cycles if began < cycle.until - cycle.seconds and cycle.until <= ends)
        at_pace = sum(cycle.seconds <= 1.5 * link.pace.usual_s for cycle in during)
        if at_pace >= _EARLY_CYCLES or link.checkpoint.test_pieces > CYCLES_KEPT:
            parts = sum(each.checkpoint.test_pieces for each in tried)
            count = Count(type="count", at=NOW, produced=workplan.situation.produced + parts, confirmed=True)
            yield Finding("early", link.key, began, now, count, parts=parts)
            return


def _down(workplan: Workplan, machine: str) -> int:
    return workplan.situation.line.by_id[machine].count - workplan.situation.working(machine)


def _failure(machine: str, down: int) -> Failure:
    return Failure(type="failure", at=NOW, machine=machine, down=down)
