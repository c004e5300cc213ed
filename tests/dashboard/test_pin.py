"""A supervisor's PIN on the spot."""

from functools import partial

import pytest
from werkzeug.security import generate_password_hash

from dashboard.service import passwords
from dashboard.storage import accounts
from dashboard.web.access import Access
from dashboard.web.server import build_server
from tests.dashboard.visitor import Visitor, text_of

PINS = {"Ola": "135790", "Jan": "246800", "Wall": "111111", "Boss": "1234567890"}
ROLES = {"Ola": "operator", "Jan": "operator", "Wall": "viewer", "Boss": "supervisor"}


@pytest.fixture
def signed_in(services, monkeypatch):
    monkeypatch.setattr(accounts, "generate_password_hash", partial(generate_password_hash, method="scrypt:1024:8:1"))
    for name, role in ROLES.items():
        services.accounts.add(name, role, PINS[name])
    server = build_server(services, Access(sign_in=True))

    def signed_in(name, status=302):
        client = server.test_client()
        assert client.post("/sign-in", data={"name": name, "password": PINS[name]}).status_code == status
        return client

    return signed_in


@pytest.fixture
def screen(signed_in):
    """An operator has tried to change the order."""
    screen = Visitor(signed_in("Ola"), "/dispatch/bearing-rings")
    return screen.tap("More").tap("Order").fill(quantity=8100).tap("Change the order")


def approve(screen, name, pin):
    screen.props("pin-name")["value"], screen.props("pin-typed")["value"] = name, pin
    return screen.set("pin-approve", "n_clicks", 1)


def newest(services):
    log = services.store.log("bearing-rings")
    return services.store.logs.between(log.key, log.head.number - 1, log.head.number)[0]


def test_it_does_one_action_in_the_supervisors_name(screen, services):
    before = newest(services)
    assert screen.props("pin")["is_open"] and screen.props("pin-name")["options"] == ["Boss"]
    approve(screen, "Boss", PINS["Boss"])
    changed = newest(services)
    assert (changed.number, changed.who, changed.body["quantity"]) == (before.number + 1, "Boss", 8100)
    assert not screen.props("pin")["is_open"] and not screen.dialog and "8,100" in screen.text("verdict")
    screen.tap("Undo")
    assert screen.props("pin")["is_open"] and newest(services) == changed
    screen.tap("Slower", machine="m1").tap("5 %")
    assert newest(services).who == "Ola"


@pytest.mark.parametrize(("name", "pin", "said"), [("Boss", "0", "is wrong"), ("Jan", PINS["Jan"], "needs the role")])
def test_a_wrong_pin_or_person_changes_nothing_and_keeps_what_was_typed(screen, services, name, pin, said):
    before = newest(services)
    approve(screen, name, pin)
    assert said in text_of(screen.props("pin-refusal")["children"]) and newest(services) == before
    assert screen.props("pin-typed")["value"] == ""
    approve(screen, "Boss", PINS["Boss"])
    assert newest(services).body["quantity"] == 8100


def test_it_shares_the_lock_out_with_signing_in(screen, signed_in, services, monkeypatch):
    monkeypatch.setattr(passwords.math, "ceil", lambda _: 1)  # the wait is not over, however slow this machine is
    before = newest(services)
    for pin in ["0"] * 5 + [PINS["Boss"]]:
        approve(screen, "Boss", pin)
    assert "Too many wrong tries" in text_of(screen.props("pin-refusal")["children"]) and newest(services) == before
    signed_in("Boss", status=429)


def test_a_viewers_screen_takes_no_pin(screen, signed_in, services):
    before, screen.client = newest(services), signed_in("Wall")
    approve(screen, "Boss", PINS["Boss"])
    assert "out of date" in text_of(screen.props("pin-refusal")["children"]) and newest(services) == before


@pytest.mark.parametrize(
    ("page", "back"),
    [
        ("http://localhost/shift/gearbox-shafts?period=7", "/shift/gearbox-shafts?period=7"),
        ("http://localhost//other.example", "/"),
    ],
)
def test_signing_in_returns_to_the_same_screen(signed_in, page, back):
    client = signed_in("Ola")
    form = client.post("/sign-out", headers={"Referer": page}).headers["Location"]
    assert client.post(form, data={"name": "Boss", "password": PINS["Boss"]}).headers["Location"] == back
