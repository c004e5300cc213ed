"""Polls an MTConnect agent: /probe, /current, and then /sample from one sequence number to the next."""

import base64
import socket
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from http.client import HTTPConnection, HTTPSConnection
from typing import Any
from urllib.parse import quote, urlsplit
from xml.etree.ElementTree import Element

from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import common
from dashboard.signals.sources import mtconnect_documents as documents
from dashboard.signals.sources.common import MOST_ITEMS, Item, Listener, Observation, SourceTrouble, text, tls
from solver.language import tr

POLL_S = 1.0
MOST_BYTES = 8_000_000
_PAGE = 1000
_MOST_PAGES = 200  # when the buffer is searched for parts that were missed


class Agent:
    """Follows no redirect and uses no proxy, so it speaks to the address that was set and to no other."""

    def __init__(self, server: Server) -> None:
        url = urlsplit(server.url)
        self._base = url.path.rstrip("/").removesuffix("/probe").removesuffix("/current").removesuffix("/sample")
        self._headers = {"Accept": "application/xml"}
        if server.username:
            both = f"{server.username}:{server.password}".encode()
            self._headers["Authorization"] = f"Basic {base64.b64encode(both).decode()}"
        self._connection = (
            HTTPSConnection(url.netloc, timeout=common.TIMEOUT_S, context=tls(server))
            if server.encrypted
            else HTTPConnection(url.netloc, timeout=common.TIMEOUT_S)
        )

    def close(self) -> None:
        self._connection.close()

    def get(self, path: str) -> Element:
        reused = self._connection.sock is not None
        try:
            status, body = self._fetch(path)
        except ConnectionError:
            if not reused:
                raise
            self.close()  # an agent may drop a connection between two polls
            status, body = self._fetch(path)
        if status in (401, 403):
            # Translators: an agent is an MTConnect server.
            raise SourceTrouble(tr("The agent refuses the user name or password. Check both."))
        if len(body) > MOST_BYTES:
            raise SourceTrouble(tr("The agent's answer is over the limit of {size} MB.", size=MOST_BYTES // 10**6))
        if status != 200 and b"MTConnectError" not in body:
            raise SourceTrouble(
                tr("The server answers with HTTP status {status}. Check the agent's address.", status=status)
            )
        return documents.parsed(body)

    def _fetch(self, path: str) -> tuple[int, bytes]:
        self._connection.request("GET", self._base + path, headers=self._headers)
        connected, late = self._connection.sock, threading.Event()

        def cut() -> None:  # a socket's own timeout would let an answer trickle in for ever
            late.set()
            with suppress(OSError):
                connected.shutdown(socket.SHUT_RDWR)

        deadline = threading.Timer(2 * common.TIMEOUT_S, cut)
        deadline.daemon = True
        deadline.start()
        try:
            with self._connection.getresponse() as response:
                return response.status, response.read(MOST_BYTES + 1)
        finally:
            deadline.cancel()
            if late.is_set():
                raise TimeoutError


def follow(source: Source, listener: Listener) -> None:
    with closing(Agent(source)) as agent:
        missed = False
        while not listener.stopping.is_set():
            _follow_instance(agent, source, listener, missed=missed)
            missed = True
            listener.stopping.wait(POLL_S)


def _follow_instance(agent: Agent, source: Source, listener: Listener, *, missed: bool) -> None:
    """Until the agent starts anew, which may change its devices, or has dropped readings that were not fetched."""
    probe = agent.get("/probe")
    name = documents.device_name(probe, source.device)
    device = documents.Device.of(documents.devices(probe)[name], source)
    path, current = _current(agent, name, alone=len(documents.devices(probe)) == 1)
    size = min(_PAGE, max(1, current.buffer_size - 1))  # an agent refuses a count beyond its buffer

    def sample(start: int | None) -> documents.Streams | None:
        """Without a start, from the oldest in the buffer. None if the agent no longer has what is asked for."""
        query = f"count={size}" if start is None else f"from={start}&count={size}"
        with suppress(documents.OutOfRange):
            page = documents.streams(agent.get(f"{path}/sample?{query}"), name)
            return page if page.instance == current.instance else None
        return None

    instance, mark = current.instance, listener.bookmark
    resumed = not missed and mark.get("instance") == instance and mark["device"]["items"] == device.items
    if resumed:
        device, following = replace(device, **mark["device"]), mark["next"]
    else:
        readings = _missed_parts(sample, device, mark, current) + device.current(current.observations)
        following = current.next_sequence
        listener.start_afresh()
        listener.take(readings, {"instance": instance, "next": following, "device": device.memory()})
    while not listener.stopping.is_set() and (page := sample(following)):
        readings = list(device.readings(seen for seen in page.observations if seen.sequence >= following))
        more = following < page.next_sequence <= page.last_sequence
        if resumed and not more:
            readings, resumed = readings + device.counter_status(), False
        following = max(following, page.next_sequence)
        mark = {"instance": instance, "next": following, "device": device.memory()}
        listener.take(readings, mark, unbroken=True, more=more)
        if not more:
            listener.stopping.wait(POLL_S)


def _missed_parts(
    sample: Callable[[int | None], documents.Streams | None],
    device: documents.Device,
    mark: dict[str, Any],
    current: documents.Streams,
) -> list[Observation]:
    """No total makes up for a gap in a discrete count. These are its parts since the bookmark, with the programs."""
    if not device.discrete or "device" not in mark or mark["device"]["items"].get("count") != device.items["count"]:
        return []
    restarted = mark["instance"] != current.instance
    following, start, found = 0 if restarted else mark["next"], None, list[Observation]()
    for _ in range(_MOST_PAGES):
        if following >= current.next_sequence or not (page := sample(start)):
            break
        missed = (seen for seen in page.observations if following <= seen.sequence < current.next_sequence)
        for seen in missed:
            if seen.value and seen.item == device.items.get("program"):
                found.append(Observation("program", seen.value, seen.at))
            elif seen.value and seen.item == device.items["count"]:
                if not restarted:  # an adapter may repeat its last value to an agent that has just started
                    found.append(Observation("count", seen.value, seen.at, increment=True))
                restarted = False
        start = following = max(following, page.next_sequence)
    return found


def _current(agent: Agent, device: str, *, alone: bool) -> tuple[str, documents.Streams]:
    """With the start of the paths to use. Asking for one device spares the others' readings, if the agent can."""
    if not alone:
        path = f"/{quote(device, safe='')}"
        with suppress(SourceTrouble):
            return path, documents.streams(agent.get(f"{path}/current"), device)
    return "", documents.streams(agent.get("/current"), device)


def browse(server: Server) -> list[Item]:
    with closing(Agent(server)) as agent:
        devices = documents.devices(agent.get("/probe"))
        values = {seen.item: seen.value for seen in documents.streams(agent.get("/current")).observations}
    found = []
    for device, items in devices.items():
        usual = documents.usual_items(items).values()
        for item in sorted(items, key=lambda item: item.id not in usual):
            if signal := documents.SIGNAL_OF_TYPE.get(item.type):
                label = text(f"{item.name or item.id} {item.subtype}") or ""
                found.append(Item(item.id, label, values.get(item.id) or "UNAVAILABLE", device=device, suits=signal))
    return found[:MOST_ITEMS]
