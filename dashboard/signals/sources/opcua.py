"""Reads an OPC UA server's variables twice a second. Unlike a subscription, a read notices an outage."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from datetime import UTC
from typing import Any

from asyncua import Client, Node, ua
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256
from asyncua.crypto.uacrypto import CertProperties

from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import common
from dashboard.signals.sources.common import MOST_ITEMS, Item, Listener, Reading, Signal, SourceTrouble, text
from dashboard.signals.sources.opcua_identity import application_uri
from solver.errors import quoted

POLL_S = 0.5
MOST_BYTES = 4_000_000
_BROWSE_S = 20
_NODES_AT_ONCE = 50
_MOST_FOLDERS = 2000
_ADVICE = {
    ("UserAccess", "IdentityToken"): "The server refuses the user name or password. Check both.",
    ("Certificate", "SecurityChecks"): "The server does not trust Taktboard's certificate. Trust it on the server.",
    (
        "No matching endpoints",
        "SecurityPolicy",
        "SecurityMode",
    ): "The server does not offer this security. Choose another.",
}

logging.getLogger("asyncua").setLevel(logging.CRITICAL + 1)  # it logs whole requests, and each retry with a traceback


class _BoundedClient(Client):
    """The library only asks the server to keep to a size. This cuts off one that does not."""

    received = 0  # since the last request

    async def connect_socket(self) -> None:
        await super().connect_socket()
        protocol: Any = self.uaclient.protocol
        take = protocol.data_received

        def data_received(data: bytes) -> None:
            self.received += len(data)
            if self.received > MOST_BYTES:
                protocol.disconnect_socket()
            else:
                take(data)

        protocol.data_received = data_received


@asynccontextmanager
async def _connected(server: Server) -> AsyncIterator[_BoundedClient]:
    client = _BoundedClient(server.url, timeout=common.TIMEOUT_S, watchdog_intervall=3600)
    client.name = client.description = "Taktboard"
    client.session_timeout = 30_000  # controllers allow few sessions, so a lost one should not linger
    if server.username:
        client.set_user(server.username)
        client.set_password(server.password)
    try:
        if server.encrypted:
            await _secure(client, server)
        await client.connect()
        yield client
    except (ua.UaError, OSError) as error:
        if client.received > MOST_BYTES:
            raise SourceTrouble(f"The server's answer is over the limit of {MOST_BYTES // 10**6} MB.") from None
        if isinstance(error, OSError):
            raise
        said = f"{type(error).__name__} {error}"
        known = (advice for signs, advice in _ADVICE.items() if any(sign in said for sign in signs))
        raise SourceTrouble(next(known, "The server refuses the request. Check the security and the user.")) from None
    finally:
        with suppress(OSError, ua.UaError):
            await client.disconnect()


async def _secure(client: Client, server: Server) -> None:
    def pem(content: str) -> CertProperties:
        return CertProperties(content.encode(), "pem")

    client.application_uri = application_uri(server.client_certificate)
    mode = ua.MessageSecurityMode.Sign if server.security == "sign" else ua.MessageSecurityMode.SignAndEncrypt
    trusted = pem(server.certificate) if server.certificate else None
    try:
        await client.set_security(
            SecurityPolicyBasic256Sha256, pem(server.client_certificate), pem(server.client_key), None, trusted, mode
        )
    except (ValueError, TypeError):
        raise SourceTrouble("The client key cannot be read. Give an RSA key without a passphrase.") from None


def follow(source: Source, listener: Listener) -> None:
    asyncio.run(_follow(source, listener))


async def _follow(source: Source, listener: Listener) -> None:
    named: dict[Signal, str] = {"power": source.power, "count": source.count, "state": source.state}
    named = {signal: name for signal, name in named.items() if name}
    async with _connected(source) as client:
        nodes = [_node(client, name) for name in named.values()]
        while not listener.stopping.is_set():
            client.received = 0
            values = await client.read_attributes(nodes)
            for name, value in zip(named.values(), values, strict=True):
                if value.StatusCode and value.StatusCode.name in ("BadNodeIdUnknown", "BadAttributeIdInvalid"):
                    raise SourceTrouble(f"The server has no variable {quoted(name)}. Choose another.")
            listener.take(
                [Reading(signal, _text(value), _time(value)) for signal, value in zip(named, values, strict=True)]
            )
            await asyncio.sleep(POLL_S)


def _node(client: Client, name: str) -> Node:
    try:
        return client.get_node(name)
    except (ua.UaError, ValueError):
        raise SourceTrouble(f"{quoted(name)} is no node id. Write it like ns=2;s=Parts.") from None


def _text(value: ua.DataValue) -> str | None:
    if value.Value is None or (value.StatusCode and not value.StatusCode.is_good()):
        return None
    content = value.Value.Value
    return text(content.Text if isinstance(content, ua.LocalizedText) else content)


def _time(value: ua.DataValue) -> float | None:
    when = value.SourceTimestamp
    return when.replace(tzinfo=when.tzinfo or UTC).timestamp() if when and when.year > 1970 else None


def browse(server: Server) -> list[Item]:
    return asyncio.run(asyncio.wait_for(_browse(server), _BROWSE_S))


async def _browse(server: Server) -> list[Item]:
    """The variables below Objects, nearest first, without those that describe the server itself."""
    async with _connected(server) as client:
        waiting, variables = [(client.nodes.objects, "")], list[tuple[Node, str]]()
        seen = {client.nodes.server.nodeid.to_string()}
        while waiting and len(variables) < MOST_ITEMS and len(seen) < _MOST_FOLDERS:
            (parent, path), client.received = waiting.pop(0), 0
            for child in await parent.get_children_descriptions():
                if (name := child.NodeId.to_string()) not in seen and child.NodeId.NamespaceIndex:
                    seen.add(name)
                    found = (client.get_node(child.NodeId), f"{path} › {child.BrowseName.Name}".removeprefix(" › "))
                    waiting.append(found)
                    if child.NodeClass == ua.NodeClass.Variable:
                        variables.append(found)
        items = []
        for first in range(0, min(len(variables), MOST_ITEMS), _NODES_AT_ONCE):
            some, client.received = variables[first : first + _NODES_AT_ONCE], 0
            values = await client.read_attributes(node for node, _ in some)
            for (node, path), value in zip(some, values, strict=True):
                items.append(Item(node.nodeid.to_string(), text(path) or "", _text(value) or ""))
        return items
