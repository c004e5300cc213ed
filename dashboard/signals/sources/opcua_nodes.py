"""An OPC UA server's variables: their ids, and their values as text."""

from collections.abc import Mapping, Sequence
from datetime import UTC
from urllib.parse import unquote

from asyncua import Node, ua

from dashboard.signals.sources.common import SourceTrouble, text
from dashboard.signals.sources.opcua_connection import Session
from solver.errors import quoted
from solver.language import tr

_LONGEST_ID = 200  # that a source can store


async def namespaces(client: Session) -> list[str]:
    """Their URIs, by index. The indexes hold for this connection only."""
    [value] = await client.read_attributes([client.get_node(ua.ObjectIds.Server_NamespaceArray)])
    uris = content(value)
    return [uri if isinstance(uri, str) else "" for uri in uris] if isinstance(uris, list) else []


def node(client: Session, name: str, uris: list[str]) -> Node:
    plain = name
    if name.startswith("nsu="):
        uri, _, identifier = name.removeprefix("nsu=").partition(";")
        known = [uris.index(spelling) for spelling in (unquote(uri), uri) if spelling in uris]
        if identifier and not known:
            raise SourceTrouble(tr("The server has no namespace {name}. Choose the variable again.", name=quoted(uri)))
        plain = f"ns={known[0]};{identifier}" if known else ""
    try:
        return client.get_node(plain)
    except (ua.UaError, ValueError):
        raise SourceTrouble(tr("{name} is no node id. Write it like ns=2;s=Parts.", name=quoted(name))) from None


def lasting_id(node_id: ua.NodeId, uris: list[str]) -> str:
    """With the namespace's URI in place of its index."""
    plain, index = node_id.to_string(), node_id.NamespaceIndex
    if not 0 < index < len(uris) or not uris[index]:
        return plain
    uri = uris[index].replace("%", "%25").replace(";", "%3B")
    lasting = f"nsu={uri};{plain.partition(';')[2]}"
    return lasting if len(lasting) <= _LONGEST_ID and lasting.isprintable() else plain


async def enumerations(client: Session, variables: Sequence[Node]) -> list[dict[str, str]]:
    """For each variable, the names of its numbers. They are a property of the variable, or else of its data type."""
    if not variables:
        return []
    kinds = [content(kind) for kind in await client.read_attributes(variables, ua.AttributeIds.DataType)]
    names = await _names(client, [variable.nodeid for variable in variables])
    names |= await _names(client, list({kind for kind in kinds if isinstance(kind, ua.NodeId)}))
    return [
        names.get(variable.nodeid) or (names.get(kind, {}) if isinstance(kind, ua.NodeId) else {})
        for variable, kind in zip(variables, kinds, strict=True)
    ]


async def _names(client: Session, owners: list[ua.NodeId]) -> dict[ua.NodeId, dict[str, str]]:
    if not owners:
        return {}
    request = ua.BrowseParameters()
    for owner in owners:
        wanted = ua.BrowseDescription()
        wanted.NodeId, wanted.ReferenceTypeId = owner, ua.NodeId(ua.Int32(ua.ObjectIds.HasProperty))
        wanted.BrowseDirection, wanted.ResultMask = ua.BrowseDirection.Forward, ua.BrowseResultMask.All
        request.NodesToBrowse.append(wanted)
    lists = {
        owner: client.get_node(reference.NodeId)
        for owner, result in zip(owners, await client.uaclient.browse(request), strict=True)
        for reference in result.References or []
        if reference.BrowseName.Name in ("EnumStrings", "EnumValues")
    }
    values = await client.read_attributes(lists.values()) if lists else []
    return {owner: _numbered(content(value)) for owner, value in zip(lists, values, strict=True)}


def _numbered(entries: object) -> dict[str, str]:
    """EnumStrings are numbered by their places. EnumValues bring their numbers."""
    names = {}
    for place, entry in enumerate(entries if isinstance(entries, list) else []):
        number, name = (entry.Value, entry.DisplayName) if isinstance(entry, ua.EnumValueType) else (place, entry)
        if shown := _text(name):
            names[str(number)] = shown
    return names


def content(value: ua.DataValue) -> object:
    """None unless its status is good."""
    if value.Value is None or (value.StatusCode and not value.StatusCode.is_good()):
        return None
    return value.Value.Value


def value_text(value: ua.DataValue, names: Mapping[str, str]) -> str | None:
    plain = _text(content(value))
    return plain and names.get(plain, plain)


def _text(value: object) -> str | None:
    return text(value.Text if isinstance(value, ua.LocalizedText) else value)


def value_time(value: ua.DataValue) -> float | None:
    when = value.SourceTimestamp
    return when.replace(tzinfo=when.tzinfo or UTC).timestamp() if when and when.year > 1970 else None
