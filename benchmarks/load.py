"""Thirty screens and a count every second, on loopback. Each screen sends what the Dispatch page's script sends."""

import statistics
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import psutil

from tests.generated_lines import generated
from tests.harness import Server, add_line

SCREENS, SECONDS = 30, 120
_VIEW = {"page": "dispatch", "line": "bearing-rings"}
_PLACES = {
    ("slot", "children"): "header banner problem verdict notices structures machines legend stepper tools",
    ("chart", "figure"): "cycle_s energy_cost tool_cost schedule",
    ("grid", "rowData"): "",
}


def draw(server: Server, callback: str, view: dict[str, str], known: Any = None) -> Any:
    outputs = [
        [{"id": {kind: name}, "property": prop} for name in names.split()] for (kind, prop), names in _PLACES.items()
    ]
    body = {
        "output": callback,
        "outputs": [*outputs, {"id": "drawn", "property": "data"}],
        "inputs": [{"id": "asked", "property": "data", "value": {"view": view, "frame": 1, "ask": 1}}],
        "state": [{"id": "drawn", "property": "data", "value": known}],
        "changedPropIds": ["asked.data"],
    }
    return server.call("/_dash-update-component", body)["response"]["drawn"]["data"]


def draw_callback(server: Server) -> str:
    return str(next(c["output"] for c in server.call("/_dash-dependencies") if "rowData" in c["output"]))


def beside_a_long_search() -> str:
    """A disruption on the example line and its whole answer, alone and while a line of 50 × 1,000 is being solved."""
    with tempfile.TemporaryDirectory() as folder:
        server, line = Server(Path(folder)), "/api/v1/lines/bearing-rings"

        def replan(percent: int) -> float:
            start = time.perf_counter()
            server.call(f"{line}/events", {"type": "slowdown", "machine": "m2", "percent": percent})
            server.call(f"{line}/plan")
            return time.perf_counter() - start

        try:
            large = {"line": add_line(Path(folder), generated(50, 1000, "tenths"))}
            alone = statistics.median(map(replan, range(1, 10)))
            start, callback = time.perf_counter(), draw_callback(server)
            draw(server, callback, large)
            while not draw(server, callback, large)["browser"]["selected"]:
                time.sleep(0.2)
            first = time.perf_counter() - start
            beside = statistics.median(map(replan, range(1, 10)))
            if not draw(server, callback, large)["unfinished"]:
                raise RuntimeError("The long search ended too soon to measure beside it.")
        finally:
            server.stop()
    return (
        f"Replanning the example takes {alone:.2f} s alone, and {beside:.2f} s while a line of 50 × 1,000 in tenths is "
        f"being solved. That line shows its recommended plan {first:.1f} s after it is first opened."
    )


def report() -> str:
    times: dict[str, list[float]] = {"Pulse": [], "Redraw": [], "Count": []}
    errors: list[Exception] = []
    memory = []
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder))
        callback, end = draw_callback(server), time.monotonic() + SECONDS

        def timed(what: str, request: Any, *arguments: Any) -> Any:
            start = time.perf_counter()
            try:
                return request(*arguments)
            except (OSError, KeyError, ValueError) as error:
                return errors.append(error)
            finally:
                times[what].append(time.perf_counter() - start)

        def screen(delay: float) -> None:
            time.sleep(delay)
            drawn = None
            while time.monotonic() < end:
                pulse = drawn and timed("Pulse", server.call, "/screen/pulse", {"stamps": [drawn["stamp"]]})
                if not pulse or not pulse["current"][0]:
                    drawn = timed("Redraw", draw, server, callback, _VIEW, drawn)
                time.sleep(0.9)

        screens = [threading.Thread(target=screen, args=(number / SCREENS,)) for number in range(SCREENS)]
        try:
            for thread in screens:
                thread.start()
            for second in range(SECONDS):
                timed("Count", server.call, "/api/v1/lines/bearing-rings/counts", {"produced": second + 1})
                memory.append(psutil.Process(server.process.pid).memory_info().rss / 2**20)
                time.sleep(max(0, end - (SECONDS - second - 1) - time.monotonic()))
            for thread in screens:
                thread.join()
            faults = len(errors) + len(server.errors().splitlines())
        finally:
            server.stop()
    rows = [
        f"| {what} | {len(t):,} | {statistics.median(t) * 1000:.0f} | {statistics.quantiles(t, n=20)[-1] * 1000:.0f} |"
        for what, t in times.items()
    ]
    steady = ", ".join(f"{memory[SECONDS * quarter // 4 - 1]:.0f}" for quarter in (1, 2, 3, 4))
    table = ["| Request | Sent | Median, ms | 95th percentile, ms |", "|---|---|---|---|", *rows]
    return "\n".join([*table, "", f"Errors: {faults}. The server's memory after each quarter of the run: {steady} MB."])
