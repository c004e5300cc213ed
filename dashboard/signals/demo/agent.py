"""A small MTConnect agent on loopback, for simulated machines: /probe, /current and /sample over a ring buffer."""

import socket
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import parse_qs, unquote, urlsplit
from xml.etree.ElementTree import Element, SubElement, tostring

from dashboard.background import Job

# For each data item that every device has: its type, its category, and its observations' tag.
_ITEMS = {
    "avail": ("AVAILABILITY", "EVENT", "Availability"),
    "execution": ("EXECUTION", "EVENT", "Execution"),
    "program": ("PROGRAM", "EVENT", "Program"),
    "parts": ("PART_COUNT", "EVENT", "PartCount"),
    "watts": ("WATTAGE", "SAMPLE", "Wattage"),
    "system": ("SYSTEM", "CONDITION", ""),  # its value is the tag: Normal, Warning or Fault
}
_GROUPS = {"SAMPLE": "Samples", "EVENT": "Events", "CONDITION": "Condition"}


class BufferEntry(NamedTuple):
    sequence: int
    device: str
    item: str
    value: str
    at: float


class SimulatedAgent:
    def __init__(self, devices: Sequence[str], buffer_size: int = 16_384) -> None:
        self.devices, self.port = devices, 0
        self._lock = threading.RLock()
        self._buffer: deque[BufferEntry] = deque(maxlen=buffer_size)
        self._current: dict[tuple[str, str], BufferEntry] = {}
        self._instance, self._next = int(time.time()), 1
        self._server: _Server | None = None
        self.new_instance()

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def new_instance(self, at: float | None = None) -> None:
        """As after a restart: the sequence numbers begin again, and nothing is known."""
        with self._lock:
            self._instance, self._next = self._instance + 1, 1
            self._buffer.clear()
            self._current.clear()
            for device in self.devices:
                self.observe(device, at, **dict.fromkeys(_ITEMS, "UNAVAILABLE"))

    def observe(self, device: str, at: float | None = None, **values: object) -> None:
        """Like any agent, it keeps changes only."""
        with self._lock:
            for item, value in values.items():
                if (last := self._current.get((device, item))) is None or last.value != str(value):
                    seen = BufferEntry(self._next, device, item, str(value), at or time.time())
                    self._current[device, item], self._next = seen, self._next + 1
                    self._buffer.append(seen)

    def start(self) -> None:
        """On a free port, and on the same one from then on."""
        self._server = _Server(self)
        self.port = self._server.server_port
        self._server.job.start()

    def stop(self) -> None:
        if server := self._server:
            self._server = None
            server.stopping.set()
            server.job.join(5)
            server.server_close()
            for connection in list(server.connections):
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)

    def answer(self, path: str) -> tuple[int, bytes]:
        url = urlsplit(path)
        *named, request = (unquote(part) for part in url.path.strip("/").split("/"))
        query = {name: int(values[0]) for name, values in parse_qs(url.query).items() if values[0].isdecimal()}
        devices = named or self.devices
        with self._lock:
            first, count = self._buffer[0].sequence, query.get("count", 100)
            start = query.get("from", first)
            if not set(devices) <= set(self.devices):
                return self._error(404, "NO_DEVICE")
            if request == "probe":
                return 200, tostring(self._probe(devices))
            if request == "current":
                return 200, tostring(self._streams(devices, list(self._current.values()), self._next))
            if request != "sample":
                return self._error(404, "INVALID_URI")
            if not (first <= start <= self._next and 0 < count <= (self._buffer.maxlen or 0)):
                return self._error(400, "OUT_OF_RANGE")
            newer = reversed(list(islice(reversed(self._buffer), self._next - start)))
            page = list(islice((seen for seen in newer if seen.device in devices), count))
            following = page[-1].sequence + 1 if len(page) == count else self._next
            return 200, tostring(self._streams(devices, page, following))

    def _document(self, kind: str, **header: object) -> Element:
        root = Element(f"MTConnect{kind}", xmlns=f"urn:mtconnect.org:MTConnect{kind}:1.5")
        header |= {"instanceId": self._instance, "bufferSize": self._buffer.maxlen, "creationTime": _iso(time.time())}
        SubElement(root, "Header", {name: str(value) for name, value in header.items()}, sender="simulation")
        return root

    def _error(self, status: int, code: str) -> tuple[int, bytes]:
        root = self._document("Error")
        SubElement(SubElement(root, "Errors"), "Error", errorCode=code)
        return status, tostring(root)

    def _probe(self, devices: Sequence[str]) -> Element:
        root = self._document("Devices")
        parent = SubElement(root, "Devices")
        for device in devices:
            items = SubElement(SubElement(parent, "Device", id=device, name=device, uuid=device), "DataItems")
            for item, (kind, category, _) in _ITEMS.items():
                SubElement(items, "DataItem", id=f"{device}-{item}", name=item, type=kind, category=category)
        return root

    def _streams(self, devices: Sequence[str], observations: Sequence[BufferEntry], following: int) -> Element:
        first, last = self._buffer[0].sequence, self._next - 1
        root = self._document("Streams", firstSequence=first, lastSequence=last, nextSequence=following)
        parent = SubElement(root, "Streams")
        for device in devices:
            stream = SubElement(parent, "DeviceStream", name=device, uuid=device)
            component = SubElement(stream, "ComponentStream", component="Device", componentId=device)
            groups = {category: SubElement(component, group) for category, group in _GROUPS.items()}
            for seen in sorted((seen for seen in observations if seen.device == device), key=lambda seen: seen.item):
                _, category, tag = _ITEMS[seen.item]
                facts = {"dataItemId": f"{device}-{seen.item}", "sequence": str(seen.sequence)}
                element = SubElement(groups[category], tag or seen.value.title(), facts, timestamp=_iso(seen.at))
                element.text = seen.value if tag else None
        return root


def _iso(at: float) -> str:
    return f"{datetime.fromtimestamp(at, UTC):%Y-%m-%dT%H:%M:%S.%fZ}"


class _Server(ThreadingHTTPServer):
    timeout = 0.05  # so long it waits for a request, before its job looks whether to stop

    def __init__(self, agent: SimulatedAgent) -> None:
        self.agent, self.connections = agent, set[socket.socket]()
        self.stopping = threading.Event()
        self.job = Job("the simulated agent", self.handle_request, self.stopping, lambda: 0)
        super().__init__(("127.0.0.1", agent.port), _Handler)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: _Server

    def handle(self) -> None:
        self.server.connections.add(self.connection)
        with suppress(OSError):
            super().handle()
        self.server.connections.discard(self.connection)

    def do_GET(self) -> None:
        status, body = self.server.agent.answer(self.path)
        self.send_response(status)
        self.send_header("Content-Type", "text/xml")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """A line for each poll would drown the server's log."""
