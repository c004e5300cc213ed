"""The server's clock, and mending the times that it got wrong."""

import logging
from datetime import datetime
from zoneinfo import ZoneInfo

import tzlocal

from dashboard.storage import Entry
from solver.domain import Event
from solver.worktime import Workdays


def wall_clock() -> datetime:
    return datetime.now().astimezone()


def server_zone() -> str:
    try:
        return ZoneInfo(tzlocal.get_localzone_name() or "").key
    except (LookupError, ValueError):
        logging.getLogger(__name__).warning(
            "This computer does not name its time zone, so lines without one use UTC. Set TZ, like TZ=Europe/Warsaw."
        )
        return "UTC"


def rewound(entries: list[Entry], events: list[Event], rewind: Entry, workdays: Workdays) -> list[Event]:
    """Events that lay ahead of the clock at the rewind happened when they were recorded, and in that order.

    One that was recorded under the wrong clock takes the time of the next, or that of the rewind.
    """
    latest = to = workdays.instant(datetime.fromisoformat(rewind.body["to"]))
    mended = list(events)
    for index, (entry, event) in reversed(list(enumerate(zip(entries, events, strict=True)))):
        if entry.number < rewind.number and workdays.instant(event.at) > to:
            latest = min(latest, workdays.instant(entry.recorded_at.replace(microsecond=0).astimezone()))
            mended[index] = event.model_copy(update={"at": latest})
    return mended


def with_second_hour(entries: list[Entry], events: list[Event], zone: str) -> list[Event]:
    """Times stored without an offset, in the hour that autumn doubles, mean its first pass.

    Where the times of recording show that the clock had gone back already, they mean the second.
    """
    mended, local, latest = list(events), ZoneInfo(zone), datetime.min
    for index, (entry, event) in enumerate(zip(entries, events, strict=True)):
        gone_back, latest = entry.recorded_at < latest, max(latest, entry.recorded_at)
        if gone_back and isinstance(event.at, datetime) and not event.at.tzinfo and event.at.date() == latest.date():
            times = [when.replace(tzinfo=local, fold=1, microsecond=0) for when in (event.at, entry.recorded_at)]
            if all(when.utcoffset() != when.replace(fold=0).utcoffset() for when in times):
                mended[index] = event.model_copy(update={"at": datetime.fromisoformat(min(times).isoformat())})
    return mended
