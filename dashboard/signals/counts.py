"""The last operation's parts as counts in the log: each part once, on top of whatever a person has typed."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from dashboard.service import LineLog, LoggedEvent, Snapshot
from dashboard.signals.link import Link
from dashboard.signals.tracker import PartsMade
from dashboard.signals.workplan import Workplan
from solver.domain import Count, Event, Scrap
from solver.language import stock

NOTE = stock("Counted by the machine")  # stored logs know a machine's count by this mark, so it never changes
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
    """The counts that these parts lead to, unless they say nothing new. The machines have counted from `since` on.

    Parts belong to the order that was the present one when they were made, even beyond its quantity.
    """
    log, counts = snapshot.log, []
    produced, known_until = _last_known(log, since)
    parts = _parts_after(made, known_until)
    if last := _order_change(log, made):
        before = last.at - timedelta(seconds=1)
        earlier, its_until = _last_known(log, since, last)
        if unrecorded := _parts_after(made, its_until) - parts:
            if any(each.at == last.at for each in log.recent.standing if each.place < last.place and _is_count(each)):
                parts += unrecorded  # no instant is left for them before the change
            else:
                counts.append(Count(type="count", at=before, produced=earlier + unrecorded, note=NOTE))
    if parts or produced != snapshot.situation.produced:
        counts.append(Count(type="count", at=snapshot.now, produced=produced + parts, note=NOTE))
    return counts


def _parts_after(made: Sequence[PartsMade], when: float) -> int:
    return round(sum(each.parts * _share_after(each, when) for each in made))


def _is_count(standing: LoggedEvent) -> bool:
    return standing.event.type == "count"


def _order_change(log: LineLog, made: Sequence[PartsMade]) -> LoggedEvent | None:
    """The start of the present order, if nothing has been counted since and some of these parts may be older."""
    last = _last_starting_point(log.recent.standing)
    return last if last and not _is_count(last) and any(each.since <= _exact_time(last) for each in made) else None


def _last_known(log: LineLog, since: float, before: LoggedEvent | None = None) -> tuple[int, float]:
    """The good units that the log is sure of, and the time up to which that includes all parts.

    With `before`, the log is read only as far as that event.
    """

    def reaching(at: datetime) -> list[LoggedEvent]:
        return [each for each in log.reaching(at).standing if not before or each.place < before.place]

    def scrapped(after: tuple[datetime, float]) -> int:
        return sum(e.event.units for e in reaching(after[0]) if e.place > after and isinstance(e.event, Scrap))

    began = log.instant(datetime.fromtimestamp(int(since)).astimezone())
    last = _last_starting_point(reaching(log.timeline.situation.now)) or _last_starting_point(reaching(began))
    if last is None or last.at < began:  # before the machines counted there is only the estimate
        return max(0, Snapshot(log, began).situation.produced - scrapped((began, math.inf))), 0.0
    known_until = 0 if is_from_machine(last.event) else _exact_time(last)
    if isinstance(last.event, Count):
        return max(0, last.event.produced - scrapped(last.place)), known_until
    return max(0, Snapshot(log, last.at).situation.produced - scrapped((last.at, math.inf))), known_until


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
