"""Subscribes to a broker's topics, whose messages are plain values or JSON."""

import time
import uuid
from collections.abc import Sequence
from contextlib import closing
from typing import Any
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import common
from dashboard.signals.sources.common import MOST_ITEMS, Item, Listener, SourceTrouble, text, tls
from dashboard.signals.sources.mqtt_messages import content, fields
from dashboard.signals.sources.mqtt_publisher import Publisher
from solver.language import tr

MOST_BYTES = 256_000
BROWSE_S = 3.0
_KEEP_ALIVE_S = 10
_WAIT_S = 0.5


class _BoundedClient(Client):
    def _sock_recv(self, bufsize: int) -> bytes:
        """Paho asks for a whole message here, and has no limit of its own."""
        if bufsize > MOST_BYTES:
            raise SourceTrouble(
                tr("A message is over the limit of {size} kB. Choose another topic.", size=MOST_BYTES // 1000)
            )
        return super()._sock_recv(bufsize)


class Subscription:
    """A clean session: held-back messages would say no more than the counter's next value does."""

    def __init__(self, server: Server, topics: Sequence[str]) -> None:
        self._topics, self._messages, self._subscribed = topics, list[MQTTMessage](), False
        self._server = server
        # A broker evicts a client when another one connects with its id.
        client = self._client = _BoundedClient(CallbackAPIVersion.VERSION2, f"taktboard{uuid.uuid4().hex[:14]}")
        client.connect_timeout = common.TIMEOUT_S
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_message = lambda _client, _data, message: self._messages.append(message)
        if server.username:
            client.username_pw_set(server.username, server.password or None)
        if server.encrypted:
            client.tls_set_context(tls(server))

    def open(self) -> None:
        url = urlsplit(self._server.url)
        self._client.connect(url.hostname or "", url.port or (8883 if self._server.encrypted else 1883), _KEEP_ALIVE_S)
        deadline = time.monotonic() + common.TIMEOUT_S
        while not self._subscribed:
            self._wait()
            if time.monotonic() > deadline:
                raise TimeoutError

    def close(self) -> None:
        self._client.disconnect()
        if connected := self._client.socket():
            connected.close()

    def messages(self) -> list[MQTTMessage]:
        """Those that have come, after a short wait if there are none."""
        if not self._messages:
            self._wait()
        messages, self._messages = self._messages, []
        return messages

    def _wait(self) -> None:
        if self._client.loop(_WAIT_S):
            raise ConnectionError

    def _on_connect(self, client: Client, _data: Any, _flags: Any, reason: Any, _properties: Any) -> None:
        if reason.is_failure:
            raise SourceTrouble(
                tr("The broker refuses the connection ({reason}). Check the user name and password.", reason=reason)
            )
        client.subscribe([(topic, 1) for topic in self._topics])

    def _on_subscribe(self, _client: Client, _data: Any, _id: int, reasons: Any, _properties: Any) -> None:
        if any(reason.is_failure for reason in reasons):
            raise SourceTrouble(
                tr("The broker does not let this user read the topic. Ask for the right, or name another.")
            )
        self._subscribed = True


def follow(source: Source, listener: Listener) -> None:
    publisher = Publisher(source, listener.bookmark)
    with closing(Subscription(source, publisher.topics)) as subscription:
        subscription.open()
        while not listener.stopping.is_set():
            readings = [
                reading
                for message in subscription.messages()
                for reading in publisher.readings(message.topic, message.payload, retained=message.retain)
            ]
            listener.take(readings, publisher.bookmark)


def browse(server: Server) -> list[Item]:
    """What is published within a few seconds, or retained. A path in the address narrows it to the topics below."""
    below = unquote(urlsplit(server.url).path).strip("/")
    found: dict[tuple[str, str], Item] = {}
    with closing(Subscription(server, [f"{below}/#" if below else "#"])) as subscription:
        subscription.open()
        deadline = time.monotonic() + BROWSE_S
        while time.monotonic() < deadline and len(found) < MOST_ITEMS:
            try:
                messages = subscription.messages()
            except SourceTrouble:
                if found:  # someone else's large message need not spoil the list
                    break
                raise
            for message in messages:
                for field in fields(content(message.payload)):
                    if field.label is not None:
                        label = text(f"{message.topic} › {field.label}" if field.label else message.topic) or ""
                        alias = field.position if field.position != field.path else ""
                        item = Item(message.topic, label, field.value or "", field.path, alias=alias)
                        found[message.topic, field.path] = item
    return sorted(found.values())[:MOST_ITEMS]
