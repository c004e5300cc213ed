"""Plays the bearing line's story in Chromium, and saves the README's animation and the manual's screenshots."""

import io
import re
import tempfile
from contextlib import closing
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, expect, sync_playwright

from dashboard.roles import AT_THE_MACHINE
from dashboard.service import LineStore
from dashboard.storage import Database, Logs, database_url
from tests.browser import steps
from tests.harness import Server, launch

IMAGES = Path(__file__).parent / "images"
_FINGER = """([x, y]) => {
  const dot = document.getElementById("finger") ?? document.body.appendChild(document.createElement("div"));
  dot.id = "finger";
  dot.style = `position: fixed; z-index: 9999; left: ${x - 22}px; top: ${y - 22}px; width: 44px; height: 44px;
    border: 3px solid #6938c7; border-radius: 50%; background: #6938c755; pointer-events: none`;
}"""


class Film:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._frames: list[tuple[Image.Image, int]] = []  # each with its milliseconds

    def frame(self, ms: int, finger: tuple[float, float] = (-99, -99)) -> None:
        self._page.evaluate(_FINGER, finger)
        self._frames.append((Image.open(io.BytesIO(self._page.screenshot())).convert("RGB"), ms))

    def scene(self, step: int) -> None:
        expect(self._page.locator(".guide")).to_contain_text(f"Guide, {step} of")
        at_rest(self._page)
        self.frame(2600)

    def tap(self, button: Locator) -> None:
        self.frame(600, steps.centre(button))
        button.click()

    def drag(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        self._page.mouse.move(*start)
        self._page.mouse.down()
        for step in range(7):
            point = start[0] + (end[0] - start[0]) * step / 6, start[1]
            self._page.mouse.move(*point)
            self.frame(220, point)
        self._page.mouse.up()

    def save(self, path: Path) -> None:
        first, *rest = (image.quantize(255) for image, _ in self._frames)
        first.save(path, save_all=True, append_images=rest, duration=[ms for _, ms in self._frames], loop=0)


def at_rest(page: Page) -> None:
    steps.settle(page)
    expect(page.locator("[data-proof=waiting]")).to_have_count(0)
    expect(page.locator(".toast")).to_be_hidden()
    page.mouse.move(0, 0)
    page.wait_for_timeout(1000)


def screenshot(page: Page, name: str, part: Locator | None = None) -> None:
    at_rest(page)
    Image.open(io.BytesIO((part or page).screenshot())).convert("RGB").quantize(256).save(IMAGES / name)


def story(page: Page) -> None:
    def button(name: str) -> Locator:
        return page.get_by_role("button", name=re.compile(name)).first

    film = Film(page)
    for step, name in enumerate(("m2 degrades", "Apply plan"), 1):
        film.scene(step)
        film.tap(button(name))
    film.scene(3)
    steps.set_the_machines(page)
    film.tap(button("m2 fails"))
    film.scene(4)
    film.drag(steps.centre(page.get_by_role("slider", name="Upper limit of cycle")), steps.spot(page, "cycle_s", 100))
    film.scene(5)
    screenshot(page, "failure.png")
    film.tap(button("Apply plan"))
    film.scene(6)
    film.save(IMAGES / "story.gif")
    steps.tap(page, "Start again")


def desk(page: Page) -> None:
    page.set_viewport_size({"width": 1440, "height": 1130})
    steps.go_to(page, "Trade-offs")
    page.locator(".option", has_text="Fastest").click()
    screenshot(page, "tradeoffs.png")
    steps.tap(page, "…energy prices rise?")
    steps.confirm(page, "+40 %")
    screenshot(page, "what-if.png", page.locator(".panel", has_text="Before and after"))


def hall(page: Page, server: Server) -> None:
    """A shift of the gearbox line, with made-up counts and a failure."""
    line = "gearbox-shafts"
    with closing(Database(database_url(server.data_dir, None))) as database:
        LineStore(Logs(database)).mark(line, "clock", {"to": "2025-09-01T12:00"}, AT_THE_MACHINE)
    events: dict[str, dict[str, object]] = {
        "07:00": {"type": "count", "produced": 33},
        "08:00": {"type": "count", "produced": 67},
        "08:10": {"type": "failure", "machine": "g3", "reason": "Tool"},
        "08:45": {"type": "repair", "machine": "g3"},
        "09:00": {"type": "count", "produced": 81},
        "11:00": {"type": "scrap", "units": 2},
        "12:00": {"type": "count", "produced": 164},
    }
    for at, event in events.items():
        server.call(f"/api/v1/lines/{line}/events", event | {"at": f"2025-09-01T{at}"})
    page.set_viewport_size({"width": 1440, "height": 900})
    page.goto(f"{server.url}/shift/{line}")
    screenshot(page, "shift.png")


def builder(page: Page, server: Server) -> None:
    page.goto(f"{server.url}/line/gearbox-shafts")
    steps.tap(steps.card(page, "g2"), "Build settings")
    steps.fill(page, speed=200, feed=0.2, cutting_s=70, idle_kw=2)
    steps.tap(steps.dialog(page), "Preview")
    expect(steps.dialog(page).locator(".js-plotly-plot")).to_be_visible()
    screenshot(page, "builder.png", page.locator(".modal-content"))


if __name__ == "__main__":
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            page = launch(playwright).new_page(viewport={"width": 1280, "height": 800})
            page.goto(server.url)
            story(page)
            desk(page)
            hall(page, server)
            builder(page, server)
        finally:
            server.stop()
