"""What an order list is merged with, and what comes of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from solver.domain import Line, Order


@dataclass(frozen=True)
class KnownOrders:
    line: Line
    today: date
    present: Order
    queue: tuple[Order, ...]
    made: Mapping[str | None, int]  # good units so far, by id, of the present, paused and partly made orders
    ended: Mapping[str, Literal["finished", "closed_short", "cancelled"]]  # earlier orders of this line, by id


class MergeRow(NamedTuple):
    id: str
    what: Literal["added", "changed", "unchanged", "left_out", "removed", "kept"]  # kept: waiting, but not in the list
    why: str  # for a person: what is added, what changes, or why it is left out


@dataclass(frozen=True)
class Merge:
    present: Order  # only its quantity and due can differ
    queue: tuple[Order, ...]  # a known order keeps its place; new ones join the end
    rows: tuple[MergeRow, ...]  # without the rows of other work centres, which are one remark
