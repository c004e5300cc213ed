"""Lists the variables of an OPC UA server."""

from asyncua import Node, ua

from dashboard.signals.settings import Server
from dashboard.signals.sources import opcua_nodes as nodes
from dashboard.signals.sources.common import MOST_ITEMS, Item, SourceTrouble, text
from dashboard.signals.sources.opcua_connection import Session, connected, split_address
from solver import wording
from solver.errors import quoted, suggestion
from solver.language import tr

_NODES_AT_ONCE = 50
_MOST_NODES = 2000


async def items(server: Server) -> list[Item]:
    async with connected(server) as client:
        uris = await nodes.namespaces(client)
        variables, cut = await _variables(client, split_address(server.url)[1])
        found = []
        for first in range(0, len(variables), _NODES_AT_ONCE):
            some, client.received = dict(variables[first : first + _NODES_AT_ONCE]), 0
            values = dict(zip(some, await client.read_attributes(some), strict=True))
            whole = [node for node, value in values.items() if type(nodes.content(value)) is int]
            names = dict(zip(whole, await nodes.enumerations(client, whole), strict=True))
            for node, path in some.items():
                address, value = (
                    nodes.lasting_id(node.nodeid, uris),
                    nodes.value_text(values[node], names.get(node, {})),
                )
                found.append(Item(address, text(path) or "", value or "", alias=node.nodeid.to_string(), cut=cut))
        return found


async def _variables(client: Session, folders: list[str]) -> tuple[list[tuple[Node, str]], bool]:
    """Those below Objects and `folders`, nearest first, with their paths. And whether the search was cut short."""
    waiting, variables = [(client.nodes.objects, "", folders)], list[tuple[Node, str]]()
    seen = {client.nodes.server.nodeid.to_string()}  # its variables describe the server itself
    while waiting and len(variables) < MOST_ITEMS and len(seen) < _MOST_NODES:
        (parent, path, wanted), client.received = waiting.pop(0), 0
        children = [child for child in await parent.get_children_descriptions() if child.NodeId.NamespaceIndex]
        for child in _matching(children, wanted[0], path) if wanted else children:
            if (name := child.NodeId.to_string()) not in seen:
                seen.add(name)
                node, below = client.get_node(child.NodeId), f"{path} › {child.BrowseName.Name}".removeprefix(" › ")
                waiting.append((node, below, wanted[1:]))
                if child.NodeClass == ua.NodeClass.Variable and not wanted[1:]:
                    variables.append((node, below))
    return variables[:MOST_ITEMS], bool(waiting)


def _matching(children: list[ua.ReferenceDescription], wanted: str, path: str) -> list[ua.ReferenceDescription]:
    """By name, or by the start of the name if `wanted` ends with a star."""
    if wanted.endswith("*"):
        return [child for child in children if (child.BrowseName.Name or "").startswith(wanted[:-1])]
    if found := [child for child in children if child.BrowseName.Name == wanted]:
        return found
    names = [text(child.BrowseName.Name) or "" for child in children]
    place = quoted(text(path) or "Objects")
    lack = tr("The address names {name}, which is not in {folder}.", name=quoted(wanted), folder=place)
    raise SourceTrouble(wording.sentences(lack, suggestion(wanted, names)))
