"""What every callback gets from `@action`: its role check, its record-once key and its refusal."""

import pytest
from dash import ALL

from dashboard.components.reports import report_machine
from dashboard.frame.actions import ACTIONS
from dashboard.roles import ROLES
from dashboard.web.access import Access
from dashboard.web.server import build_server
from tests.dashboard.open_actions import OPERATORS, VIEWERS, names
from tests.dashboard.visitor import Visitor

PASSWORD = "a long password"
DISPATCH = "/dispatch/bearing-rings"
FOR_VIEWERS, FOR_OPERATORS = names(VIEWERS), names(OPERATORS)
READ_ONLY_CALLBACKS = {'{"week":["ALL"]}.children', "_pages_content.children", '{"region":["ALL"]}.children'}


@pytest.fixture
def signed_in(services):
    def signed_in(role):
        services.accounts.add(role, role, PASSWORD)
        client = build_server(services, Access(sign_in=True)).test_client()
        assert client.post("/sign-in", data={"name": role, "password": PASSWORD}).status_code == 302
        return client

    return signed_in


def entries(services):
    return services.store.log("bearing-rings").head.number


def force(screen, action):
    if action.on is None:
        return screen.force(action.id())
    id = action.on.component_id
    id = {key: "x" if value is ALL else value for key, value in id.items()} if isinstance(id, dict) else id
    return screen.force(id, action.on.component_property, None)


def test_every_callback_on_the_server_is_an_action_or_only_reads(client):
    callbacks = [each for each in client.get("/_dash-dependencies").json if not each.get("clientside_function")]
    assert len([each for each in callbacks if each.get("no_output")]) == len(ACTIONS) + 1, "and the PIN, which runs one"
    assert {
        each["output"].strip(".").split("...")[0] for each in callbacks if not each.get("no_output")
    } == READ_ONLY_CALLBACKS


@pytest.mark.slow
@pytest.mark.parametrize("role", ROLES)
def test_every_role_against_every_action(signed_in, services, role):
    services.accounts.add("Boss", "supervisor", PASSWORD)
    screen = Visitor(signed_in(role), DISPATCH)
    refused = set()
    for name, action in ACTIONS.items():
        screen.props("pin")["is_open"] = False
        if "This needs the role" in force(screen, action).toast or screen.props("pin")["is_open"]:
            refused.add(name)
        if screen.props("_pages_location")["pathname"] != DISPATCH:
            screen.open(DISPATCH)
    allowed = {"viewer": FOR_VIEWERS, "operator": FOR_VIEWERS | FOR_OPERATORS, "supervisor": set(ACTIONS)}[role]
    assert set(ACTIONS) - refused == allowed


@pytest.mark.slow
def test_in_a_trial_a_viewer_may_try_things_and_nothing_is_stored(signed_in, services):
    client = signed_in("viewer")
    screen = Visitor(client, DISPATCH + "?trial=[]")
    before = services.store.logs.heads()
    screen.tap("Try a change").tap("Prices").tap("+40 %")
    assert "Energy price up 40 %" in screen.text("banner")
    for action in ACTIONS.values():
        force(screen, action)
        if "trial" not in screen.address:
            screen.open(DISPATCH + "?trial=[]")
    assert services.store.logs.heads() == before


def test_nobody_who_is_not_signed_in_reaches_a_callback(signed_in, services):
    screen = Visitor(signed_in("operator"), DISPATCH).tap("Slower", machine="m1")
    screen.client.post("/sign-out")
    with pytest.raises(AssertionError, match="Sign in first"):
        screen.tap("5 %")
    assert entries(services) == 1


def test_a_retry_records_once_and_the_same_report_later_records_again(client, services):
    screen = Visitor(client, DISPATCH).tap("More").tap("Prices").tap("+5 %")
    screen.receive(client.post("/_dash-update-component", json=screen.last_request))
    assert entries(services) == 2
    screen.tap("More").tap("Prices").tap("+5 %")
    assert entries(services) == 3


def test_a_refusal_names_the_field_and_leaves_the_dialog_open(client, services):
    screen = Visitor(client, DISPATCH).tap("Slower", machine="m1").fill(percent="lots").tap("Report")
    assert screen.refusal.startswith("Another amount, %: ")
    assert entries(services) == 1
    assert screen.fill(percent="7,5").tap("Report").toast.startswith("Lathe m1 runs 7.5 % slower")


def test_the_toast_undoes(client):
    screen = Visitor(client, DISPATCH).tap("Failed", machine="m2").tap("Not known").tap("Undo")
    assert "Running as planned" in screen.text("verdict")


def test_the_past_takes_no_report(client, services):
    screen = Visitor(client, DISPATCH + "?at=2025-06-02T06:00:00")
    assert screen.button("Slower", machine="m1")["disabled"]
    assert "view of the past" in screen.force(report_machine.slowdown.id(machine="m1", percent=5)).toast
    assert entries(services) == 1
