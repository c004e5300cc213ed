"""The plant's clock: local times, real instants, and Unix seconds.

With a zone, an instant carries the fixed offset that the plant has at that time. Comparing and subtracting are then
real, which they are not between two datetimes of one ZoneInfo, while its date and time of day read as on the wall.
Without a zone an instant is naive, and the clock never changes.
"""

import math
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from fractions import Fraction
from functools import lru_cache
from zoneinfo import ZoneInfo

from solver.errors import CaseError
from solver.language import tr

_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Clock:
    zone: str | None

    def instant(self, when: datetime) -> datetime:
        """A time without an offset is local, and in the doubled autumn hour the first of the two."""
        if self.zone:
            return self.at(self.seconds(when))
        if when.tzinfo:
            raise CaseError(
                tr(
                    "{when} has an offset, but the calendar has no {key}. "
                    "Give it one, such as {example}, or write the plant's local time.",
                    when=when.isoformat(),
                    key="time_zone",
                    example="Europe/Warsaw",
                )
            )
        return when

    def seconds(self, when: datetime) -> int:
        if when.tzinfo is None and not self.zone:
            return (when - _EPOCH) // _SECOND
        return math.floor((when if when.tzinfo else when.replace(tzinfo=ZoneInfo(self.zone or "UTC"))).timestamp())

    def at(self, seconds: float | Fraction) -> datetime:
        """To the nearest second."""
        utc = _EPOCH + round(seconds) * _SECOND
        if not self.zone:
            return utc
        local = utc.replace(tzinfo=UTC).astimezone(ZoneInfo(self.zone))
        return local.replace(tzinfo=_fixed(local.utcoffset()), fold=0)

    def on(self, day: date, minutes: int) -> int:
        """When the wall clock shows this many minutes from the date's midnight, in seconds."""
        return _local_seconds(self, day, minutes)


_fixed = lru_cache(maxsize=None)(timezone)


@lru_cache(maxsize=16_384)
def _local_seconds(clock: Clock, day: date, minutes: int) -> int:
    return clock.seconds(datetime.combine(day, time()) + timedelta(minutes=minutes))
