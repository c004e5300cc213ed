"""The protocols. Each has `follow`, which passes on readings until it is told to stop, and `browse`."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import NamedTuple

from dashboard.signals.settings import Server, Source, SourceKind
from dashboard.signals.sources.common import Item, Listener
from solver.errors import CaseError
from solver.language import tr


class Protocol(NamedTuple):
    follow: Callable[[Source, Listener], None]
    browse: Callable[[Server], list[Item]]


def protocol(kind: SourceKind) -> Protocol:
    """Loads its library on first use."""
    if kind == "mtconnect":
        from dashboard.signals.sources import mtconnect

        return Protocol(mtconnect.follow, mtconnect.browse)
    if kind == "mqtt":
        from dashboard.signals.sources import mqtt

        return Protocol(mqtt.follow, mqtt.browse)
    if not find_spec("asyncua"):
        command = 'pip install "asyncua>=2.1,<3"'
        raise CaseError(tr("OPC UA needs a further package. Install it with: {command}", command=command))
    from dashboard.signals.sources import opcua

    return Protocol(opcua.follow, opcua.browse)
