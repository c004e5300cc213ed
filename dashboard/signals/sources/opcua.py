"""Subscribes to an OPC UA server's variables. While none changes it reads them, to notice an outage."""

import asyncio
import time
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from asyncua import Node, ua

from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import common, opcua_browse, opcua_nodes
from dashboard.signals.sources.common import Item, Listener, Observation, Signal, SourceTrouble
from dashboard.signals.sources.opcua_connection import Session, connected
from dashboard.signals.sources.opcua_identity import new_identity
from solver.errors import quoted
from solver.language import tr

__all__ = ["browse", "follow", "new_identity"]

POLL_S = 0.5
_QUEUED = 100  # changes of one variable that the server keeps between two messages
_BROWSE_S = 20
_LONGEST_DELAY_S = 3600  # whatever intervals a server claims

Result = TypeVar("Result")


def follow(source: Source, listener: Listener) -> None:
    _run(_follow(source, listener))


def browse(server: Server) -> list[Item]:
    return _run(asyncio.wait_for(opcua_browse.items(server), _BROWSE_S))


def _run(work: Coroutine[Any, Any, Result]) -> Result:
    """A thread can run one event loop only. If the caller's runs one already, this takes another thread."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        with ThreadPoolExecutor(1, "opcua") as thread:
            return thread.submit(asyncio.run, work).result()
    return asyncio.run(work)


class _Changes:
    """The handler of a subscription."""

    def __init__(self, nodes: dict[Signal, Node], state_names: dict[str, str]) -> None:
        self._nodes, self._state_names, self._new = nodes, state_names, list[Observation]()
        self._last: dict[Signal, str | None] = {}

    def datachange_notification(self, node: Node, _value: Any, data: Any) -> None:
        value = data.monitored_item.Value
        for signal in (signal for signal, own in self._nodes.items() if own == node):
            self._last[signal] = self._text(signal, value)
            self._new.append(Observation(signal, self._last[signal], opcua_nodes.value_time(value)))

    def taken(self) -> list[Observation]:
        """In the order of their times. A server sends them variable by variable."""
        new, self._new = self._new, []
        return sorted(new, key=lambda reading: reading.at or 0)

    async def in_step(self, client: Session) -> bool:
        """Whether the variables hold what was last sent."""
        values = zip(self._nodes, await client.read_attributes(self._nodes.values()), strict=True)
        return {signal: self._text(signal, value) for signal, value in values} == self._last

    def _text(self, signal: Signal, value: ua.DataValue) -> str | None:
        return opcua_nodes.value_text(value, self._state_names if signal == "state" else {})


async def _follow(source: Source, listener: Listener) -> None:
    async with connected(source) as client:
        changes = await _subscribe(client, source)
        delay_s = min(_LONGEST_DELAY_S, max(0, client.publishing_ms + client.sampling_ms) / 1000)
        in_step_at = time.monotonic()
        while not listener.stopping.is_set():
            await asyncio.sleep(POLL_S)
            client.received = 0
            if (readings := changes.taken()) or await changes.in_step(client):
                in_step_at = time.monotonic()
                listener.take(readings)
            elif time.monotonic() - in_step_at > delay_s + common.TIMEOUT_S:
                raise SourceTrouble(tr("The server has stopped sending changes. Connecting again."))
            else:
                listener.take([], more=True)


async def _subscribe(client: Session, source: Source) -> _Changes:
    named: dict[Signal, str] = {"power": source.power, "count": source.count, "state": source.state}
    uris = await opcua_nodes.namespaces(client)
    nodes = {signal: opcua_nodes.node(client, name, uris) for signal, name in named.items() if name}
    [names] = await opcua_nodes.enumerations(client, [nodes["state"]]) if source.state else [{}]
    changes = _Changes(nodes, {number: name for number, name in names.items() if number not in source.states})
    subscription = await client.create_subscription(POLL_S * 500, changes)
    for node, name in {node: named[signal] for signal, node in nodes.items()}.items():
        [outcome] = await subscription.subscribe_data_change([node], queuesize=_QUEUED)
        if isinstance(outcome, ua.StatusCode):
            raise SourceTrouble(tr("The server has no variable {name} to follow. Choose another.", name=quoted(name)))
    return changes
