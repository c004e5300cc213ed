import json
import re
from contextlib import closing

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dashboard.storage import Accounts, Database, database_url
from solver import parse_case
from tests.browser.steps import card, confirm, dialog, fill, go_to, report, settle, tap, verdict
from tests.builders import CASES, read
from tests.harness import Server, add_line

NASTY = "<img src=x onerror=alert(1)><b>=1+1</b>"


@pytest.fixture
def server(tmp_path):
    """With sign-in."""
    with closing(Database(database_url(tmp_path, None))) as database:
        Accounts(database).add("desk", "supervisor", "a long password")
        Accounts(database).add(NASTY, "operator", "135790")
    server = Server(tmp_path, "--url", "http://localhost")
    yield server
    server.stop()


def sign_in(page):
    page.get_by_label("Name").fill("desk")
    page.get_by_label("Password or PIN").fill("a long password")
    tap(page, "Sign in")
    settle(page)


def serious(page):
    found = Axe().run(page).response["violations"]
    return [(v["id"], v["nodes"][0]["html"][:200]) for v in found if v["impact"] in ("serious", "critical")]


def open_page(page, title):
    if title in ("Plant", "Accounts"):
        page.locator(".lines button").click()
        page.get_by_role("link", name=title).click()
        expect(page).to_have_title(f"{title} · Taktboard")
    else:
        go_to(page, title)


def test_no_serious_accessibility_finding(visit):
    page = visit()
    assert serious(page) == []
    sign_in(page)
    report(page, "m2", "Failed", "Not known")
    expect(page.locator(".option", has_text="Wait for Lathe m2")).to_be_visible()
    for name in ("Repair time", "Count", "More", "Limits on tool cost"):
        page.get_by_role("button", name=name).first.click()
        expect(dialog(page)).to_be_visible()
        assert serious(page) == [], name
        page.keyboard.press("Escape")
        expect(dialog(page)).to_have_count(0)
    for title in ("Dispatch", "Shift", "Orders", "Trade-offs", "Set-up", "History", "Plant", "Accounts"):
        open_page(page, title)
        assert serious(page) == [], title
    page.goto(page.url.partition("/accounts")[0] + "/sheet/gearbox-shafts")
    assert serious(page) == []


def test_an_operator_signs_in_by_touch_and_history_names_them(visit):
    page = visit("/history/bearing-rings")
    for name in (NASTY, *"135790", "Sign in"):
        tap(page, name)
    go_to(page, "Dispatch")
    tap(page, "More")
    tap(dialog(page), "Prices")
    tap(dialog(page), "+5 %")
    pin = page.locator(".modal.pin")
    expect(pin.get_by_label("Password or PIN")).to_be_focused()
    assert serious(page) == []
    tap(pin, "Cancel")
    tap(dialog(page), "+10 %")
    tap(pin, "7")
    tap(pin, "Approve")
    expect(pin).to_contain_text("is wrong")
    pin.get_by_label("Password or PIN").fill("a long password")
    page.keyboard.press("Enter")
    expect(dialog(page)).to_have_count(0)
    report(page, "m1", "Slower", "5 %")
    go_to(page, "History")
    expect(page.get_by_role("row", name="m1 runs 5 % slower")).to_contain_text(NASTY)
    expect(page.get_by_role("row", name="Energy price up 10 %")).to_contain_text("desk")
    tap(page, "Sign out", exact=False)
    sign_in(page)
    expect(page).to_have_url(re.compile("/history/bearing-rings"))
    open_page(page, "Accounts")
    tap(page, "Add a token")
    fill(page, person="MES")
    tap(dialog(page), "Add")
    expect(page.locator(".secret")).to_contain_text("tb_")


def test_a_long_roster_leaves_the_keypad_in_sight(visit, server):
    with closing(Database(database_url(server.data_dir, None))) as database:
        for number in range(20):
            Accounts(database).add(f"Operator {number}", "operator", "135790")
    page = visit(size=(1024, 768))
    tap(page, "Operator 9")
    expect(page.get_by_label("Name")).to_have_value("Operator 9")
    expect(page.get_by_label("Name")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("button", name="Sign in")).to_be_in_viewport(ratio=1)


def test_names_and_notes_stay_text(visit, server):
    data = json.loads(
        json.dumps(read(CASES / "failure.json")).replace('"m2"', '"<b>m2</b>"').replace('"m1"', json.dumps(NASTY))
    )
    data["line"] |= {"name": NASTY, "note": NASTY, "currency": "<i>"}
    data["events"][-1]["note"] = data["order"]["name"] = NASTY
    for machine in data["line"]["machines"]:
        machine["name"] = NASTY
        machine["states"] = [state | {"note": NASTY} for state in machine["states"]]
    key = add_line(server.data_dir, parse_case(data))
    page = visit(f"/dispatch/{key}?colour=structure")
    sign_in(page)
    tap(page, "Apply plan")
    expect(verdict(page)).to_contain_text("to the new plan")
    expect(card(page, "m4")).to_contain_text(NASTY)
    expect(page.locator("[data-chart=schedule]")).to_contain_text("<img src=x")
    for title in ("Dispatch", "Shift", "Trade-offs", "Set-up", "History", "Plant"):
        open_page(page, title)
        if title == "Trade-offs":
            page.get_by_text("Every trade-off, drawn").click()
            tap(page, "By who does what")
            expect(page.locator("[data-chart=space] .legend")).to_contain_text(NASTY)
        expect(page.locator("main")).to_contain_text("<b>m2</b>" if title == "Shift" else NASTY)
        assert page.locator("img[src=x], main b, nav b").count() == 0
    go_to(page, "Dispatch")
    tap(page, "More")
    tap(dialog(page), "If a machine fails")
    expect(dialog(page)).to_contain_text(NASTY)
    confirm(page, "Close")
    page.goto(f"{server.url}/sheet/{key}")
    expect(page.get_by_role("heading")).to_contain_text(NASTY)
