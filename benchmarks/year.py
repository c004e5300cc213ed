"""A simulated year of three shifts, 200 orders and a count every second, and the upgrade of a long stored log."""

import json
import sqlite3
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine

from benchmarks.memory import peak_megabytes
from dashboard.roles import AT_THE_MACHINE
from dashboard.service import LineStore
from dashboard.storage import Database, Logs, back_up, database_url, packs
from dashboard.storage import database as databases
from solver import parse_case, solve
from tests.generated_lines import line_data
from tests.harness import Server

Row = tuple[int, str, str, str, str]  # number, body, effect, who, recorded at
_START, _DAYS, _ORDERS, _UNITS_AN_HOUR = datetime(2025, 1, 6, 6), 364, 200, 45
_WEEK = ["mon", "tue", "wed", "thu", "fri"]
_SHIFTS = [
    {"name": name, "days": _WEEK, "start": f"{hour:02}:00", "end": f"{(hour + 8) % 24:02}:00"}
    for name, hour in (("Early", 6), ("Late", 14), ("Night", 22))
]
_INSERT = "INSERT INTO entries VALUES ('line', ?, 'event', ?, ?, ?, ?, NULL, NULL)"
_SHIFTS_SHOWN = ("2025-01-07", "2025-07-01", "2025-12-30")
_LINE = "/api/v1/lines/line"


def _case(days: int, quantity: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """A line of four machines, and an event that applies a plan to it."""
    data = line_data(4, 100)
    plan = solve(parse_case(data), tolerance=0.5).recommended
    assert plan is not None
    data["line"]["name"] = "Line"
    data["order"] = _order(_START.date(), days, quantity)
    return data, {"type": "plan", "states": dict(plan.states)}


def _order(start: date, days: int, quantity: int) -> dict[str, Any]:
    return {"quantity": quantity, "start": str(start), "due": str(start + timedelta(days))}


def _row(number: int, at: datetime, event: dict[str, Any]) -> Row:
    """As the server stores it."""
    outlook = {"cost": 8.123456789012345, "finish": str(at.date()), "works": True}
    effect = {"at": at.isoformat(), "before": outlook, "after": outlook, "done": False}
    recorded = at + timedelta(microseconds=hash(at) % 10**6)
    return (
        number,
        json.dumps({"at": at.isoformat(), **event}),
        json.dumps(effect),
        "Gateway",
        f"{recorded:%Y-%m-%d %H:%M:%S.%f}",
    )


def _count(number: int, at: datetime, before: int) -> Row:
    return _row(
        number, at, {"type": "count", "produced": before + (at.minute * 60 + at.second) * _UNITS_AN_HOUR // 3600}
    )


def _write_a_year(folder: Path) -> int:
    """Returns the number of the last entry that is more than a count.

    Compressing 22 million counts would take ten minutes, so the packs of older hours all hold the first hour's counts.
    They have the real size and place, and nothing that is timed reads them. Every other row is real.
    """
    data, plan = _case(4, 1500)
    data["calendar"] = {"shifts": _SHIFTS, "time_zone": "Europe/Warsaw"}
    with closing(Database(database_url(folder, None))) as database:
        LineStore(Logs(database)).create(parse_case(data), "own", AT_THE_MACHINE)
    hours = [_START + timedelta(hours=hour) for hour in range(_DAYS * 24) if hour // 24 % 7 < 5]
    starts = {len(hours) * order // _ORDERS for order in range(_ORDERS)}
    pieces = [range(first, min(first + packs.BATCH, 3599)) for first in range(1, 3599, packs.BATCH)]
    packed = [packs.compressed([_count(s, _START + timedelta(seconds=s), 0) for s in piece]) for piece in pieces]
    number = made = material = packed_upto = 0
    with closing(sqlite3.connect(folder / "taktboard.db")) as file, file:
        for index, hour in enumerate(hours):
            for event in _happenings(index, hour, plan, starts_an_order=index in starts):
                file.execute(_INSERT, _row(material := (number := number + 1), hour, event))
            made = 0 if index in starts else made
            old = (len(hours) - index - 1) * 3600 > packs.LOOSE
            if old:
                rows = [
                    (number + 1 + piece[-1], number + 1 + piece[0], data)
                    for piece, data in zip(pieces, packed, strict=True)
                ]
                file.executemany("INSERT INTO packs VALUES ('line', ?, ?, ?)", rows)
                packed_upto = number + 3600
            seconds = [0, 3599] if old else range(3600)
            file.executemany(_INSERT, (_count(number + 1 + s, hour + timedelta(seconds=s), made) for s in seconds))
            number, made = number + 3600, made + _UNITS_AN_HOUR
        file.execute("UPDATE lines SET head = ?, packed = ?", (number, packed_upto))
    return material


def _happenings(index: int, hour: datetime, plan: dict[str, Any], *, starts_an_order: bool) -> Iterator[dict[str, Any]]:
    """Each shift has a slowdown, and each day a failure."""
    if starts_an_order:
        yield {"type": "next_order", "order": _order(hour.date(), 4, 1500)}
        yield plan
    if index % 8 == 2:
        yield {"type": "slowdown", "machine": "m1", "percent": index % 3}
    if index % 24 in (4, 5):
        yield {"type": "failure" if index % 24 == 4 else "repair", "machine": "m2"}


def _seconds(work: Callable[[], object]) -> str:
    start = time.perf_counter()
    work()
    return f"{time.perf_counter() - start:.2f} s"


def _table(rows: dict[str, str]) -> str:
    return "\n".join(["| What | Measured |", "|---|---|", *(f"| {name} | {value} |" for name, value in rows.items())])


def _size(file: Path) -> str:
    return f"{file.stat().st_size / 2**20:,.0f} MB"


def report() -> str:
    with tempfile.TemporaryDirectory() as name:
        folder, rows = Path(name), {}
        material = _write_a_year(folder)
        with closing(Server(folder)) as server:
            rows["Open the line, the first time after an upgrade of Taktboard"] = _seconds(lambda: server.call(_LINE))
            first_peak = peak_megabytes(server.process.pid)
            server.kill()
            rows["Start the server"] = _seconds(server.start)
            rows["Open the line"] = _seconds(lambda: server.call(_LINE))
            line = server.call(_LINE)
            screen = server.visitor("/plant")
            slowest = max(_seconds(partial(screen.open, f"/shift/line?shift={day}T07:00")) for day in _SHIFTS_SHOWN)
            if "OEE" not in screen.text("figures"):
                raise RuntimeError(f"The shift was not shown: {screen.text()}")
            rows["Show a shift, slowest of three"] = slowest
            rows["Print a handover of half a year ago"] = _seconds(
                lambda: server.page(f"/handover/line?shift={_SHIFTS_SHOWN[1]}T07:00")
            )
            rows["The API's report of all shifts"] = _seconds(lambda: server.call(f"{_LINE}/shifts"))
            late = {"type": "wear", "machine": "m1", "percent": 5}
            for label, ago in (("two hours", timedelta(hours=2)), ("a week", timedelta(days=7))):
                at = (datetime.fromisoformat(line["now"]) - ago).isoformat()
                rows[f"An event, {label} late"] = _seconds(lambda: server.call(f"{_LINE}/events", late | {"at": at}))  # noqa: B023
            count = {"produced": line["produced"]}
            rows["100 counts"] = _seconds(lambda: [server.call(f"{_LINE}/counts", count) for _ in range(100)])
            rows["The server's peak memory"] = f"{max(first_peak, peak_megabytes(server.process.pid)):.0f} MB"
        with closing(Database(database_url(folder, None))) as database:
            store = LineStore(Logs(database))
            store.log("line")
            rows["Undo in the present order"] = _seconds(lambda: store.undo("line", [material], AT_THE_MACHINE))
            rows["Undo of the year's first plan"] = _seconds(lambda: store.undo("line", [2], AT_THE_MACHINE))
            rows["The nightly backup"] = _seconds(lambda: back_up(database, folder / "backup.db"))
        rows[f"The database, with {line['entry']:,} entries"] = _size(folder / "taktboard.db")
        with closing(Server(folder / "new")) as server:
            server.kill()
            rows["Start the server of a new installation"] = _seconds(server.start)
    return _table(rows)


def write_first_format(file: Path, days: float) -> int:
    """A database of revision 0001, with a count every second. Returns the number of its last entry."""
    data, plan = _case(90, 40_000)
    config = Config()
    config.set_main_option("script_location", str(Path(databases.__file__).with_name("migrations")))
    with (engine := create_engine(f"sqlite:///{file}")).begin() as config.attributes["connection"]:
        command.upgrade(config, "0001")
    engine.dispose()
    head = round(days * 86_400) + 1
    counts = (_count(s + 2, _START + timedelta(seconds=s), s // 3600 * _UNITS_AN_HOUR) for s in range(head - 1))
    with closing(sqlite3.connect(file)) as stored, stored:
        line = (str(_START), json.dumps(data), head)
        stored.execute("INSERT INTO lines VALUES ('line', ?, ?, 'own', NULL, 0, ?, 'first')", line)
        stored.execute(_INSERT, _row(1, _START, plan))
        stored.executemany(_INSERT, counts)
    return head


def upgrade(days: float = 30) -> str:
    with tempfile.TemporaryDirectory() as name:
        file = Path(name, "taktboard.db")
        head = write_first_format(file, days)
        rows, start = {f"The database, with {days:g} days of a count a second": _size(file)}, time.perf_counter()
        with closing(Server(file.parent)) as server:
            line = server.call(_LINE)
            rows["Upgrade it, start and open the line"] = f"{time.perf_counter() - start:.0f} s"
            rows["The server's peak memory"] = f"{peak_megabytes(server.process.pid):.0f} MB"
        rows["The database afterwards"] = _size(file)
        if (line["entry"], line["produced"]) != (head, round(days * 24) * _UNITS_AN_HOUR - 1):
            raise RuntimeError(f"The upgraded line is not as it was: {line}")
    return _table(rows)


if __name__ == "__main__":
    print(report(), upgrade(), sep="\n\n")
