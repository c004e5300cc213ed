"""Bodies that would fill the memory are refused before they are parsed, and large ones that make sense are taken."""

import base64
import json
from types import SimpleNamespace

import pytest

from dashboard.web import bodies
from dashboard.web.api import route
from solver import CaseError
from solver.domain import as_json
from solver.files import json_case, parse_json

LINE = "/api/v1/lines/bearing-rings"
WIDE = b"[" + b"{}," * 700_000 + b"{}]"


@pytest.mark.parametrize(
    ("method", "path", "body", "said"),
    [
        ("POST", f"{LINE}/events", WIDE, "limit of 1 MB"),
        ("POST", f"{LINE}/events", b'{"type": "line", "line": ' + WIDE + b"}", "950,000 values"),
        ("POST", f"{LINE}/counts", WIDE, "limit of 1 MB"),
        ("PUT", f"{LINE}/sources/m1", WIDE, "limit of 1 MB"),
        ("PUT", f"{LINE}/queue", WIDE, "950,000 values"),
        pytest.param("POST", "/api/v1/solve", WIDE, "3,300,000 values", marks=pytest.mark.slow),
        ("POST", "/_dash-update-component", WIDE, "too much at once"),
        ("POST", "/_dash-update-component", b'{"arguments": "' + WIDE + b'"}', "too much at once"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wide_body_is_refused_unparsed(client, monkeypatch, method, path, body, said):
    monkeypatch.setattr(json_case, "json", SimpleNamespace())
    reply = client.open(path, method=method, data=body, content_type="application/json")
    assert reply.status_code == 400 and said in reply.json["error"]


def test_what_stands_in_a_text_is_no_value_and_keys_are_counted(monkeypatch):
    monkeypatch.setattr(json_case, "MAX_KEY_NAMES", 2)
    assert parse_json(json.dumps(texts := ['{[,":' * 50]), 6) == texts
    assert len(parse_json('[{"a": 1, "b": 2}, {"a": 1, "b": 2}]')) == 2
    for text in ('[{"a": 1}, {"b": 2}, {"c": 3}]', '{"a": 1, "a": 2, "a": 3}'):
        with pytest.raises(CaseError, match="keys are over the limit"):
            parse_json(text)


@pytest.mark.slow
def test_a_line_event_with_large_tables_is_recorded(client, services):
    line = as_json(services.store.log("bearing-rings").timeline.situation.line)
    for machine in line["machines"]:
        machine["states"] += [machine["states"][0] | {"id": f"new {n}", "note": "ż" * 100} for n in range(1000)]
    assert len(body := json.dumps({"line": line, "type": "line"})) > route._PLAIN_BYTES
    assert client.post(f"{LINE}/events", data=body).json == {"entry": 2}


@pytest.mark.slow
def test_a_full_queue_with_long_notes_is_recorded(client):
    path = "/api/v1/lines/gearbox-shafts"
    first = client.get(f"{path}/book").json["queue"][0]
    body = json.dumps({"queue": [first | {"id": f"new {n}", "name": "\N{WRENCH}" * 200} for n in range(500)]})
    assert len(body) > route._PLAIN_BYTES and client.put(f"{path}/queue", data=body).status_code == 200


def test_an_upload_does_not_count_toward_a_screens_limit():
    upload = b"data:text/csv;base64," + base64.b64encode(bytes(20 * 2**20))
    bodies._check_callback(b'{"inputs": [{"value": "' + upload + b'"}]}')


def test_large_bodies_take_turns_and_small_ones_never_wait(client, monkeypatch):
    monkeypatch.setattr(bodies, "_PATIENCE_S", 0)
    room, count = client.application.extensions["room"], b'{"produced": 1}'
    room.take(bodies._ROOM_BYTES)
    sent = [client.post(f"{LINE}/counts", data=count + b" " * padding) for padding in (0, bodies.SMALL_BYTES)]
    assert [reply.status_code for reply in sent] == [200, 429]
    room.give_back(bodies._ROOM_BYTES)
    assert [client.post(f"{LINE}/events", data=WIDE).status_code for _ in range(3)] == [400] * 3
