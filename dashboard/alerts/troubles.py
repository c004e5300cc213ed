"""One thing that is wrong, as it was last seen."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import Field

from dashboard.alerts.receivers import Kind
from dashboard.signals import SourceKey


@dataclass(frozen=True, kw_only=True)
class LiveTrouble:
    kind: Kind
    line: str = ""  # its key; empty for a trouble of the whole server
    subject: str = ""  # tells it from others of its kind on the line, such as an order's id
    line_name: str = ""
    zone: str  # quiet hours follow this clock
    since: float
    text: tuple[str, ...]
    all_clear: str
    path: str  # of the screen that deals with it
    part_of: Kind | None = None  # a receiver that takes that kind hears of this through it
    sources: tuple[SourceKey, ...] = ()  # on whose word it rests
    # How long it has waited for a person. None while nobody is to be told: outside working time, or while it is not
    # known whether it lasts. It is not stored, so after a restart nothing is told before it has been seen again.
    waited_s: Annotated[float | None, Field(exclude=True)] = None

    @property
    def key(self) -> str:
        return f"{self.line}/{self.kind}/{self.subject}"


def held(troubles: Iterable[LiveTrouble]) -> list[LiveTrouble]:
    """For those of which nothing is known just now. They are neither told nor cleared."""
    return [replace(trouble, waited_s=None) for trouble in troubles]
