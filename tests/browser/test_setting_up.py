from playwright.sync_api import expect

from solver import parse_case
from tests.browser.steps import card, confirm, dialog, fill, go_to, tap, verdict

RATES = {"tool_price": 40, "labour_per_h": "32,5", "overtime_per_h": 48, "fixed_per_h": 20, "energy_per_kwh": "0,25"}
PASTE = """text => { const data = new DataTransfer(); data.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData: data, bubbles: true})) }"""


def upload(page, scope, button, name, content):
    with page.expect_file_chooser() as chooser:
        tap(scope, button, exact=False)
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def test_from_an_empty_line_to_an_applied_plan(visit, server):
    page = visit("/plant", expected=["400"])
    tap(page, "New line", exact=False)
    fill(page, title="Flanges", quantity=3000)
    confirm(page, "Create the line")
    expect(page.locator(".note")).to_contain_text("Add the machines")
    go_to(page, "Dispatch")
    page.get_by_role("link", name="Add machines").click()

    tap(page, "Add a machine", exact=False)
    fill(page, title="Lathe", **RATES, cycle_s=0, tool_life=50, power_kw=6)
    tap(dialog(page), "Add the machine")
    expect(page.locator(".dialog-error")).to_have_text("Cycle time, s: is 0.0. Make it more than 0.")
    fill(page, cycle_s=60)
    confirm(page, "Add the machine")
    expect(card(page, "m1")).to_be_visible()
    tap(page, "Add a machine", exact=False)
    fill(page, cycle_s=120, tool_life=80, power_kw=4)
    confirm(page, "Add the machine")
    expect(page.locator(".note", has_text="m1 and m2 have no cycle times within 10 s")).to_be_visible()

    tap(card(page, "m1"), "Build states")
    fill(page, speed=200, feed="0,2", cutting_s=40, handling_s=20, tool_life=50, power_kw=8, idle_kw=3)
    fill(
        page,
        speed_0=140,
        speed_1=260,
        feed_0=0.18,
        feed_1=0.24,
        trials="150\t0,2\t100\n200\t0,2\t33\n250\t0,2\t13\n200\t0,3\t18",
    )
    tap(dialog(page), "Preview")
    expect(dialog(page)).to_contain_text("R² 1.00")
    confirm(page, "Replace m1's 1 state")
    expect(card(page, "m1")).to_contain_text("100, from")

    tap(card(page, "m2"), "States")
    dialog(page).locator(".ag-row[row-index='1'] [col-id=id]").click()
    page.evaluate(PASTE, "2\t62,5\t40\t5,5\tdry\r\n3\t70\t55\tlots\r\n")
    tap(dialog(page), "Save the states")
    expect(page.locator(".dialog-error")).to_contain_text("row 3, column D (Power [kW]): 'lots' is not a number")
    dialog(page).locator(".ag-row[row-index='2'] [col-id=power_kw]").click()
    page.evaluate(PASTE, "Tool life (pcs)\tState\tCycle time [min]\tPower\n40\tA\t1,05\t5,5\n55\tB\t1,2\t5\n")
    expect(dialog(page).locator(".ag-row[row-index='0'] [col-id=cycle_s]")).to_have_text("63")
    confirm(page, "Save the states")
    expect(page.locator(".note", has_text="no cycle times")).to_have_count(0)

    tap(page, "Add a cover")
    confirm(page, "Save the cover")
    expect(page.locator(".note", has_text="No cover for m2:")).to_be_visible()
    tap(page, "Edit the calendar")
    fill(page, country="pl", closed="24.12.2030")
    dialog(page).get_by_text("Sat").click()
    confirm(page, "Save the calendar")
    expect(page.locator(".facts", has_text="Working days")).to_contain_text("Fri, Sat")
    tap(page, "Edit how it runs")
    fill(page, availability=90)
    confirm(page, "Save")
    tap(page, "Suggest rings")
    confirm(page, "Save the rings")
    page.get_by_role("link", name="Go to Dispatch").click()
    expect(verdict(page)).to_contain_text("No plan is running yet")
    tap(page, "Apply plan")
    expect(verdict(page)).to_contain_text("The running plan works")
    expect(card(page, "m1")).to_contain_text("mm/rev · estimate")
    assert parse_case(server.call("/download/flanges/case.json")).line.machines[0].labour_per_h == 32.5


def test_an_upload_asks_and_previews_before_it_changes_anything(visit, server):
    page = visit()
    tap(card(page, "m2"), "More for m2")
    upload(page, dialog(page), "Upload a newly measured table", "m2.csv", b"state;cycle_s;tool_life;power_kw\n1;x;;5\n")
    expect(dialog(page)).to_contain_text("This file has 2 problems")
    table = "State;Cycle time [s];Tool life [min];Power [kW]\r\n1;60,5;60,5;5\r\n2;66;77;4,5\r\n".encode("utf-16")
    upload(page, dialog(page), "Choose the mended file", "m2.csv", table)
    tap(dialog(page), "Divide by the cycle time", exact=False)
    expect(dialog(page).get_by_role("row").last).to_contain_text("70")
    assert server.call("/api/v1/lines/bearing-rings")["entry"] == 1
    confirm(page, "Use these states")
    expect(card(page, "m2")).to_contain_text("Measured anew")

    go_to(page, "Plant")
    with page.expect_download() as template:
        page.get_by_role("link", name="Workbook template").click()
    upload(page, page, "Import a workbook", "mine.xlsx", template.value.path().read_bytes())
    confirm(page, "Add it as a new line")
    expect(verdict(page)).to_contain_text("No plan is running yet")
    go_to(page, "Line")
    tap(page, "Copy")
    confirm(page, "Copy")
    expect(page.get_by_role("heading", name="My line (copy)")).to_be_visible()
    tap(page, "Archive")
    expect(page.get_by_role("button", name="Bring back")).to_be_visible()
    assert [line["line"] for line in server.call("/api/v1/lines")] == ["bearing-rings", "gearbox-shafts", "my-line"]
