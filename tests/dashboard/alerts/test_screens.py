import json
import logging
from contextlib import closing
from datetime import time

import pytest

from dashboard.roles import Person
from dashboard.storage import Database, database_url
from dashboard.web.access import Access
from dashboard.web.server import build_server
from dashboard.web.serving import Options, prepared
from tests.dashboard.alerts.servers import SECRET
from tests.dashboard.visitor import Visitor

CALL, ENDED = "Rings: call for help", "All clear: the call for help on Rings"


def signed_in(plant, role, path):
    plant.services.accounts.add(f"The {role}", role, "a long password")
    client = build_server(plant.services, Access(sign_in=True)).test_client()
    client.post("/sign-in", data={"name": f"The {role}", "password": "a long password"})
    return Visitor(client, path)


def test_a_supervisor_adds_tests_changes_and_removes_a_receiver(plant, hook, caplog):
    caplog.set_level(logging.DEBUG)
    screen = plant.visit("/plant").tap("Add a receiver").fill(name="Lead", address=hook.address, late="never")
    screen.tap("Save").tap("Change Lead")
    assert SECRET not in json.dumps(screen.tree) and hook.tries == 0
    screen.fill(name="Foreman", stands=5, lines=["rings"], quiet_from="22:00", quiet_until="6:00").tap("Save")
    [(receiver, *_)] = plant.alerts.receivers.by_id.values()
    assert (receiver.name, receiver.lines, receiver.quiet) == ("Foreman", ("rings",), (time(22), time(6)))
    assert receiver.waits == {"stands": 5, "proposal": 30, "question": 15, "silent": 15, "backup": 0, "help": 0}
    screen.tap("Send a test")
    plant.sent()
    assert hook.titles == ["Taktboard: a test"]
    assert "Webhook · 127.0.0.1" in screen.refresh().text("alerts") and "was sent" in screen.text("alerts")
    assert SECRET not in json.dumps(screen.tree) + caplog.text
    assert not [file for file in plant.folder.iterdir() if SECRET.encode() in file.read_bytes()]
    screen.tap("Remove Foreman").tap("Remove")
    assert plant.alerts.receivers.by_id == {}


@pytest.mark.parametrize(
    ("typed", "refusal"),
    [
        ({"name": "Lead"}, "called Lead already"),
        ({"name": "x" * 61}, "Name:"),
        ({"address": ""}, "Address: is empty"),
        ({"address": f"syslog://{SECRET}"}, "Only mail, Teams, ntfy and webhooks"),
        ({"quiet_from": "22:00"}, "Quiet until: is empty"),
    ],
)
def test_a_refusal_names_the_mend(plant, hook, typed, refusal):
    plant.tell(hook, stands=0)
    screen = plant.visit("/plant").tap("Add a receiver").fill(**{"name": "New", "address": hook.address} | typed)
    assert refusal in screen.tap("Save").refusal and SECRET not in screen.refusal
    assert list(plant.alerts.receivers.by_id) == ["Lead"]


def test_a_lost_key_asks_for_the_address_again(plant, hook):
    plant.tell(hook, stands=0)
    plant.services.database.vault.key_file.unlink()
    plant.record("failure", machine="m2")
    plant.look(1)
    screen = plant.visit("/plant")
    assert "enter the address again" in screen.text("alerts")
    assert "Address: is empty" in screen.tap("Change Lead").tap("Save").refusal
    screen.fill(address=hook.address).tap("Save")
    plant.look()
    assert hook.titles == ["Rings: the line stands"]


def test_a_dead_receiver_shows_to_supervisors_alone(plant, hook):
    hook.status = 404
    plant.tell(hook, stands=0)
    dispatch, screen = plant.visit("/dispatch/rings"), plant.visit("/plant").tap("Send a test")
    plant.sent()
    assert "error 404" in screen.refresh().text("alerts")
    assert "Alerts do not reach Lead." in dispatch.refresh().text("unreached")
    operator = signed_in(plant, "operator", "/dispatch/rings")
    assert operator.text("unreached") == operator.open("/plant").text("alerts") == ""


@pytest.mark.parametrize("page", ["dispatch", "shift"])
def test_the_button_shows_only_if_someone_takes_this_lines_calls(plant, hook, page):
    plant.tell(hook, stands=0)
    plant.tell(hook, "Other hall", lines=["other"], help=0)
    screen = plant.visit(f"/{page}/rings")
    assert "Call for help" not in screen.text()
    plant.tell(hook, help=0)
    assert "Call for help" in screen.refresh().text()


def test_a_call_goes_at_once_and_once_and_ends_with_a_tap(plant, hook):
    plant.tell(hook, help=0, quiet=(time(0), time(23)))
    screen, other = signed_in(plant, "operator", "/shift/rings"), plant.visit("/shift/rings").tap("Call for help")
    screen.tap("Call for help").fill(reason="No <b>coolant</b>").tap("Call now")
    call = screen.last_request
    assert "already" in other.tap("Call now").toast
    plant.sent()
    assert hook.messages == [
        "The operator called for help on Mon 2 Jun 06:00.\nReason: No <b>coolant</b>\n"
        "https://board.example/dispatch/rings"
    ]
    assert "sent to Lead" in screen.refresh().text("help") and screen.button("Call for help")["disabled"]
    screen.tap("End the call").client.post("/_dash-update-component", json=call)
    plant.sent()
    assert (hook.titles, other.refresh().text("help")) == ([CALL, ENDED], "")


def test_a_call_that_reached_nobody_says_so_and_outlasts_a_restart(plant, hook):
    hook.status = 503
    plant.tell(hook, help=0)
    plant.visit("/shift/rings").tap("Call for help").tap("Call now")
    plant.sent()
    plant.crash()
    assert "reached nobody" in plant.visit("/shift/rings").text("help")
    hook.status = 200
    plant.calm()
    assert hook.titles == [CALL]


def test_a_late_tap_does_not_end_a_newer_call(plant, hook):
    person = Person("The operator", "operator")
    plant.tell(hook, help=0)
    for key in ("first", "second"):
        plant.alerts.call_for_help(plant.log, person, "", key)
        plant.sent()
        plant.alerts.end_call(plant.line, "first", person)
        plant.sent()
    assert hook.titles == [CALL, ENDED, CALL]


def test_links_use_the_first_url(plant):
    plant.services.accounts.add("Boss", "supervisor", "a long password")
    options = Options(("https://board.example/", "https://other.example"))
    with closing(prepared(Database(database_url(plant.folder, None)), options, sign_in=True)[1]) as services:
        assert services.alerts.post.site == "https://board.example"
