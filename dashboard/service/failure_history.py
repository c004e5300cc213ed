"""The failures in a line's log, each from its first report to its repair."""

from dataclasses import dataclass, replace
from datetime import datetime

from dashboard.service.line_log import LineLog
from solver.domain import Failure, Repair


@dataclass(frozen=True)
class Outage:
    machine: str
    since: datetime
    until: datetime | None  # None while it lasts
    reason: str
    last_report: Failure | None  # None if that lies before the part of the log that was read


def outages(log: LineLog, since: datetime, until: datetime) -> list[Outage]:
    """Those that overlap this time, in the order of their start."""
    span, ended = log.reaching(since), []
    lasting = {
        name: Outage(name, span.origin.situation.now, None, condition.reason, None)
        for name, condition in (span.origin.situation.conditions.items() if span.origin else ())
        if span.origin and (condition.down or condition.failed)
    }
    for at, _, event in span.standing:
        if isinstance(event, Failure):
            known = lasting.get(event.machine) or Outage(event.machine, at, None, "", None)
            lasting[event.machine] = replace(known, reason=event.reason or known.reason, last_report=event)
        elif isinstance(event, Repair) and event.machine in lasting:
            ended.append(replace(lasting.pop(event.machine), until=at))
        elif event.type == "line" and event.line:
            ended += [replace(lasting.pop(name), until=at) for name in list(lasting) if name not in event.line.by_id]
    found = [
        *(outage for outage in ended if outage.until and outage.until > max(since, outage.since)),
        *lasting.values(),
    ]
    return sorted((outage for outage in found if outage.since <= until), key=lambda outage: outage.since)
