import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dashboard.paths import DATA
from tests.browser import pseudo_language
from tests.browser.steps import card, confirm, dialog, fill, settle, tap, verdict
from tests.harness import Server

LINE = "gearbox-shafts"
PAGES = ["dispatch", "shift", "orders", "tradeoffs", "history", "line", "plant", "new"]
IN_EVERY_LANGUAGE = (
    "Taktboard English Polski Deutsch EN PL DE min kW kWh kg CO CSV Excel Teams ntfy MTConnect MQTT OPC UA"
)
REFUSED_ONCE = ("409", "Callback error")  # is how a page learns that it must load itself anew
OPENS_A_DIALOG = re.compile(r'"action":"([^"]*/(?:ask\w*|explain|show_settings)|plans/(?:safety|readiness)/show)"')

TEXTS = """(root) => {
  const texts = [], walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); )
    if (!node.parentElement.closest("style, script, textarea, code, [name=time_zone]")) texts.push(node.data);
  for (const name of ["aria-label", "title", "placeholder"])
    for (const each of root.querySelectorAll(`[${name}]`))
      if (each.checkVisibility()) texts.push(each.getAttribute(name));
  return texts;
}"""
TOO_LONG = """(root) => [...root.querySelectorAll("*")].filter((each) => {
  const apart = "svg, .visually-hidden, .navbar-brand, thead, .ag-root-wrapper, .js-plotly-plot, select";
  if (each.closest(apart) || !each.checkVisibility()) return false;
  const { overflowX, overflowY, display } = getComputedStyle(each);
  const holds = each.matches(".btn, .aside, .verdict, .navbar-nav");
  const wide = each.scrollWidth > each.clientWidth + 1 && (holds || overflowX === "hidden");
  const high = each.scrollHeight > each.clientHeight + 3 && (holds || overflowY === "hidden");
  return display !== "inline" && each.textContent.trim() && (wide || high);
}).map((each) => each.textContent.slice(0, 80))"""


def users_text(data):
    if isinstance(data, dict):
        own = [
            value
            for key, value in data.items()
            if key in ("id", "name", "note", "currency", "time_zone", "country") and isinstance(value, str)
        ]
        return own + [
            text for key, value in data.items() if key not in ("states", "shifts") for text in users_text(value)
        ]
    return [text for each in data for text in users_text(each)] if isinstance(data, list) else []


def faults_in(root):
    """English words, numbers with English marks, and text that is cut off."""
    own = {text for file in DATA.glob("*.json") for text in users_text(json.loads(file.read_text("utf-8")))}
    allowed = sorted(filter(None, [*own, *IN_EVERY_LANGUAGE.split()]), key=len, reverse=True)
    known = re.compile(rf"(?<![A-Za-z])(?:{'|'.join(map(re.escape, allowed))})(?![A-Za-z])|\S+://\S+")
    english = [text for text in root.evaluate(TEXTS) if re.search(r"[A-Za-z]{2}|\d\.\d", known.sub("", text))]
    return {f"not marked: {text[:120]}" for text in english} | {f"cut off: {text}" for text in root.evaluate(TOO_LONG)}


def faults_in_dialogs(page, seen, opener=None):
    """Opens each kind of dialog once, and those that it leads to."""
    faults, scope = set(), dialog(page) if opener else page.locator("main")
    ids = scope.locator("button:enabled:visible").evaluate_all("all => all.map((each) => each.id)")
    for id, kind in [(id, match[1]) for id in ids if (match := OPENS_A_DIALOG.search(id))]:
        if kind in seen:
            continue
        seen.add(kind)
        for each in ([opener] if opener and not dialog(page).count() else []) + [id]:
            before = page.locator("form.dialog").evaluate_all("all => all[0]?.id ?? ''")
            page.evaluate("id => document.getElementById(id).click()", each)
            page.locator(f"form.dialog:not([id='{before}'])").wait_for()
        faults |= {f"{kind}, {fault}" for fault in faults_in(dialog(page))}
        faults |= set() if opener else faults_in_dialogs(page, seen, id)
        if dialog(page).count():
            page.locator("#dialog-close").click()
        expect(dialog(page)).to_have_count(0)
    return faults


class TestInAPseudoLanguage:
    @pytest.fixture
    def server(self, tmp_path):
        server = Server(tmp_path, app=Path(pseudo_language.__file__))
        yield server
        server.stop()

    @pytest.mark.parametrize("size", [(1280, 800), (390, 844)])
    def test_all_text_is_marked_and_fits(self, visit, server, size):
        page, faults, seen = visit(size=size), set(), set()
        for event in ({"type": "slowdown", "machine": "g1", "percent": 5}, {"type": "failure", "machine": "g4"}):
            server.call(f"/api/v1/lines/{LINE}/events", event)
        for path in ["/dispatch/bearing-rings", *(f"/{name}/{LINE}" for name in PAGES)]:
            page.goto(server.url + path)
            settle(page)
            if path.startswith(("/dispatch", "/tradeoffs")):
                page.locator("[data-proof]:not([data-proof=waiting])").wait_for()
            page.locator("main details").evaluate_all("all => all.forEach((each) => (each.open = true))")
            faults |= {f"{path}, {fault}" for fault in faults_in(page.locator(".page"))}
            room = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
            if room[0] > size[0] or (path.startswith("/dispatch") and size[0] > 900 and room[1] > size[1]):
                faults.add(f"{path} scrolls")
            faults |= faults_in_dialogs(page, seen)
        for path in ("/handover/bearing-rings", "/sheet/bearing-rings"):
            page.goto(server.url + path)
            faults |= {f"{path}, {fault}" for fault in faults_in(page.locator("main"))}
        assert len(seen) > 25
        assert not faults, "\n".join(sorted(faults))


def test_a_supervisor_chooses_german_and_every_screen_follows(visit, server):
    wall, page = (
        visit("/shift/bearing-rings", expected=REFUSED_ONCE),
        visit("/dispatch/bearing-rings", expected=REFUSED_ONCE),
    )
    settle(page)
    page.locator(".languages > button").click()
    tap(page, "Deutsch")
    for screen in (page, wall):
        expect(screen.locator("html")).to_have_attribute("lang", "de")
    expect(verdict(page)).to_contain_text("Mo. 30. Juni")
    expect(page.locator(".option").first).to_contain_text("74.187 m.u.")
    card(page, "m1").get_by_role("button").first.click()
    fill(page, percent="7,125")
    confirm(page, "Melden")
    expect(card(page, "m1")).to_contain_text("7,1 %")
    assert json.loads(server.page("/download/bearing-rings/case.json"))["events"][-1]["percent"] == 7.125
