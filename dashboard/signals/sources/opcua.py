"""Subscribes to an OPC UA server's variables. While none changes it reads them, to notice an outage."""

import asyncio
import logging
import socket
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from datetime import UTC
from typing import Any

from asyncua import Client, Node, ua
from asyncua.crypto import cert_gen
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256
from asyncua.crypto.uacrypto import CertProperties
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import ExtendedKeyUsageOID

from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import common
from dashboard.signals.sources.common import MOST_ITEMS, Item, Listener, Observation, Signal, SourceTrouble, text
from solver.errors import quoted

POLL_S = 0.5
_QUEUED = 100  # changes of one variable that the server keeps between two messages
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
    cut_off = False

    async def connect_socket(self) -> None:
        await super().connect_socket()
        protocol: Any = self.uaclient.protocol
        take = protocol.data_received

        def data_received(data: bytes) -> None:
            self.received += len(data)
            if self.received > MOST_BYTES:
                self.cut_off = True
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
        if client.cut_off:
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


class _Changes:
    """The handler of a subscription."""

    def __init__(self, nodes: dict[Signal, Node]) -> None:
        self._nodes, self._new = nodes, list[Observation]()
        self.last: dict[Signal, str | None] = {}

    def datachange_notification(self, node: Node, _value: Any, data: Any) -> None:
        value = data.monitored_item.Value
        for signal in (signal for signal, own in self._nodes.items() if own == node):
            self.last[signal] = _text(value)
            self._new.append(Observation(signal, _text(value), _time(value)))

    def taken(self) -> list[Observation]:
        """In the order of their times. A server sends them variable by variable."""
        new, self._new = self._new, []
        return sorted(new, key=lambda reading: reading.at or 0)


async def _follow(source: Source, listener: Listener) -> None:
    named: dict[Signal, str] = {"power": source.power, "count": source.count, "state": source.state}
    async with _connected(source) as client:
        nodes = {signal: _node(client, name) for signal, name in named.items() if name}
        changes, in_step_at = _Changes(nodes), time.monotonic()
        subscription = await client.create_subscription(POLL_S * 500, changes)
        for node in set(nodes.values()):
            [outcome] = await subscription.subscribe_data_change([node], queuesize=_QUEUED)
            if isinstance(outcome, ua.StatusCode):
                raise SourceTrouble(
                    f"The server has no variable {quoted(node.nodeid.to_string())} to follow. Choose another."
                )
        while not listener.stopping.is_set():
            await asyncio.sleep(POLL_S)
            client.received = 0
            if (readings := changes.taken()) or await _present(client, nodes) == changes.last:
                in_step_at = time.monotonic()
                listener.take(readings)
            elif time.monotonic() - in_step_at > common.TIMEOUT_S:
                raise SourceTrouble("The server has stopped sending changes. Connecting again.")


async def _present(client: Client, nodes: dict[Signal, Node]) -> dict[Signal, str | None]:
    return dict(zip(nodes, map(_text, await client.read_attributes(nodes.values())), strict=True))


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


def new_identity() -> dict[str, str]:
    """A self-signed certificate for 20 years and its key, under the names that a source has for them."""
    key, host = cert_gen.generate_private_key(), socket.gethostname().encode("ascii", "ignore").decode() or "localhost"
    names = [x509.UniformResourceIdentifier(f"urn:{host}:taktboard"), x509.DNSName(host)]
    certificate = cert_gen.generate_self_signed_app_certificate(
        key, "Taktboard", {}, names, [ExtendedKeyUsageOID.CLIENT_AUTH], days=20 * 365
    )
    return {
        "client_certificate": certificate.public_bytes(Encoding.PEM).decode(),
        "client_key": cert_gen.dump_private_key_as_pem(key).decode(),
    }


def application_uri(certificate: str) -> str:
    """A server compares the client's URI with the one in its certificate."""
    for extension in x509.load_pem_x509_certificate(certificate.encode()).extensions:
        if isinstance(extension.value, x509.SubjectAlternativeName):
            for uri in extension.value.get_values_for_type(x509.UniformResourceIdentifier):
                return uri
    return "urn:taktboard"
