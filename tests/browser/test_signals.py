from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.browser.steps import card, confirm, dialog, fill, go_to, settle, tap
from tests.dashboard.signals.servers import MtconnectMachine
from tests.harness import Server

pytestmark = pytest.mark.slow
DEMO = "demo-line-simulated"


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path / "data", "--demo")
    yield server
    errors = server.errors()
    server.stop()
    assert errors == ""


def test_a_simulated_machine_fails_and_one_tap_gives_the_replan(visit):
    page = visit(f"/shift/{DEMO}", (1280, 800), has_touch=True)
    expect(page.locator(".page")).to_contain_text("These machines are simulated")
    tap(page.locator(".simulated .row-of", has=page.get_by_text("Mill", exact=True)), "Fail")
    expect(page.locator(".hall")).not_to_contain_text("Running since")
    go_to(page, "Dispatch")
    expect(card(page, "m2")).to_contain_text("Fault")

    question = page.locator(".question")
    expect(question).to_contain_text("Mill has shown a fault since")
    expect(question).to_contain_text("Replan ready")
    question.get_by_role("button", name="Yes, it failed").tap()
    expect(card(page, "m2")).to_contain_text("Failed")
    expect(page.locator(".options")).to_contain_text("stands in")
    expect(page.get_by_role("button", name="Apply")).to_be_enabled()
    expect(question).to_have_count(0)

    go_to(page, "Shift")
    tap(page, "Give a reason")
    dialog(page).locator(".presets .btn").first.click()
    expect(page.get_by_role("button", name="Give a reason")).to_have_count(0)
    sheet = visit(f"/handover/{DEMO}")
    expect(sheet.locator("main")).to_contain_text("Mill is out (")
    assert sheet.pdf(format="A4").count(b"/Type /Page\n") == 1


def test_a_supervisor_connects_a_machine_and_sees_its_live_values(visit):
    with closing(MtconnectMachine()) as lathe:
        lathe.start()
        lathe.report(4711)
        page = visit("/line/bearing-rings")
        settle(page)
        tap(page, "Connect a machine")
        fill(page, url=lathe.agent.url)
        tap(dialog(page), "Look for signals")
        tap(dialog(page), "See live values")
        expect(dialog(page)).to_contain_text("4711")
        fill(page, is_fault="JAMMED")
        lathe.report(4711, "JAMMED")
        expect(dialog(page)).to_contain_text("JAMMED (Fault)")
        confirm(page, "Save")
        expect(page.locator(".panel", has_text="Machine signals")).to_contain_text("Fault")
        page.context.close()
