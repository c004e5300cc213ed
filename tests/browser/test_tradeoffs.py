import csv
import io

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.steps import confirm, dialog, fill, go_to, settle, tap, verdict
from tests.generated_lines import many_plans
from tests.harness import add_line

PAGE = "/tradeoffs/bearing-rings"
DRAWN, TABLE = "Every trade-off, drawn", "The best trade-offs, as a table"


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return download.value.path().read_bytes()


def unfold(page, *titles):
    for title in titles:
        page.locator("summary", has_text=title).click()


def marked(page, chart, name, axis, value):
    script = (
        "([c, n, a, v]) => Math.abs(document.querySelector(`[data-chart='${c}'] "
        ".js-plotly-plot`).data.find(t => t.name === n)[a][0] - v) < 0.006"
    )
    page.wait_for_function(script, arg=[chart, name, axis, value])


def test_the_page_opens_with_its_answers_and_no_refusal(visit):
    page = visit(PAGE)
    page.locator('[data-proof="proven"]').wait_for(state="attached")
    expect(page.locator(".answers")).to_contain_text("Which ring costs most?")
    expect(page.locator(".answers")).not_to_contain_text("Working it out")
    assert page.locator("#toast").inner_text() == ""
    unfold(page, TABLE)
    expect(page.locator(".ag-row").first).to_be_visible()
    page.wait_for_timeout(1000)
    assert page.locator("#toast").inner_text() == ""


def test_selection_is_shared_and_has_an_address(visit, server):
    page = visit(PAGE)
    unfold(page, DRAWN, TABLE)
    expect(page.locator(".caption", has_text="keep every rule")).to_contain_text("counted exactly")
    settle(page)
    row = page.locator(".ag-row[row-index='4']")
    tool = float(row.locator("[col-id=c1]").inner_text())
    row.click()
    for chart, name, axis in (
        ("space", "Selected", "y"),
        ("tool-energy", "Selected", "x"),
        ("tool_cost", "selected", "r"),
    ):
        marked(page, chart, name, axis, tool)

    point = page.locator("[data-chart=tool-energy] .scatterlayer .trace .point[style*='opacity: 0.95']").last
    point.scroll_into_view_if_needed()
    box, address = point.bounding_box(), page.url
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("[data-chart=tool-energy] .hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url(lambda url: url != address)
    settle(page)
    expect(row).to_have_attribute("aria-selected", "false")
    values = page.locator(".spiral-values").last.inner_text()
    sent = visit(page.url.removeprefix(server.url))
    go_to(sent, "Dispatch")
    expect(sent.locator(".spiral-values").last).to_have_text(values, use_inner_text=True)
    expect(sent.get_by_role("button", name="Apply plan")).to_be_enabled()


def test_comparison_and_exports_equal_the_screen(visit):
    page = visit(PAGE)
    for number, name in enumerate(("Fastest", "Least energy", "Least tool wear", "Best balanced")):
        tap(page, name, exact=False)
        expect(page.locator(".option", has_text=name)).to_have_attribute("aria-pressed", "true")
        tap(page, "Add the selected plan", exact=False)
        expect(page.get_by_role("button", name=f"Plan {'ABCD'[number]}", exact=True)).to_be_visible()
    tap(page, "Cheapest per unit", exact=False)
    expect(page.get_by_role("button", name="Add the selected plan")).to_be_disabled()

    unfold(page, "Costs per unit, tools and settings", TABLE)
    shown = [row.locator("th, td").all_inner_texts() for row in page.locator(".table.numbers tbody tr").all()]
    sheet = load_workbook(io.BytesIO(downloaded(page, "Download the comparison as Excel"))).active
    heading, *exported = sheet.iter_rows(values_only=True)
    assert heading[1:] == ("Running", "Plan A", "Plan B", "Plan C", "Plan D")
    numbers = [
        (text, cell)
        for texts, cells in zip(shown, exported, strict=True)
        for text, cell in zip(texts, cells, strict=True)
        if isinstance(cell, int | float)
    ]
    assert len(numbers) > 60
    assert all(float(text.replace(",", "")) == cell for text, cell in numbers)

    _, *listed = csv.reader(io.StringIO(downloaded(page, "Download the best trade-offs as CSV").decode("utf-8-sig")))
    for index in range(8):
        cells = page.locator(f".ag-row[row-index='{index}'] .ag-cell").all_inner_texts()
        assert [float(cell) for cell in cells[:4]] == [float(cell) for cell in listed[index][:4]]
    assert downloaded(page, "Download the schedule as CSV").decode().split()[-1].endswith(",8000")


def test_a_what_if_leaves_the_floor_untouched_until_it_is_made_real(visit, server):
    floor, desk = visit(), visit(PAGE)
    tap(desk, "…energy prices rise?")
    confirm(desk, "+40 %")
    expect(desk.locator(".banner.trial")).to_contain_text("Energy price up 40 %")
    expect(desk.get_by_role("row", name="Running plan")).to_contain_text("+0.1")
    expect(desk.locator(".note", has_text="Can cost be held at 8.91")).not_to_contain_text("Looking")
    tap(desk, "Save")
    fill(desk, title="Winter tariff")
    confirm(desk, "Save the trial")
    tap(desk, "Discard")
    desk.locator("button", has_text="Winter tariff").click()
    expect(desk.locator(".banner.trial")).to_contain_text("Energy price up 40 %")
    assert server.call("/api/v1/lines/bearing-rings")["entry"] == 1
    expect(verdict(floor)).to_contain_text("Running as planned")
    tap(desk, "Make it real")
    expect(dialog(desk)).to_contain_text("Energy price up 40 %")
    confirm(desk, "Make it real")
    expect(verdict(floor)).to_contain_text("is over 0.500")
    expect(desk.locator(".banner.trial")).to_have_count(0)
    tap(desk, "Bearing rings")
    desk.get_by_role("link", name="Plant: all lines").click()
    expect(desk.locator(".plant tbody tr").first).to_contain_text("no longer works")


def test_ten_thousand_plans_are_listed_but_not_all_drawn_or_sent_again(visit, server):
    page = visit(f"/tradeoffs/{add_line(server.data_dir, many_plans())}")
    unfold(page, TABLE)
    expect(page.locator(".caption", has_text="keep every rule")).to_contain_text("10,000 are listed")
    settle(page)
    assert page.evaluate("dash_ag_grid.getApi({grid: 'plans'}).getDisplayedRowCount()") == 10_000
    assert page.locator(".ag-row").count() < 100
    with page.expect_response(lambda reply: "selectedRows" in (reply.request.post_data or "")) as reply:
        page.locator(".ag-row").nth(12).click()
    assert b"rowData" not in reply.value.body()


def test_the_set_up_sheet_prints_on_one_page(visit):
    page = visit("/sheet/gearbox-shafts")
    expect(page.get_by_role("row")).to_have_count(9)
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1
