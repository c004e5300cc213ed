"""What a line's log is made of."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

EntryKind = Literal["event", "undo", "done", "clock", "rewind", "restart", "lock", "archive", "note", "read"]
ClockKind = Literal["real", "own", "story"]


class Head(NamedTuple):
    epoch: str
    number: int


class Request(NamedTuple):
    """Identifies one request, so that sending it again records nothing. `digest` stands for its content."""

    key: str
    digest: str


@dataclass(frozen=True)
class Entry:
    """`recorded_at` is by the server's own clock, in its local time."""

    kind: EntryKind
    body: dict[str, Any]
    who: str
    effect: dict[str, Any] = field(default_factory=dict)
    number: int = 0
    recorded_at: datetime = field(default_factory=datetime.now)
    continues: bool = False  # the same request made the entry before it


def follows_on(later: dict[str, Any], earlier: dict[str, Any]) -> bool:
    """Whether both bodies are counts, in order and within one clock hour."""
    if not later.get("type") == earlier.get("type") == "count":
        return False
    first, second = earlier["at"], later["at"]  # like 2025-06-02T06:15:00, perhaps with an offset; or a plain date
    return bool(len(first) > 10 and first[:13] == second[:13] and first[19:] == second[19:] and first <= second)


def is_inner(before: dict[str, Any], body: dict[str, Any], after: dict[str, Any]) -> bool:
    """Whether this body, between those of the entries next to it, is a count that a replay can do without.

    It can unless something else happened between those two: see `solver.timeline.counting`.
    """
    return follows_on(body, before) and follows_on(after, body) and not body.get("confirmed")
