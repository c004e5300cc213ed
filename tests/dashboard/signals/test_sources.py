"""Through the API and real connections, with servers that are stopped and started in mid-run."""

import json
import logging
import socket
import ssl
import threading
import time
from contextlib import ExitStack, closing, suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from dashboard.installation import Services
from dashboard.roles import AT_THE_MACHINE
from dashboard.signals import Server, SourceKey, hub, link
from dashboard.signals.sources import common, mqtt, mtconnect, opcua, opcua_connection
from dashboard.signals.sources.common import SourceTrouble
from dashboard.storage import Database, database_url
from dashboard.web.access import Access
from dashboard.web.server import build_server
from solver import parse_case
from tests.builders import case, machine
from tests.dashboard.signals.servers import (
    PASSWORD,
    USER,
    MqttMachine,
    MtconnectMachine,
    OpcuaMachine,
    certificate,
    needs_mosquitto,
    until,
)

pytestmark = pytest.mark.slow
MQTT = pytest.param(MqttMachine, marks=needs_mosquitto)


class Installation:
    """Its one machine is so fast that a test need not wait between parts."""

    def __init__(self, folder):
        self.folder = folder
        self.start()
        data = case(machine("m1", (0.001, 100, 5)), name="Rings")
        data["order"] |= {"start": date.today() - timedelta(2), "due": date.today() + timedelta(30)}
        self.services.store.create(parse_case(data), "real", AT_THE_MACHINE)

    def start(self):
        self.services = Services(Database(database_url(self.folder, None)))
        self.client = build_server(self.services, Access()).test_client()
        self.services.signals.start()

    def close(self):
        self.services.close()

    def put(self, source):
        reply = self.client.put("/api/v1/lines/rings/sources/m1", json=source)
        assert reply.status_code == 200, reply.text

    @property
    def status(self):
        seen = self.services.signals.link(SourceKey("rings", "m1")).values.get("count")
        produced = self.services.store.log("rings").timeline.situation.produced
        return self.client.get("/api/v1/lines/rings/sources/m1").json | {"produced": produced, "counter": seen}

    def shows(self, **wanted):
        until(lambda: wanted.items() <= self.status.items(), lambda: f"{wanted} is not in {self.status}")

    def says(self, problem):
        until(lambda: problem in (self.status["problem"] or ""), lambda: self.status)

    def browse(self, source):
        server = Server(**{name: value for name, value in source.items() if name in Server.model_fields})
        return self.services.signals.drafts.begin(SourceKey("rings", "m1"), server, "Ann").items


@pytest.fixture
def taktboard(tmp_path, monkeypatch):
    for module, name in [(hub, "TICK_S"), (hub, "COUNT_EVERY_S"), (mtconnect, "POLL_S"), (opcua, "POLL_S")]:
        monkeypatch.setattr(module, name, 0.03)
    monkeypatch.setattr(link, "RETRY_S", (0.05,))
    monkeypatch.setattr(mqtt, "_WAIT_S", 0.03)
    with closing(Installation(tmp_path / "data")) as installation:
        yield installation


@pytest.fixture
def started(tmp_path):
    with ExitStack() as stack:

        def started(kind, **options):
            lathe = stack.enter_context(closing(kind(tmp_path, **options)))
            lathe.start()
            return lathe

        yield started


def connected(taktboard, lathe, **more):
    lathe.report(2000)
    taktboard.put(lathe.source | more)
    taktboard.shows(connected=True, counter="2000")
    time.sleep(0.01)  # the time that a part takes


@pytest.mark.parametrize("kind", [MtconnectMachine, OpcuaMachine, MQTT])
def test_parts_come_out_once_whichever_side_restarts(started, taktboard, kind):
    lathe = started(kind)
    connected(taktboard, lathe)
    for count, parts in [(2001, 1), (599_999_999, 1), ("UNAVAILABLE", 1), (2002, 2)]:
        lathe.report(count)
        until(lambda: taktboard.status["counter"] in (str(count), None if count == "UNAVAILABLE" else ""))  # noqa: B023
        taktboard.shows(state="running", parts=parts, produced=parts)

    lathe.stop()
    taktboard.shows(connected=False, state="unknown", parts=2)
    assert taktboard.status["silent_s"] is not None
    lathe.start()
    lathe.report(2005, "FAULT")
    taktboard.shows(connected=True, state="fault", parts=5, produced=5, silent_s=None)

    taktboard.close()
    lathe.report(2009, "READY")
    taktboard.start()
    taktboard.shows(connected=True, state="idle", parts=9, produced=9)
    lathe.report(2010)
    taktboard.shows(parts=10, produced=10)


@pytest.mark.parametrize("kind", [OpcuaMachine, MQTT])
def test_encryption_and_a_password_work_and_no_secret_is_shown(started, taktboard, kind, caplog):
    caplog.set_level(logging.DEBUG)
    lathe = started(kind, secure=True)
    taktboard.put(lathe.source | {"password": "wrong-guess"})
    taktboard.says("user name")
    taktboard.put(lathe.source | {"certificate": certificate(taktboard.folder, "other")[0].read_text()})
    taktboard.says("certificate is not")
    connected(taktboard, lathe)
    lathe.report(2001)
    taktboard.shows(parts=1, username=USER)
    assert any(item.value == "2001" for item in taktboard.browse(lathe.source))

    exports = [taktboard.client.get(f"/download/rings/{name}") for name in ("case.json", "history.csv")]
    shown = caplog.text + json.dumps(taktboard.status, ensure_ascii=False) + "".join(reply.text for reply in exports)
    assert [reply.status_code for reply in exports] == [200, 200] and "is silent" in shown
    assert not any(secret in shown for secret in (PASSWORD, "wrong-guess", "PRIVATE KEY"))


def test_an_agent_is_read_page_by_page_from_where_it_was_left(started, taktboard, monkeypatch):
    monkeypatch.setattr(mtconnect, "_PAGE", 7)
    lathe = started(MtconnectMachine)
    lathe.agent.observe("Lathe 1", program="RING-7")
    connected(taktboard, lathe, program="RING*")
    taktboard.close()
    at = time.time()
    for minute, count in enumerate([*range(2001, 2031), 0, *range(1, 21)], 1):  # the counter alone would say nothing
        lathe.agent.observe("Lathe 1", at + 61.5 * minute, program="TRIAL" if count == 2030 else "RING-7", parts=count)
        lathe.agent.observe("Other", at + 61.5 * minute, parts=count)
    taktboard.start()
    taktboard.shows(parts=49, produced=49, cycle_s=61.5)


def test_readings_that_have_left_the_buffer_are_made_up_for_by_the_counter(started, taktboard):
    lathe = started(MtconnectMachine, buffer_size=32)
    connected(taktboard, lathe)
    taktboard.close()
    for count in range(2001, 2101):
        lathe.agent.observe("Lathe 1", time.time() + count - 2000, parts=count)
    assert b"OUT_OF_RANGE" in lathe.agent.answer("/sample?from=20&count=10")[1]
    taktboard.start()
    taktboard.shows(connected=True, state="running", parts=100, produced=100)


def test_a_new_instance_is_noticed_without_the_connection_breaking(started, taktboard):
    lathe = started(MtconnectMachine)
    connected(taktboard, lathe)
    lathe.agent.new_instance()
    for watts in range(40):  # so that the old sequence number is in range again
        lathe.agent.observe("Other", watts=watts)
    lathe.report(2003)
    taktboard.shows(state="running", parts=3)


def test_a_wrong_name_is_explained(started, taktboard):
    lathe = started(MtconnectMachine)
    taktboard.put(lathe.source | {"device": "Lathe1"})
    taktboard.says("Did you mean 'Lathe 1'?")
    taktboard.put(lathe.source | {"device": ""})
    taktboard.says("has 2 devices, and none is chosen")
    taktboard.put(lathe.source | {"count": "part"})
    taktboard.says("Did you mean 'parts'?")


@needs_mosquitto
def test_fields_of_a_json_message_with_mapped_states_and_its_own_time(started, taktboard):
    lathe = started(MqttMachine)
    fields = {"count_field": "data.0.good", "state_field": "mode", "time_field": "ts", "states": {"3": "running"}}
    taktboard.put(lathe.source | {"count": "m1", "state": "m1", **fields})
    taktboard.shows(connected=True)
    for count in range(4):
        lathe.publish({"m1": json.dumps({"ts": 1.7e12 + count * 61_500, "mode": 3.0, "data": [{"good": count}]})})
        lathe.publish({"m1": b"\xff not JSON"})
    taktboard.shows(state="running", parts=3, cycle_s=61.5)


@needs_mosquitto
def test_an_oversized_message_is_refused(started, taktboard):
    lathe = started(MqttMachine)
    lathe.publish({"plant/m1/parts": "1" * (mqtt.MOST_BYTES + 1)})
    taktboard.put(lathe.source)
    taktboard.says("over the limit")


def test_an_opc_ua_server_is_browsed_followed_and_held_to_its_sizes(started, taktboard, monkeypatch):
    monkeypatch.setattr(opcua_connection, "MOST_BYTES", 100_000)
    lathe = started(OpcuaMachine)
    lathe.report(7)
    assert [(item.address, item.label, item.value) for item in taktboard.browse(lathe.source)] == [
        ("nsu=urn:machine;s=Parts", "Lathe › Parts", "7"),
        ("nsu=urn:machine;s=State", "Lathe › State", "ACTIVE"),
    ]
    for change, problem in [
        ({"count": "ns=2;s=Prats"}, "has no variable"),
        ({"count": "Parts"}, "is no node id"),
        ({"security": "sign"}, "does not offer this security"),
    ]:
        taktboard.put(lathe.source | change)
        taktboard.says(problem)
    connected(taktboard, lathe)
    for count in (2001, 0, 1):  # all between two messages
        lathe.report(count)
        time.sleep(0.002)
    taktboard.shows(parts=2, counter="1")
    lathe.report(7, "x" * 200_000)
    taktboard.put(lathe.source)
    taktboard.says("over the limit")


@pytest.fixture
def web_server():
    """Answers each request by calling `answer(handler)`."""
    with ExitStack() as stack:

        def web_server(answer, context=None):
            def respond(handler):
                with suppress(OSError):
                    answer(handler)

            methods = {"do_GET": respond, "log_message": lambda *_: None}
            server = ThreadingHTTPServer(("127.0.0.1", 0), type("Handler", (BaseHTTPRequestHandler,), methods))
            server.socket = context.wrap_socket(server.socket, server_side=True) if context else server.socket
            threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
            stack.callback(server.server_close)
            stack.callback(server.shutdown)
            return f"http{'s' * bool(context)}://127.0.0.1:{server.server_port}"

        yield web_server


def reply(handler, status, body=b"", **headers):
    handler.send_response(status)
    for name, value in headers.items():
        handler.send_header(name, value)
    handler.end_headers()
    handler.wfile.write(body)


def test_an_agent_behind_tls_and_a_password(web_server, started, taktboard, tmp_path):
    lathe, context, (pem, key) = (
        started(MtconnectMachine),
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER),
        certificate(tmp_path, "agent"),
    )
    context.load_cert_chain(pem, key)

    def guard(handler):
        allowed = handler.headers["Authorization"] == "Basic cmVhZGVyOnNlc2FtZQ=="  # reader:sesame
        reply(handler, *(lathe.agent.answer(handler.path) if allowed else [401]))

    lathe.source |= {"url": web_server(guard, context)}
    taktboard.put(lathe.source)
    taktboard.says("certificate is not trusted")
    taktboard.put(lathe.source | {"certificate": pem.read_text()})
    taktboard.says("refuses the user name or password")
    connected(taktboard, lathe, certificate=pem.read_text(), username="reader", password="sesame")


def test_an_agent_that_knows_no_path_for_a_device(web_server, started, taktboard):
    lathe = started(MtconnectMachine)

    def simple(handler):
        reply(handler, *(lathe.agent.answer(handler.path) if handler.path.count("/") == 1 else [404]))

    connected(taktboard, lathe, url=web_server(simple))
    lathe.agent.observe("Other", parts=2005)
    lathe.report(2001)
    taktboard.shows(parts=1, counter="2001")


def test_a_redirect_is_not_followed(web_server):
    asked = []
    elsewhere = web_server(lambda handler: asked.append(handler.path))
    url = web_server(lambda handler: reply(handler, 302, Location=elsewhere))
    with pytest.raises(SourceTrouble, match="HTTP status 302"):
        mtconnect.browse(Server(kind="mtconnect", url=url))
    assert asked == []


@pytest.mark.parametrize(
    ("chunk", "pause_s", "error"),
    [(b" " * 65_536, 0, SourceTrouble), (b" ", 0.02, TimeoutError)],
    ids=["flood", "trickle"],
)
def test_an_endless_answer_is_cut_off(web_server, monkeypatch, chunk, pause_s, error):
    def endless(handler):
        reply(handler, 200)
        while True:
            handler.wfile.write(chunk)
            time.sleep(pause_s)

    monkeypatch.setattr(common, "TIMEOUT_S", 0.2 if pause_s else 60)
    with pytest.raises(error):
        mtconnect.browse(Server(kind="mtconnect", url=web_server(endless)))


@pytest.mark.parametrize(("kind", "scheme"), [("mtconnect", "http"), ("opcua", "opc.tcp"), ("mqtt", "mqtt")])
def test_a_server_that_accepts_and_says_nothing_times_out(taktboard, monkeypatch, kind, scheme):
    monkeypatch.setattr(common, "TIMEOUT_S", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as mute, pytest.raises(SourceTrouble, match="did not answer in time"):
        taktboard.browse({"kind": kind, "url": f"{scheme}://127.0.0.1:{mute.getsockname()[1]}"})
