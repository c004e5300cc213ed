"""The usual size against ten times that, and how quickly each limit is refused."""

import json
import tempfile
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import psutil

from benchmarks.memory import peak_megabytes
from solver import CaseError, parse_case, solve
from solver.files import FileImport, read_case
from tests.generated_lines import line_data
from tests.harness import Server, add_line


def _with_log(machines: int, events: int) -> dict[str, Any]:
    """Over ten weeks: counts, with every fifth event a small slowdown."""
    data = line_data(machines, 100)
    data["order"] |= {"quantity": 40_000, "due": "2025-10-31"}
    plan = solve(parse_case(data), tolerance=0.5).recommended
    assert plan is not None
    data["events"] = [{"at": "2025-06-02", "type": "plan", "states": dict(plan.states)}]
    for number in range(1, events):
        at = (datetime(2025, 6, 2, 6) + timedelta(weeks=10) * number / events).isoformat(timespec="seconds")
        slower = {"type": "slowdown", "machine": f"m{number // 5 % machines + 1}", "percent": number % 2}
        data["events"].append(
            {"at": at, **(slower if number % 5 == 0 else {"type": "count", "produced": 20_000 * number // events})}
        )
    return data


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _row(machines: int, events: int) -> str:
    data = _with_log(machines, events)
    reading = _seconds(lambda: parse_case(data))
    with tempfile.TemporaryDirectory() as folder:
        key = add_line(Path(folder), parse_case(data))
        server = Server(Path(folder))
        try:
            line = f"/api/v1/lines/{key}"
            steps: list[Callable[[], object]] = [
                lambda: server.call(line),
                lambda: server.call(f"{line}/plan"),
                lambda: server.visitor(f"/dispatch/{key}"),
                lambda: server.call(f"{line}/counts", {"produced": 20_001}),
                lambda: server.call(f"{line}/counts", {"produced": 19_000, "at": "2025-08-04"}),
            ]
            cells = " | ".join(f"{_seconds(step):.2f}" for step in steps)
            megabytes = psutil.Process(server.process.pid).memory_info().rss / 2**20
        finally:
            server.stop()
    return f"| {machines} | {events:,} | {reading:.2f} | {cells} | {megabytes:.0f} |"


def _refusal(data: bytes) -> float:
    start = time.perf_counter()
    with suppress(CaseError):
        read_case(data, FileImport())
        raise RuntimeError("An oversized case was accepted.")
    return time.perf_counter() - start


def _peak_of_solving(states: int) -> str:
    """A fresh server's peak memory, when it is asked to solve the longest line with this many states a machine."""
    with tempfile.TemporaryDirectory() as folder, closing(Server(Path(folder))) as server:
        server.call("/api/v1/solve", line_data(100, states))
        return f"100 × {states:,} takes the server to {peak_megabytes(server.process.pid):.0f} MB."


def report() -> str:
    heading = (
        "| Machines | Events | Read the case file, s | Open the log, s | Recompute, "
        "s | Draw, s | Record, s | Record late, s | Memory, MB |"
    )
    rows = [_row(machines, events) for machines, events in ((4, 1000), (40, 1000), (4, 10_000), (40, 10_000))]
    many_events = line_data(4, 100) | {"events": [{"at": "2025-06-02", "type": "count", "produced": 1}] * 50_001}
    wide = line_data(4, 100) | {"calendar": {"closed": [0] * 500_000}}
    oversized = [json.dumps(data).encode() for data in (line_data(101, 1000), line_data(4, 5001), many_events, wide)]
    slowest = max(map(_refusal, [*oversized, b"[" * 10**7, bytes(21 * 2**20)]))
    refusal = f"The slowest refusal of a case over a limit took {slowest:.2f} s."
    return "\n".join([heading, "|---" * 9 + "|", *rows, "", refusal, *map(_peak_of_solving, (500, 1000, 2800))])
