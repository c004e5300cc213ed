"""Keeps a log small under a count a second: older counts that a replay can do without are compressed.

They keep their numbers and content, and lose only the key of the request that made them.
"""

import json
import lzma
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from typing import Any

import orjson
from sqlalchemy import Connection, delete, insert, select, update

from dashboard.storage.entries import Entry, is_inner
from dashboard.storage.schema import entries, lines, packs

LOOSE = 20_000  # this many of a line's latest entries are never packed
BATCH = 1_000


def pack_a_batch(connection: Connection, line: str) -> None:
    """Does nothing unless a whole batch is due."""
    mine = lines.c.key == line
    head, done = connection.execute(select(lines.c.head, lines.c.packed).where(mine).with_for_update()).one()
    if done + BATCH > head - LOOSE:
        return
    query = select(entries.c.number, entries.c.body, entries.c.effect, entries.c.who, entries.c.recorded_at)
    rows = connection.execute(query.where(_within(line, done, done + BATCH + 1)).order_by(entries.c.number)).all()
    bodies = [orjson.loads(row.body) for row in rows]
    if rows[0].number == done:
        rows = rows[1:]
    else:  # the entry before the batch is packed, or there is none
        bodies.insert(0, next((entry.body for entry in packed_entries(connection, line, done, done)), {}))
    inner = map(is_inner, bodies, bodies[1:], bodies[2:])
    for packed, group in groupby(zip(rows, inner, strict=False), key=lambda pair: pair[1]):
        if packed:
            run = [row for row, _ in group]
            first, last = run[0].number, run[-1].number
            connection.execute(insert(packs).values(line=line, first=first, last=last, data=compressed(run)))
            connection.execute(delete(entries).where(_within(line, first, last)))
    connection.execute(update(lines).where(mine).values(packed=done + BATCH))


def compressed(rows: Sequence[Sequence[Any]]) -> bytes:
    """A row is (number, body, effect, who, recorded_at). Column by column, like things lie side by side."""
    _, *columns = zip(*rows, strict=True)
    return lzma.compress(orjson.dumps(columns), preset=0)


def packed_entries(connection: Connection, line: str, first: int, last: int) -> Iterator[Entry]:
    reach = packs.c.last.between(first, last + BATCH) & (packs.c.first <= last)
    for start, data in connection.execute(select(packs.c.first, packs.c.data).where(packs.c.line == line, reach)):
        rows = _unpacked(bytes(data))
        for number in range(max(first, start), min(last + 1, start + len(rows))):
            body, effect, who, recorded_at = rows[number - start]
            yield Entry("event", json.loads(body), who, json.loads(effect), number, datetime.fromisoformat(recorded_at))


@lru_cache(maxsize=4)
def _unpacked(data: bytes) -> list[tuple[str, ...]]:
    return list(zip(*orjson.loads(lzma.decompress(data)), strict=True))


def _within(line: str, first: int, last: int) -> Any:
    return (entries.c.line == line) & entries.c.number.between(first, last)
