"""The base model and the field types that all case data shares."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Annotated, Any

from annotated_types import GroupedMetadata
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from solver import wording
from solver.errors import quoted
from solver.language import plural, tr
from solver.limits import MAX_KEYS, MAX_MACHINES

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?")
_ENOUGH_PROBLEMS = 200

NOW = date.max  # the `at` of an event that happens when it is recorded; no file can give it


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _few_keys(cls, data: Any) -> Any:
        if isinstance(data, dict) and len(data) > MAX_KEYS:
            raise ValueError(
                plural(
                    len(data),
                    "has {count} key, far more than are known. Remove the unknown ones",
                    "has {count} keys, far more than are known. Remove the unknown ones",
                )
            )
        return data


@dataclass(frozen=True)
class AtMost(GroupedMetadata):
    """Bounds a list or map before its entries are looked at, and stops looking once there is enough to report.

    Every list and map of a case carries one, so that refusing bad input takes little memory however wide it is.
    """

    limit: int
    what: str

    def __iter__(self) -> Iterator[object]:
        yield Field(max_length=self.limit, fail_fast=True)
        yield WrapValidator(self._validate)

    def _validate(self, entries: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(entries, list | tuple | dict) and len(entries) > self.limit:
            raise ValueError(
                plural(
                    self.limit,
                    "{given} is over the limit of {count} entry. Give fewer",
                    "{given} is over the limit of {count} entries. Give fewer",
                    given=wording.whole(len(entries)),
                )
            )
        try:
            return validate(entries)
        except ValidationError:
            if problems := _problems_of_each(entries, validate):
                raise ValidationError.from_exception_data(self.what, problems) from None
            raise


def _problems_of_each(entries: Any, validate: ValidatorFunctionWrapHandler) -> list[Any]:
    singles: Iterable[tuple[Any, Any]] = ()
    if isinstance(entries, dict):
        singles = ((key, {key: value}) for key, value in entries.items())
    elif isinstance(entries, list | tuple):
        singles = ((index, [entry]) for index, entry in enumerate(entries))
    problems: list[Any] = []
    for place, single in singles:
        try:
            validate(single)
        except ValidationError as error:
            found = [problem for problem in error.errors(include_url=False) if problem["loc"]]
            problems += [{**problem, "loc": (place, *problem["loc"][1:])} for problem in found]
        if len(problems) >= _ENOUGH_PROBLEMS:
            break
    return problems


def _printable(text: str) -> str:
    if _CONTROL.search(text):
        raise ValueError(tr("holds a control character. Remove it"))
    return text.replace("\r\n", "\n").replace("\r", "\n").strip()


def _identifier(text: str) -> str:
    if not text or text != text.strip() or "\n" in text or "\r" in text:
        raise ValueError(
            tr("{text} is no id. Write it on one line, not empty, with no space at either end", text=quoted(text))
        )
    return text


def _moment(value: object) -> date:
    if value is NOW:
        return NOW
    if isinstance(value, str) and (_DATE.fullmatch(value) or _DATE_AND_TIME.fullmatch(value)):
        try:
            value = date.fromisoformat(value) if len(value) == 10 else datetime.fromisoformat(value)
        except ValueError:
            raise ValueError(
                tr("{text} is not in the calendar. Check the month, day and time", text=quoted(value))
            ) from None
    if not isinstance(value, date):
        raise ValueError(
            tr(
                "{text} is no date. Write it like {date}, or like {with_time} or {with_offset} where a time is allowed",
                text=quoted(value),
                with_offset="2025-06-12T14:30+02:00",
                with_time="2025-06-12T14:30",
                date="2025-06-12",
            )
        )
    if not 1970 <= value.year <= 2200:
        raise ValueError(tr("the year {year} is out of range. Use a year from 1970 to 2200", year=value.year))
    return value.replace(microsecond=0) if isinstance(value, datetime) else value


def date_of(when: date) -> date:
    """The date as it is written, without any time of day."""
    return when.date() if isinstance(when, datetime) else when


def lies_before(first: date, second: date) -> bool:
    """Whether `first` is clearly before `second`. Without a calendar, a time and a date compare by date."""
    if isinstance(first, datetime) and isinstance(second, datetime):
        alike = (first.tzinfo is None) == (second.tzinfo is None)
        return first < second if alike else (second.date() - first.date()).days > 1
    return date_of(first) < date_of(second)


def _day(value: Any) -> date:
    found = _moment(value)
    if isinstance(found, datetime):
        raise ValueError(tr("takes a date without a time. Write {date}", date=found.date()))
    return found


def _clock(value: Any) -> time:
    if isinstance(value, str) and (match := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", value)):
        return time(int(match[1]), int(match[2]))
    if isinstance(value, time) and not value.tzinfo:
        return time(value.hour, value.minute)
    raise ValueError(tr("{text} is no time of day. Write it like 06:00", text=quoted(value)))


def require_unique(ids: Iterable[str], refusal: str) -> None:
    """`refusal` is marked text, with an {id}."""
    if twice := [name for name, times in Counter(ids).items() if times > 1]:
        raise ValueError(tr(refusal, id=quoted(twice[0])))


Id = Annotated[str, Field(strict=True, max_length=100), AfterValidator(_identifier), AfterValidator(_printable)]
Name = Annotated[str, Field(strict=True, max_length=200), AfterValidator(_printable)]
Note = Annotated[str, Field(strict=True, max_length=2000), AfterValidator(_printable)]

# The upper ends are far beyond any plant. They keep sums finite and cycles within 64-bit tenths of a second.
Amount = Annotated[float, Field(strict=True, ge=0, le=1e15)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e12)]
Seconds = Annotated[float, Field(strict=True, ge=0, le=1e6)]
Hours = Annotated[float, Field(strict=True, ge=0, le=24)]
Share = Annotated[float, Field(strict=True, gt=0, le=1)]
_WHOLE = BeforeValidator(lambda value: int(value) if isinstance(value, float) and value.is_integer() else value)
Whole = Annotated[int, Field(strict=True, ge=0, le=10**12), _WHOLE]
Quantity = Annotated[int, Field(strict=True, gt=0, le=10**12), _WHOLE]

LongHours = Annotated[float, Field(strict=True, ge=0, le=10_000)]
StateIds = Annotated[dict[Id, Id], AtMost(MAX_MACHINES, "machines")]  # by machine

Day = Annotated[date, BeforeValidator(_day)]
Moment = Annotated[
    Annotated[datetime, Field(strict=True)] | Annotated[date, Field(strict=True)], BeforeValidator(_moment)
]
ClockTime = Annotated[time, BeforeValidator(_clock), PlainSerializer(lambda t: f"{t:%H:%M}", str, when_used="json")]
EndTime = Annotated[ClockTime, BeforeValidator(lambda value: "00:00" if value == "24:00" else value)]
