"""How long the browser takes: first paint, and from a gesture to redrawn charts. Headless Chromium, no GPU."""

import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks import first_paint
from tests.generated_lines import many_plans
from tests.harness import Server, add_line, launch

_RUNS = 7
# Notes when the last input came, and when a spiral or the schedule was last drawn.
_STOPWATCH = """
window.watch = {input: 0, last: 0};
addEventListener("pointerup", () => (watch.input = performance.now()), true);
const seen = new WeakSet();
new MutationObserver(() => {
  for (const plot of document.querySelectorAll("[data-chart=schedule] .js-plotly-plot, .dial .js-plotly-plot")) {
    if (seen.has(plot) || !plot.on) continue;
    seen.add(plot);
    const stop = () => requestAnimationFrame(() => (watch.last = performance.now()));
    plot.on("plotly_afterplot", stop);
    stop();
  }
}).observe(document, {subtree: true, childList: true});
"""
_SETTLED = "window.taktboard?.state.drawn?.ask === window.taktboard?.state.ask && !taktboard.state.drawn.unfinished"


def _settled_after(page: Page, gesture: Callable[[], object]) -> float:
    """Seconds from the gesture's release to the last chart being redrawn."""
    before = page.evaluate("window.taktboard?.state.ask ?? 0")
    gesture()
    page.wait_for_function(f"() => window.taktboard?.state.ask > {before} && {_SETTLED}", timeout=120_000)
    page.wait_for_function("() => watch.last > watch.input && performance.now() - watch.last > 1000")
    return float(page.evaluate("(watch.last - watch.input) / 1000"))


def _drag(page: Page, pixels: int) -> None:
    box = page.get_by_role("slider", name="Upper edge of tool cost").bounding_box()
    assert box is not None
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + pixels, y, steps=4)
    page.wait_for_timeout(300)
    page.mouse.up()


def _slow_down(page: Page, percent: int) -> None:
    page.locator("[data-machine=m2]").get_by_role("button", name="Slower").click()
    page.wait_for_timeout(600)
    page.get_by_role("button", name=f"{percent} %", exact=True).click()


def measure() -> dict[str, list[float]]:
    cold, warm = zip(*first_paint.measure(_STOPWATCH, _RUNS), strict=True)
    times = {"First paint of Dispatch, empty cache": list(cold), "First paint of Dispatch, next visit": list(warm)}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server, browser = Server(Path(folder)), launch(playwright)

        def opened(path: str) -> Page:
            page = browser.new_context(viewport={"width": 1920, "height": 1080}).new_page()
            page.add_init_script(_STOPWATCH)
            _settled_after(page, lambda: page.goto(server.url + path))
            return page

        def note(what: str, seconds: float) -> None:
            times.setdefault(what, []).append(seconds)

        try:
            page = opened("/")
            for run in range(_RUNS):
                note("Releasing a ring", _settled_after(page, lambda: _drag(page, (-24, 20)[run % 2])))  # noqa: B023
            for percent in (5, 10, 15, 20, 30, 50, 5):
                note("Confirming a slowdown", _settled_after(page, lambda: _slow_down(page, percent)))  # noqa: B023
            page.context.close()
            page = opened(f"/tradeoffs/{add_line(Path(folder), many_plans())}")
            for row in range(1, _RUNS + 1):
                note(
                    "Selecting one of 10,000 plans on Trade-offs",
                    _settled_after(page, page.locator(".ag-row").nth(row + 10).click),
                )
        finally:
            server.stop()
    return times


def report() -> str:
    rows = [f"| {what} | {statistics.median(runs):.2f} s | {max(runs):.2f} s |" for what, runs in measure().items()]
    return "\n".join([f"| In the browser | Median of {_RUNS} | Slowest |", "|---|---|---|", *rows])
