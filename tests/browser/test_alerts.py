from contextlib import closing
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from dashboard.roles import AT_THE_MACHINE
from dashboard.service import LineStore
from dashboard.storage import Database, Logs, database_url
from solver import parse_case
from tests.browser.steps import confirm, fill, go_to, settle, tap
from tests.builders import case, machine
from tests.dashboard.alerts.servers import SECRET, Webhook

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def without_a_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def add_real_line(server):
    data = case(machine("m1", (60, 100, 5), (50, 50, 7)), name="Rings")
    data["order"] |= {"start": str(date.today()), "due": str(date.today() + timedelta(60))}
    with closing(Database(database_url(server.data_dir, None))) as database:
        return LineStore(Logs(database)).create(parse_case(data), "real", AT_THE_MACHINE)


def test_a_supervisor_sets_up_a_receiver_and_an_operator_calls_for_help(visit, server):
    line = add_real_line(server)
    with closing(Webhook()) as hook:
        desk = visit("/plant", (1280, 800))
        tap(desk, "Add a receiver")
        fill(desk, name="Shift lead", address=hook.address)
        confirm(desk, "Save")
        tap(desk, "Send a test to Shift lead")
        expect(desk.locator(".receivers")).to_contain_text("The last message was sent")
        assert SECRET not in desk.content()

        floor = visit(f"/dispatch/{line}", (1280, 800), has_touch=True)
        settle(floor)
        tap(floor, "Call for help")
        fill(floor, reason="The <b>coolant</b> is out")
        confirm(floor, "Call now")
        expect(floor.locator(".help-call")).to_contain_text("The call has been sent to Shift lead.")
        expect(floor.locator(".help-call")).to_contain_text("The <b>coolant</b> is out")
        expect(floor.get_by_role("button", name="Apply")).to_be_in_viewport(ratio=1)
        assert hook.messages[1].endswith(f"{server.url}/dispatch/{line}")

        go_to(floor, "Shift")
        hook.answered.clear()
        tap(floor, "End the call")
        expect(floor.locator(".help-call")).to_have_count(0)
        assert hook.answered.wait(60)
        assert hook.titles == ["Taktboard: a test", "Rings: call for help", "All clear: the call for help on Rings"]
