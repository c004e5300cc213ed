"""Takes the first count of each hour, and every confirmed one, out of the packs: a replay needs them."""

import lzma
from datetime import datetime
from itertools import groupby

import orjson
import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_packs = sa.table("packs", *map(sa.column, ("line", "first", "last")), sa.column("data", sa.LargeBinary))
_entries = sa.table(
    "entries",
    *map(sa.column, ("line", "number", "kind", "body", "effect", "who")),
    sa.column("recorded_at", sa.DateTime),
)


def upgrade() -> None:
    """A pack that directly follows another goes on with the same hour. Any other may begin one."""
    connection, before = op.get_bind(), None
    listed = sa.select(_packs.c.line, _packs.c.first, _packs.c.last).order_by(_packs.c.line, _packs.c.last)
    for line, first, last in connection.execute(listed).all():
        begins, before = before != (line, first - 1), (line, last)
        this = (_packs.c.line == line) & (_packs.c.last == last)
        text = lzma.decompress(connection.execute(sa.select(_packs.c.data).where(this)).scalar_one())
        if not begins and b"confirmed" not in text:
            continue
        connection.execute(sa.delete(_packs).where(this))
        rows = enumerate(zip(*orjson.loads(text), strict=True), first)
        for loose, group in groupby(rows, key=lambda row: (begins and row[0] == first) or '"confirmed"' in row[1][0]):
            (_unpack if loose else _pack)(connection, line, dict(group))


def _unpack(connection: sa.Connection, line: str, rows: dict[int, tuple[str, ...]]) -> None:
    for number, (body, effect, who, at) in rows.items():
        values = {"body": body, "effect": effect, "who": who, "recorded_at": datetime.fromisoformat(at)}
        connection.execute(sa.insert(_entries).values(line=line, number=number, kind="event", **values))


def _pack(connection: sa.Connection, line: str, rows: dict[int, tuple[str, ...]]) -> None:
    data = lzma.compress(orjson.dumps(list(zip(*rows.values(), strict=True))), preset=0)
    connection.execute(sa.insert(_packs).values(line=line, first=min(rows), last=max(rows), data=data))
