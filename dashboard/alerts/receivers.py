"""Who is told of what, and after how long."""

from datetime import time
from typing import Annotated, Literal, NamedTuple, get_args

from pydantic import BaseModel, ConfigDict, Field

from dashboard.alerts.addresses import Destination

Kind = Literal["stands", "late", "proposal", "question", "silent", "backup", "help"]
KINDS: tuple[Kind, ...] = get_args(Kind)
USUAL_WAITS: dict[Kind, int] = {
    "stands": 10,
    "late": 15,
    "proposal": 30,
    "question": 15,
    "silent": 15,
    "backup": 0,
    "help": 0,
}


class QuietHours(NamedTuple):
    """They may run past midnight."""

    start: time
    end: time

    def cover(self, at: time) -> bool:
        return self.start <= at < self.end if self.start <= self.end else not self.end <= at < self.start


class Receiver(BaseModel):
    model_config = ConfigDict(frozen=True)

    id: str  # it stays when the name changes
    name: Annotated[str, Field(min_length=1, max_length=60)]
    lines: tuple[str, ...] = ()  # their keys; none means all, also those that are added later
    waits: dict[Kind, Annotated[int, Field(ge=0, le=24 * 60)]]  # in minutes; a kind that is left out is not told
    quiet: QuietHours | None = None

    def covers(self, line: str) -> bool:
        """A trouble of the whole server has no line, and concerns everyone."""
        return not self.lines or not line or line in self.lines

    def takes(self, kind: Kind, line: str) -> bool:
        return kind in self.waits and self.covers(line)


class StoredReceiver(NamedTuple):
    receiver: Receiver
    destination: Destination
    sealed_address: str
    address_lost: bool  # the key that it was sealed with is gone
