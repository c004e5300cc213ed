"""Every role against every event and route; signing in and out."""

import re
from contextlib import nullcontext
from functools import partial
from itertools import product

import pytest
from werkzeug.security import generate_password_hash

from dashboard.errors import Conflict, Forbidden
from dashboard.roles import AT_THE_MACHINE, ROLES, Person
from dashboard.service import passwords
from dashboard.storage import accounts
from dashboard.web import sign_in
from dashboard.web.access import Access
from dashboard.web.server import build_server
from solver import parse_case
from solver.domain.events import EVENT_TYPES
from tests.builders import ROOT, read, shift

PASSWORD = "a long password"
LINE = "/api/v1/lines/bearing-rings"
EVENTS = {
    "operator": [
        {"type": "slowdown", "machine": "m1", "percent": 1},
        {"type": "wear", "machine": "m1", "percent": 1},
        {"type": "failure", "machine": "m1"},
        {"type": "repair", "machine": "m1"},
        {"type": "count", "produced": 9},
        {"type": "scrap", "units": 1},
        {"type": "stop", "from": "2025-06-03", "to": "2025-06-03"},
        {"type": "extra", "from": "2025-06-07T06:00", "to": "2025-06-07T10:00"},
        {"type": "switch", "id": "2"},
        {"type": "hours", "from": "2025-06-03", "to": "2025-06-03", "hours": 4},
        {"type": "plan", "states": dict.fromkeys(("m1", "m2", "m3", "m4"), "1")},
        {"type": "states", "machine": "s1", "states": [{"id": "1", "cycle_s": 1, "tool_life": 1, "power_kw": 1}]},
        {"type": "requirements", "requirements": {"cycle_s": None, "tool_cost": None, "energy_cost": None}},
    ],
    "supervisor": [
        {"type": "requirements", "requirements": {"cycle_s": None, "total_cost": None}},
        {"type": "requirements", "requirements": {"max_changes": 1}},
        {"type": "price", "of": "tool", "percent": 1},
        {"type": "order", "quantity": 9000},
        {"type": "settings", "availability": 0.9},
        {"type": "line", "calendar": {}},
        {"type": "queue", "queue": []},
        {"type": "next_order", "order": {"quantity": 9, "start": "2025-07-01", "due": "2025-07-02"}},
    ],
}


@pytest.fixture
def server(services, monkeypatch):
    monkeypatch.setattr(accounts, "generate_password_hash", partial(generate_password_hash, method="scrypt:1024:8:1"))
    for role in ROLES:
        services.accounts.add(role, role, PASSWORD)
    return build_server(services, Access(sign_in=True, addresses=("http://board.example",)))


def signed_in(server, role):
    client = server.test_client()
    assert client.post("/sign-in", data={"name": role, "password": PASSWORD}).status_code == 302
    return client


def enough(role, needed):
    return ROLES.index(role) >= ROLES.index(needed)


@pytest.mark.parametrize("kind", EVENT_TYPES)
def test_recording_and_undoing(server, services, kind):
    """Every type of event needs an example in EVENTS."""
    examples = [(needed, event) for needed, events in EVENTS.items() for event in events if event["type"] == kind]
    assert examples
    data = read(ROOT / "data" / "bearing-rings.json")
    if kind in ("stop", "extra", "switch"):
        data |= {"calendar": {"shifts": [shift("06:00", "14:00")]}, "queue": [data["order"] | {"id": "2"}]}
    desk, key = Person("Boss", "supervisor"), services.store.create(parse_case(data), "own", AT_THE_MACHINE)
    client, route = server.test_client(), f"/api/v1/lines/{key}/events"
    tokens = {role: {"Authorization": f"Bearer {services.accounts.add_token(f'MES {role}', role)}"} for role in ROLES}
    for (needed, event), role in product(examples, ROLES):
        services.store.restart(key, desk)
        assert client.post(route, json=event, headers=tokens[role]).status_code == (
            200 if enough(role, needed) else 403
        )
        services.store.restart(key, desk)
        entry = client.post(route, json=event, headers=tokens["supervisor"]).json["entry"]
        with nullcontext() if enough(role, needed) else pytest.raises(Forbidden):
            services.store.undo(key, [entry], Person("Ann", role))


@pytest.mark.parametrize("role", ROLES)
def test_counting_takes_an_operator_and_reading_anyone(server, services, role):
    client, token = server.test_client(), {"Authorization": f"Bearer {services.accounts.add_token('MES', role)}"}
    counted = client.post(f"{LINE}/counts", json={"produced": 1}, headers=token)
    assert counted.status_code == (200 if enough(role, "operator") else 403)
    assert client.get(f"{LINE}/plan", headers=token).status_code == 200


def test_without_signing_in_only_the_door_answers(server):
    client, answered = server.test_client(), set()
    for rule in server.url_map.iter_rules():
        path = re.sub("<[^>]*>", "csv", rule.rule)
        for method in rule.methods & {"GET", "POST"}:
            reply = client.open(path, method=method)
            if reply.status_code != 401 and not reply.headers.get("Location", "").startswith("/sign-in"):
                answered.add(path)
    assert answered == {"/sign-in", "/health", "/api/v1/openapi.json", "/assets/csv", "/vendor/csv"}
    for path in ("/healthy", "/health/x", "/sign-in/x", "/assets/", "/vendor/"):
        assert client.get(path).status_code in (302, 401), path
    assert signed_in(server, "supervisor").get(LINE).status_code == 401, "the API takes tokens, not cookies"
    assert client.get(LINE, headers={"Authorization": "Bearer tb_wrong"}).status_code == 401


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
    ],
)
def test_foreign_sites_and_names_are_refused_on_loopback_too(client, server, headers):
    for asking in (client, signed_in(server, "supervisor")):
        assert asking.get("/download/bearing-rings/case.json").status_code == 200
        assert asking.get("/download/bearing-rings/case.json", headers=headers).status_code == 403
        assert asking.post(f"{LINE}/counts", json={"produced": 1}, headers=headers).status_code == 403


def test_links_and_listed_names_are_let_in_but_not_a_proxy_without_sign_in(client, server):
    assert client.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}).status_code == 200
    assert server.test_client().get("/health", headers={"Host": "board.example"}).status_code == 200
    assert client.get("/", headers={"X-Forwarded-For": "127.0.0.1"}).status_code == 403


def test_secrets_are_hashed_and_the_cookie_is_guarded(server, services):
    token = services.accounts.add_token("MES", "operator")
    stored = b"".join(file.read_bytes() for file in services.database.file.parent.iterdir())
    assert b"MES" in stored and token.encode() not in stored and PASSWORD.encode() not in stored
    behind_tls = build_server(services, Access(sign_in=True, addresses=("https://board.example",)))
    reply = behind_tls.test_client().post(
        "/sign-in?next=//other.example", data={"name": "viewer", "password": PASSWORD}
    )
    assert reply.headers["Location"] == "/"
    assert all(part in reply.headers["Set-Cookie"] for part in ("HttpOnly", "SameSite=Lax", "Secure", "Expires"))


def test_guessing_is_slowed():
    now = [0]
    throttle = passwords.Throttle(free=2, clock=lambda: now[0])
    assert [throttle.attempt("Ann") for _ in range(3)] == [0, 0, 2]
    now[0] = 2
    assert [throttle.attempt("Ann"), throttle.attempt("Ann"), throttle.attempt("Bob")] == [0, 4, 0]
    for _ in range(50):
        now[0] += 900
        assert throttle.attempt("Bob") == 0
    assert throttle.attempt("Bob") == 0, "slips far apart do not add up"


def test_the_sign_in_page_slows_guessing(server, monkeypatch):
    monkeypatch.setattr(passwords.math, "ceil", lambda _: 1)  # the wait is not over, however slow this machine is
    tries = ["wrong"] * 5 + [PASSWORD]
    statuses = [
        server.test_client().post("/sign-in", data={"name": "operator", "password": p}).status_code for p in tries
    ]
    assert statuses == [401] * 5 + [429]


@pytest.mark.parametrize(("peer", "status"), [("127.0.0.1", 302), ("192.0.2.9", 429)])
def test_only_a_proxy_on_this_machine_tells_guessers_apart(server, monkeypatch, peer, status):
    monkeypatch.setattr(passwords.math, "ceil", lambda _: 1)

    def relayed(sender, name):
        origin = {"headers": {"X-Forwarded-For": sender}, "environ_base": {"REMOTE_ADDR": peer}}
        return server.test_client().post("/sign-in", data={"name": name, "password": PASSWORD}, **origin).status_code

    assert [relayed("192.0.2.1", f"guess {n}") for n in range(21)] == [401] * 20 + [429]
    assert relayed("192.0.2.2", "operator") == status


def test_a_wall_display_stays_signed_in_and_others_do_not(server, services, monkeypatch):
    clients = {role: signed_in(server, role) for role in ROLES}

    def inside():
        return {role for role, client in clients.items() if client.get("/").status_code == 200}

    services.accounts.change("operator", None, "another password")
    assert inside() == {"viewer", "supervisor"}
    monkeypatch.setattr(sign_in, "SHIFT_SECONDS", -1)
    assert inside() == {"viewer"}
    services.accounts.remove("viewer")
    assert inside() == set()


def test_the_last_supervisor_stays(server, services):
    with pytest.raises(Conflict, match="last supervisor"):
        services.accounts.remove("supervisor")
    with pytest.raises(Conflict, match="last supervisor"):
        services.accounts.change("supervisor", "viewer", None)
    assert signed_in(server, "supervisor").get("/").status_code == 200


def test_signing_out_voids_a_copy_of_that_cookie_and_no_other(server, monkeypatch):
    here, elsewhere, copy = signed_in(server, "viewer"), signed_in(server, "viewer"), server.test_client()
    copy.set_cookie("taktboard", (first := here.get_cookie("taktboard").value))
    later = sign_in.time.time() + 2 * 86_400
    monkeypatch.setattr(sign_in.time, "time", lambda: later)
    assert here.get("/").status_code == 200 and here.get_cookie("taktboard").value != first, "it was renewed"
    here.post("/sign-out")
    assert [client.get("/").status_code for client in (here, copy, elsewhere)] == [302, 302, 200]


def test_the_log_tells_of_accounts_and_lock_outs_but_holds_no_secret(server, services, monkeypatch, caplog):
    caplog.set_level("INFO", "dashboard")
    services.accounts.change("operator", "viewer", "a new password", by="Ann")
    token = services.accounts.add_token("MES", "operator")
    services.accounts.remove_token("MES", by="Ann")
    monkeypatch.setattr(passwords.math, "ceil", lambda _: 1)
    for name in ("operator", PASSWORD):  # a password typed into the wrong field
        for _ in range(6):
            server.test_client().post("/sign-in", data={"name": name, "password": "wrong"})
    assert caplog.messages == [
        "Account 'operator' changed: role viewer, new password, by Ann.",
        "Token 'MES' added as operator.",
        "Token 'MES' revoked, by Ann.",
        "Sign-in as 'operator' from '127.0.0.1' is locked for 1 s after too many wrong tries.",
        "Sign-in as an unknown name from '127.0.0.1' is locked for 1 s after too many wrong tries.",
    ]
    assert token not in caplog.text
