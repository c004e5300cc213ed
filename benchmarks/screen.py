"""How long the browser takes beside the last release: first paint, and from a gesture to redrawn charts."""

import re
import shutil
import statistics
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.first_paint import first_paint
from benchmarks.versions import versions
from tests.harness import Server, chromium_path, launch

_RUNS, _PAINTS = 9, 5
_SLOWDOWNS = (5, 10, 15, 20, 5, 10, 15, 20, 5)
_QUIET = "() => watch.last > watch.input && performance.now() - watch.last > 2500"  # so that CP-SAT's check is over too

Times = dict[str, dict[str, list[float]]]  # seconds, by what is timed and then by version


def _redrawn_after(page: Page, gesture: Callable[[Page], object]) -> float:
    gesture(page)
    page.wait_for_function(_QUIET, timeout=120_000, polling=300)
    return float(page.evaluate("(watch.last - watch.input) / 1000"))


def _drag(pixels: int, page: Page) -> None:
    box = page.get_by_role("slider", name=re.compile("Upper .* of tool cost")).bounding_box()
    assert box is not None
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + pixels, y, steps=4)
    page.wait_for_timeout(300)
    page.mouse.up()


def _slow_down(percent: int, page: Page) -> None:
    page.locator("[data-machine=m2]").get_by_role("button", name="Slower").click()
    preset = page.get_by_role("button", name=f"{percent} %", exact=True)
    preset.hover()
    page.wait_for_timeout(600)
    preset.click()


def measure(paints: int = _PAINTS) -> Times:
    """The two versions take turns, so that a change in the machine's speed falls on both."""
    times: Times = defaultdict(lambda: defaultdict(list))
    with versions() as roots, sync_playwright() as playwright, ExitStack() as running:
        servers = {}
        for name, root in roots.items():
            shutil.copy(Path(__file__).with_name("stopwatch.js"), root / "assets")
            servers[name] = Server(root / "stored", app=root / "app.py")
            running.callback(servers[name].stop)
        for name, server in [*servers.items()] * paints:
            cold, warm = first_paint(chromium_path() or playwright.chromium.executable_path, server.url)
            times["First paint of Dispatch, empty cache"][name].append(cold)
            times["First paint of Dispatch, next visit"][name].append(warm)
        browser, pages = launch(playwright), {}
        for name, server in servers.items():
            pages[name] = browser.new_context(viewport={"width": 1920, "height": 1080}).new_page()
            pages[name].add_init_script("window.driven = true")
            _redrawn_after(pages[name], partial(Page.goto, url=server.url))
        gestures = [("Releasing a ring", partial(_drag, (-24, 20)[run % 2])) for run in range(_RUNS)]
        gestures += [("Confirming a slowdown", partial(_slow_down, percent)) for percent in _SLOWDOWNS]
        for what, gesture in gestures:
            for name, page in pages.items():
                times[what][name].append(_redrawn_after(page, gesture))
    return times


def report(paints: int = _PAINTS) -> str:
    rows = ["| Median (slowest), s | Last release | Now | Ratio |", "|---|---|---|---|"]
    for what, runs in measure(paints).items():
        before, now = (statistics.median(runs[name]) for name in ("release", "now"))
        cells = [f"{statistics.median(seconds):.2f} ({max(seconds):.2f})" for seconds in runs.values()]
        rows.append(f"| {what} | {' | '.join(cells)} | {now / before:.2f} |")
    return "\n".join(rows)
