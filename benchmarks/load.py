"""Thirty screens and a count every second, on loopback. Each screen sends what Dash's renderer sends."""

import copy
import json
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from dashboard.frame import POLL_MS
from tests.generated_lines import generated
from tests.harness import Server, add_line

SCREENS, SECONDS = 30, 60
_CALLBACKS = "/_dash-update-component"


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
            key = add_line(Path(folder), generated(50, 1000, "total cost within 2 %"))
            alone = statistics.median(map(replan, range(1, 10)))
            large = server.visitor(f"/dispatch/{key}")
            beside = statistics.median(map(replan, range(1, 10)))
            if "Searching" not in large.refresh().text("about"):
                raise RuntimeError("The long search ended too soon to measure beside it.")
        finally:
            server.stop()
    return f"Replanning the example takes {alone:.2f} s alone, and {beside:.2f} s beside a search of 50 × 1,000."


def _poll(server: Server, request: Any) -> None:
    """One refresh. The request then holds the versions that this screen has been sent."""
    shown = next(state for state in request["state"] if isinstance(state, dict) and state["id"] == "shown")
    for step in server.call(_CALLBACKS, request)["response"].get("shown", {}).get("data", {}).get("operations", []):
        shown["value"] |= step["params"]["value"]


def report() -> str:
    times: dict[str, list[float]] = {"Refresh": [], "Count": []}
    errors: list[Exception] = []
    memory = []
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder))
        request = server.visitor("/dispatch/bearing-rings").refresh().last_request
        end = time.monotonic() + SECONDS

        def timed(what: str, send: Callable[[], object]) -> None:
            start = time.perf_counter()
            try:
                send()
            except (OSError, KeyError, json.JSONDecodeError) as error:
                errors.append(error)
            times[what].append(time.perf_counter() - start)

        def screen(delay: float) -> None:
            own = copy.deepcopy(request)
            time.sleep(delay)
            while time.monotonic() < end:
                timed("Refresh", partial(_poll, server, own))
                time.sleep(POLL_MS / 1000)

        screens = [threading.Thread(target=screen, args=(number / SCREENS,)) for number in range(SCREENS)]
        try:
            for thread in screens:
                thread.start()
            for second in range(SECONDS):
                timed("Count", partial(server.call, "/api/v1/lines/bearing-rings/counts", {"produced": second + 1}))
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
