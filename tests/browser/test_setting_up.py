from pathlib import Path
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from solver import parse_case
from tests.browser import pseudo_language
from tests.browser.pseudo_language import disguised
from tests.browser.steps import card, confirm, dialog, fill, go_to, tap, verdict
from tests.harness import Server
from tests.solver.files.spreadsheets import Page, Shown, as_xlsx

pytestmark = pytest.mark.slow
PASTE = """text => { const data = new DataTransfer(); data.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData: data, bubbles: true})) }"""
# Counts the fields and cells that get any typing, however the test does it.
COUNT_TYPED = """() => { window.typedInto = new Set();
    addEventListener("input", (event) => event.target.matches("[type=radio]") || typedInto.add(event.target), true) }"""
SETTINGS = [("62", "50", "5,5"), ("58,5", "80", "4"), ("66", "35", "7.2"), ("40", "", "2"), ("64", "120", "3,1")]


def cell(page, row, column):
    return page.locator(f".editable .ag-row[row-index='{row}'] [col-id={column}]")


def upload(page, button, name, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_text(button).click()
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def test_five_machines_from_nothing_to_an_applied_plan(visit, server):
    page = visit("/plant", size=(1280, 800))
    page.get_by_role("link", name="New line").click()
    page.evaluate(COUNT_TYPED)
    typed = {"Name of the line": "Flanges", "Units to make": "6 000", "Labour, an hour": "32,5"}
    typed |= {"Fixed cost, an hour": "20", "Energy, a kWh": "0,25", "Price of a tool": "40", "Currency": "EUR"}
    for label, text in typed.items():
        page.get_by_label(label).first.fill(text)
    page.get_by_text("Two shifts").click()
    for row, setting in enumerate(SETTINGS):
        for column, text in zip(("cycle_s", "tool_life", "power_kw"), setting, strict=True):
            cell(page, row, column).click()
            cell(page, row, column).locator("input").press_sequentially(text)
    tap(page, "Show the plan")
    dialog(page).get_by_text("Only the settings that I typed").click()
    expect(dialog(page)).to_contain_text("66 s")
    assert page.evaluate("typedInto.size") == 21 <= 25
    confirm(page, "Create the line and apply the plan")
    expect(card(page, "m5")).to_be_visible()

    expect(verdict(page)).not_to_contain_text("to the new plan")

    case = parse_case(server.call("/download/flanges/case.json"))
    assert [machine.states[0].power_kw for machine in case.line.machines] == [5.5, 4, 7.2, 2, 3.1]
    assert server.call("/api/v1/lines/flanges/plan")["current"]["violations"] == []
    go_to(page, "Set-up")
    expect(page.locator(".note.warn")).to_have_count(0)

    tap(card(page, "m2"), "Settings")
    cell(page, 1, "cycle_s").click()
    page.evaluate(PASTE, "62,5\t90\t3,5\tdry\r\n70\t120\t3\r\n")
    expect(cell(page, 2, "tool_life")).to_have_text("120")
    cell(page, 0, "cycle_s").click()
    cell(page, 0, "cycle_s").locator("input").fill("999")
    page.keyboard.press("Escape")
    confirm(page, "Save the settings")
    expect(card(page, "m2")).to_contain_text("3 settings, 58.5 to 70 s")


def test_a_reload_keeps_what_was_typed_for_a_new_line_until_it_is_created(visit):
    page = visit("/new", size=(1280, 800))
    typed = {"Name of the line": "Hubs", "Units to make": "90000", "Labour, an hour": "30", "Availability": "90"}
    typed |= {"Fixed cost, an hour": "20", "Energy, a kWh": "0,25", "Price of a tool": "40"}
    for label, text in typed.items():
        page.get_by_label(label).first.fill(text)
    page.get_by_text("Two shifts").click()
    cell(page, 0, "name").click()
    page.evaluate(PASTE, "Lathe\t62,5\t50\t5\nWasher\t40\r\n")
    expect(cell(page, 1, "cycle_s")).to_have_text("40")
    cell(page, 1, "power_kw").click()
    page.keyboard.type("2,5")  # the cell is still open
    for _ in range(2):
        page.reload()
        expect(cell(page, 0, "cycle_s")).to_have_text("62,5")
        expect(cell(page, 1, "power_kw")).to_have_text("2,5")
    for label, text in typed.items():
        expect(page.get_by_label(label).first).to_have_value(text)
    expect(page.get_by_label("Two shifts")).to_be_checked()
    usual_due = page.locator("[name=due]").input_value()
    tap(page, "Show the plan")
    tap(dialog(page), "Make it due", exact=False)
    expect(dialog(page)).to_contain_text("The first plan")
    later = page.locator("[name=due]").input_value()
    page.reload()
    expect(page.locator("[name=due]")).to_have_value(later)
    expect(cell(page, 0, "name")).to_have_text("Lathe")
    tap(page, "Show the plan")
    confirm(page, "Create the line and apply the plan")
    expect(card(page, "m2")).to_be_visible()

    page.goto(urljoin(page.url, "/new"))
    expect(cell(page, 0, "name")).to_have_text("")
    expect(page.get_by_label("Name of the line")).to_have_value("")
    expect(page.get_by_label("Availability")).to_have_value("85")
    expect(page.locator("[name=due]")).to_have_value(usual_due)
    expect(page.get_by_label("One shift")).to_be_checked()


def test_a_polish_sheet_with_unknown_headings_is_mapped_imported_and_remembered(visit, server):
    def sheet(minutes):
        rows = [
            ["Linia 4, nastawy"],
            [],
            ["Maszyna", "Norma", "Wytrzymuje", "Obciążenie [W]", "Sprawdził"],
            ["m1", Shown(minutes, "min"), 52, 5500, "JK"],
            [None, Shown(0.9, "min"), 40, 6250, "JK"],
            [None, Shown(0.5, "min"), 90, 3000, "stare"],
        ]
        return as_xlsx(Page(rows, hidden={5}))

    def stored():
        states = parse_case(server.call("/download/bearing-rings/case.json")).events[-1].line.machines[0].states
        return [(state.cycle_s, state.tool_life, state.power_kw) for state in states]

    page = visit("/line/bearing-rings", size=(1280, 800))
    upload(page, "Upload settings", "nastawy.xlsx", sheet(1.2))
    for heading, meaning in {"Norma": "Cycle time", "Wytrzymuje": "Tool life", "Obciążenie": "Power"}.items():
        dialog(page).locator(".column", has_text=heading).get_by_label("Meaning").select_option(label=meaning)
        expect(dialog(page).locator(".column", has_text=heading).get_by_label("Unit of")).to_be_visible()
    expect(dialog(page).locator(".ag-row[row-index='0']")).to_contain_text("Left out: hidden")
    confirm(page, "Use these settings")
    assert stored() == [(72, 52, 5.5), (54, 40, 6.25)]

    upload(page, "Upload settings", "nastawy.xlsx", sheet(1.1))
    confirm(page, "Use these settings")
    assert stored()[0] == (66, 52, 5.5)

    tap(card(page, "m1"), "Build settings")
    fill(page, speed=200, feed="0,2", cutting_s=45, idle_kw=2)
    tap(dialog(page), "Preview")
    confirm(page, "Allow more feed")
    expect(card(page, "m1")).to_contain_text("22 settings")


class TestWithADecimalComma:
    @pytest.fixture
    def server(self, tmp_path):
        server = Server(tmp_path, app=Path(pseudo_language.__file__))
        yield server
        server.stop()

    def test_the_grid_shows_and_takes_it(self, visit, server):
        def table():
            return parse_case(server.call("/download/bearing-rings/case.json")).events[-1].line.machines[0].states

        page = visit("/line/bearing-rings", size=(1280, 800))
        tap(card(page, "m1"), disguised("Settings"))
        cell(page, 0, "power_kw").click()
        cell(page, 0, "power_kw").locator("input").fill("7,25")
        confirm(page, disguised("Save the settings"))
        tap(card(page, "m1"), disguised("Settings"))
        expect(cell(page, 0, "power_kw")).to_have_text("7,25")
        cell(page, 0, "power_kw").click()
        expect(cell(page, 0, "power_kw").locator("input")).to_have_value("7,25")
        cell(page, 1, "power_kw").click()
        page.evaluate(PASTE, "6,5\r\n5.5\r\n")
        expect(cell(page, 2, "power_kw")).to_have_text("5.5")
        confirm(page, disguised("Save the settings"))
        assert [state.power_kw for state in table()[:3]] == [7.25, 6.5, 5.5]
