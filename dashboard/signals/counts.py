"""The last operation's parts as counts in the log: each part once, on top of whatever a person has typed."""

from collections.abc import Sequence
from datetime import datetime

from dashboard.service import LineLog, LoggedEvent, Snapshot
from dashboard.signals.link import Link
from dashboard.signals.tracker import PartsMade
from dashboard.signals.workplan import Workplan
from solver.domain import Count, Event, Scrap

NOTE = "Counted by the machine"  # stored logs know a machine's count by this mark, so it never changes
_STARTING_POINTS = ("count", "next_order", "switch")


def is_from_machine(event: Event) -> bool:
    return event.type == "count" and event.note == NOTE


def counting_links(workplan: Workplan, links: Sequence[Link]) -> list[Link]:
    """Those whose parts make up the line's output. Of parallel machines it takes all, or their common counter."""
    if not workplan.acts or workplan.counter is None:
        return []
    own = {link.key.unit: link for link in links if link.key.machine == workplan.counter and link.source.has_parts}
    units = range(1, workplan.situation.line.by_id[workplan.counter].count + 1)
    return [own[0]] if 0 in own else [own[unit] for unit in units] if all(unit in own for unit in units) else []


def count_events(made: Sequence[PartsMade], since: float, snapshot: Snapshot) -> list[Count]:
    """The count that these parts lead to, unless it says nothing new. The machines have counted from `since` on."""
    log, now, situation = snapshot.log, snapshot.now, snapshot.situation
    if now < situation.start_at:
        return []
    produced, known_until = _last_known(log, since)
    parts = round(sum(each.parts * _share_after(each, known_until) for each in made))
    count = min(produced + parts, max(produced, situation.order.quantity))  # what follows belongs to no order yet
    news = count != situation.produced or count != produced
    return [Count(type="count", at=now, produced=count, note=NOTE)] if news else []


def _last_known(log: LineLog, since: float) -> tuple[int, float]:
    """The good units that the log is sure of, and the time up to which that includes all parts."""
    began = log.instant(datetime.fromtimestamp(int(since)).astimezone())
    last = _last_starting_point(log.recent.standing) or _last_starting_point(log.reaching(began).standing)
    if last is None or last.at < began:  # before the machines counted there is only the estimate
        timeline, later = log.replay(began, max(began, log.last_event_at or began))
        produced, known_until = timeline.situation.produced, 0.0
    else:
        later = [each.event for each in log.reaching(last.at).standing if each.place > last.place]
        if isinstance(last.event, Count):
            produced = last.event.produced
        else:
            timeline, later = log.replay(last.at, log.last_event_at or last.at)
            produced = timeline.situation.produced
        known_until = 0 if is_from_machine(last.event) else _exact_time(last)
    return max(0, produced - sum(event.units for event in later if isinstance(event, Scrap))), known_until


def _last_starting_point(standing: Sequence[LoggedEvent]) -> LoggedEvent | None:
    return next((each for each in reversed(standing) if each.event.type in _STARTING_POINTS), None)


def _exact_time(standing: LoggedEvent) -> float:
    """The event's time in Unix seconds: when it was recorded, unless it was dated back."""
    at, recorded = standing.at.timestamp(), standing.entry.recorded_at.timestamp()
    return recorded if recorded - at < 2 else at


def _share_after(made: PartsMade, when: float) -> float:
    """The share of these parts made after `when`, taking those made unseen as evenly spread."""
    if made.since >= made.until:
        return float(made.until > when)
    return min(1, max(0, (made.until - when) / (made.until - made.since)))
