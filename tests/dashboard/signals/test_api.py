import pytest

from dashboard.roles import AT_THE_MACHINE
from dashboard.signals import Source, SourceKey, sources
from dashboard.storage import back_up, database_url
from dashboard.storage.backup import restore
from dashboard.web.access import Access
from dashboard.web.server import build_server
from tests.dashboard.signals.floor import SOURCE

M2 = "/api/v1/lines/rings/sources/m2"
MQTT = {"kind": "mqtt", "url": "mqtt://127.0.0.1:1", "count": "m2/parts"}


@pytest.fixture
def api(floor):
    return build_server(floor.services, Access()).test_client()


def test_a_source_is_set_read_kept_and_removed(floor, api):
    assert api.get(M2).status_code == api.delete(M2).status_code == 404
    assert api.put(M2, json=SOURCE | {"username": "ann", "password": "sesame"}).json["connected"] is False
    floor.say("m2", count=5000)
    floor.counters["m2"] = 5000
    floor.make(4, 61.5)
    status = api.get(M2)
    assert {"connected": True, "state": "running", "parts": 4, "cycle_s": 61.5}.items() <= status.json.items()
    assert (status.json["count"], status.json["state_from"]) == (SOURCE["count"], SOURCE["state"])
    assert "sesame" not in status.text + repr(floor.link("m2").source)
    floor.crash()
    assert (floor.link("m2").source.password, floor.link("m2").tracker.parts) == ("sesame", 4)
    assert build_server(floor.services, Access()).test_client().delete(M2).json == {"removed": True}
    floor.crash()
    assert floor.link("m2") is None


def test_bad_sources_are_refused_without_repeating_a_secret(floor, api):
    for change, problem in [
        ({"kind": "modbus"}, "kind: is 'modbus'"),
        ({"url": "http://127.0.0.1:1"}, "url: must start with mqtt://"),
        ({"url": "mqtt://127.0.0.1:port"}, "url: is no address"),
        ({"url": "mqtt://ann:sesame@127.0.0.1"}, "in their own fields"),
        ({"password": "sesame"}, "no user name"),
        ({"username": "ann", "password": ["sesame"]}, "password: must be plain text"),
        ({"count": ""}, "nothing to read"),
        ({"count": "plant/#"}, "count: has a wildcard"),
        ({"count_cycles": True}, "Give the state as well"),
        ({"program": "RING*"}, "program is for MTConnect only"),
        ({"url": "mqtts://127.0.0.1", "certificate": "sesame"}, "certificate: is no certificate"),
        ({"states": dict.fromkeys(map(str, range(51)), "idle")}, "limit of 50"),
        ({"cont": "x"}, "Did you mean 'count'?"),
    ]:
        reply = api.put(M2, json=MQTT | change)
        assert (reply.status_code, problem in reply.json["error"], "sesame" in reply.text) == (400, True, False), change
    assert [api.put(path, json=MQTT).status_code for path in (M2 + "2", M2 + "?unit=2", M2 + "?unit=x")] == [
        404,
        400,
        400,
    ]
    assert floor.hub.links(floor.line) == ()


def test_only_a_supervisor_changes_a_source(floor):
    api = build_server(floor.services, Access(sign_in=True)).test_client()
    for role, changing in [("viewer", 403), ("operator", 403), ("supervisor", 200)]:
        floor.connect("m2")
        headers = {"Authorization": f"Bearer {floor.services.accounts.add_token(role, role)}"}
        replies = [
            api.get(M2, headers=headers),
            api.put(M2, json=MQTT, headers=headers),
            api.delete(M2, headers=headers),
        ]
        assert [reply.status_code for reply in replies] == [200, changing, changing]


def test_opc_ua_without_its_package_says_what_to_install(api, monkeypatch):
    monkeypatch.setattr(sources, "find_spec", lambda _: None)
    assert "pip install" in api.put(M2, json=SOURCE).json["error"]


def test_a_restore_brings_back_the_sources_of_the_backup(floor, tmp_path):
    floor.connect("m2")
    back_up(floor.services.database, tmp_path / "backup.db")
    floor.connect("m1")
    restore(tmp_path / "backup.db", database_url(floor.folder, None))
    floor.hub.tick()
    assert [link.key.machine for link in floor.hub.links(floor.line)] == ["m2"]


def test_a_publisher_that_dies_behind_a_live_broker_is_silent(floor):
    floor.hub.set_source(SourceKey(floor.line, "m2"), Source(**MQTT, state="m2/state"), AT_THE_MACHINE)
    floor.say("m2", count=10, state="running")
    heard = floor.time.timestamp()
    floor.wait(301)  # five cycles
    tracker = floor.link("m2").tracker
    assert (tracker.state, tracker.silent_since) == ("unknown", heard)
    floor.say("m2", count=15)
    assert (tracker.state, tracker.parts) == ("running", 5)
