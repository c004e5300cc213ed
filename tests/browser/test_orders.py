import pytest
from playwright.sync_api import expect

from solver import parse_case
from tests.browser.steps import card, confirm, dialog, fill, go_to, plot, tap
from tests.dashboard.orders.conftest import small_book
from tests.harness import add_line

LIST = "Auftrag;Artikel;Menge;Liefertermin\n2;B;480;06.03.2026\n3;A;240;02.03.2026\n"


@pytest.mark.slow
def test_orders_are_imported_optimised_accepted_interrupted_and_resumed(server, visit):
    data = small_book(queue=[])
    table = [{"id": "1", "cycle_s": 60, "tool_life": 50, "power_kw": 0, "note": "200 m/min"}]
    data["line"]["products"][1]["states"] = {"m1": table}
    add_line(server.data_dir, parse_case(data))
    page = visit("/orders/shop", size=(1280, 800), has_touch=True)
    rows = page.locator("table.orders tbody th")

    page.locator("input[type=file]").set_input_files(
        {"name": "erp.csv", "mimeType": "text/csv", "buffer": LIST.encode()}
    )
    expect(dialog(page)).to_contain_text("2 new, 0 changed")
    confirm(page, "Use these orders")
    expect(page.get_by_text("3 will be late.")).to_be_visible()

    tap(page, "Optimise")
    expect(page.locator(".proposing")).to_contain_text("Proven: no book is better")
    expect(page.locator("[data-chart=proposed] .barlayer .point")).to_have_count(4)  # three orders and a changeover
    assert plot(page, "accepted", "layout.yaxis.ticktext") == ["1 · A", "2 · B", "3 · A ✖"]
    tap(page, "Accept")
    expect(rows).to_contain_text(["1", "3", "2"])
    expect(page.locator("[data-chart=proposed]")).to_be_hidden()

    tap(page, "Edit 2")
    tap(dialog(page), "Start now")
    fill(page, made=35)
    confirm(page, "Interrupt")
    expect(rows.nth(1)).to_contain_text("paused")

    go_to(page, "Dispatch")
    expect(card(page, "m1")).to_contain_text("200 m/min")
    tap(page, "Done: m1 is set")
    server.call("/api/v1/lines/shop/events", {"type": "count", "produced": 480, "confirmed": True})
    tap(page, "Resume 1")
    expect(page.locator(".verdict")).to_contain_text("35 of 240")
