"""A running server: requests that wait, and the files that it serves."""

import mimetypes
import re
import socket
import threading
from contextlib import closing
from urllib.error import HTTPError

import pytest

from dashboard.frame import waiting
from dashboard.service import planner
from dashboard.storage import Database, database_url
from dashboard.web import serving
from dashboard.web.serving import Options, prepared
from tests.harness import call

LINE = "/api/v1/lines/bearing-rings"


@pytest.fixture
def address(client, monkeypatch):
    """Of a real server on which no search ends before the test does."""
    ended = threading.Event()

    def endless(*_, **__):
        ended.wait()
        yield from ()

    monkeypatch.setattr(planner, "work_out", endless)
    monkeypatch.setattr(waiting, "_BRIEFLY", 0.05)
    listener = socket.create_server(("127.0.0.1", 0))
    server = serving.web_server(client.application, listener)
    (thread := threading.Thread(target=server.run, daemon=True)).start()
    yield listener.getsockname()
    ended.set()
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(lambda: server.asyncore.close_all(server._map))
    thread.join()


@pytest.mark.slow
def test_waiting_requests_leave_room_for_a_failure_and_the_health_check(address):
    url, askers = f"http://{address[0]}:{address[1]}", [socket.create_connection(address) for _ in range(100)]
    for asker, path in zip(askers, [f"{LINE}/plan", "/download/bearing-rings/set.csv"] * 50, strict=True):
        asker.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    assert call(f"{url}{LINE}/events", {"type": "failure", "machine": "m2"}) == {"entry": 2}
    assert call(f"{url}/health") == {"status": "ok"}
    for asker in askers:
        asker.close()
    for _ in range(waiting.MOST_WAITING):  # each place comes free, although the search is still going
        assert waiting._places.acquire(timeout=60)
    try:
        with pytest.raises(HTTPError, match="429"):
            call(f"{url}{LINE}/plan")
    finally:
        waiting._places.release(waiting.MOST_WAITING)


def test_scripts_are_scripts_whatever_the_system_calls_them(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    server, services = prepared(Database(database_url(tmp_path, None)), Options(), sign_in=False)
    with closing(services):
        client = server.test_client()
        scripts = re.findall(r'<script src="([^"]+)"', client.get("/").text)
        assert len(scripts) > 5 and {client.get(path).mimetype for path in scripts} <= {"text/javascript"}
