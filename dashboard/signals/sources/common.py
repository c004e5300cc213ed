"""What the protocols share: readings, limits, TLS, and faults in plain words."""

import math
import socket
import ssl
import tempfile
import threading
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

from dashboard.errors import Trouble
from dashboard.signals.settings import Server
from solver.language import tr

TIMEOUT_S = 5.0
MOST_ITEMS = 500
_LONGEST_TEXT = 200

Signal = Literal["count", "state", "power", "program"]


class Observation(NamedTuple):
    signal: Signal
    value: str | None  # None: the machine says that it does not know
    at: float | None = None  # by the machine's clock, if it says when
    retained: bool = False  # kept by a broker, so of any age
    increment: bool = False  # the protocol says that this count is no total, but the parts just finished


class Item(NamedTuple):
    """Something found on a server that could be read."""

    address: str
    label: str
    value: str
    field: str = ""
    device: str = ""
    suits: Signal | None = None  # where the protocol itself says so
    alias: str = ""  # how a stored source may spell it: the node id with an index, or the field by its position
    cut: bool = False  # the search ended before it had seen everything


class Listener(Protocol):
    stopping: threading.Event

    @property
    def bookmark(self) -> dict[str, Any]:
        """The one given with the last readings, even before a restart."""

    def take(
        self,
        readings: Sequence[Observation],
        bookmark: dict[str, Any] | None = None,
        *,
        unbroken: bool = False,
        more: bool = False,
    ) -> None:
        """Also a sign of life. `unbroken`: none was missed since the bookmark. `more`: a backlog is still to come."""

    def start_afresh(self) -> None:
        """Readings were missed, and the bookmark is of no more use."""


class SourceTrouble(Trouble):
    """Its text is shown, so it never holds a secret."""


def explained(error: BaseException) -> str:
    match error:
        case SourceTrouble():
            return str(error)
        case ssl.SSLCertVerificationError():
            return tr(
                "The server's certificate is not trusted ({reason}). Give the certificate to trust.",
                reason=error.verify_message,
            )
        case ssl.SSLError():
            return tr("The encrypted connection failed. Check that this port speaks TLS, and the client certificate.")
        case socket.gaierror():
            return tr("No computer of this name is known. Check the address.")
        case ConnectionRefusedError():
            return tr("Nothing listens at this address. Check the port, and that the server runs.")
        case TimeoutError():
            return tr("The server did not answer in time. Check the address and the network.")
        case OSError():
            return tr("The connection broke or could not be made. Check the address, the network and the server.")
    return tr("The server's answer makes no sense. Check the kind of source and the port.")


def tls(server: Server) -> ssl.SSLContext:
    context = ssl.create_default_context(cadata=server.certificate or None)
    if server.client_certificate:
        with tempfile.TemporaryDirectory() as folder:  # private to this user; ssl reads a key only from a file
            both = Path(folder, "client.pem")
            both.write_text(f"{server.client_certificate}\n{server.client_key}", encoding="utf-8")
            try:
                context.load_cert_chain(both, password="")
            except ssl.SSLError:
                raise SourceTrouble(tr("The client key does not fit its certificate, or has a passphrase.")) from None
    return context


def text(value: object) -> str | None:
    """A single value as short, printable text. 3.0 and 3 are the same."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool):
        value = str(value).lower()
    if not isinstance(value, str | int | float):
        return None
    return "".join(filter(str.isprintable, str(value).strip()[:_LONGEST_TEXT])) or None


def number(value: str | None) -> float | None:
    try:
        found = float(value or "")
    except ValueError:
        return None
    return found if math.isfinite(found) and 0 <= found < 1e15 else None


def instant(value: object) -> float | None:
    """From ISO 8601, in UTC unless it says otherwise, or from Unix seconds or milliseconds."""
    if seconds := number(text(value)):
        return seconds / 1000 if seconds > 1e11 else seconds
    try:
        when = datetime.fromisoformat(str(value))
        return when.replace(tzinfo=when.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None
