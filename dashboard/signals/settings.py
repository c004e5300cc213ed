"""What a supervisor sets to connect a machine."""

import ssl
from typing import Annotated, Any, Literal, Self, TypeVar
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, field_validator, model_validator

from dashboard.signals.tracker import CountKind, MachineStatus
from solver import wording
from solver.domain import AtMost, Model, Name
from solver.language import plural, tr

SourceKind = Literal["mtconnect", "opcua", "mqtt"]
KINDS: dict[SourceKind, str] = {"mtconnect": "MTConnect", "opcua": "OPC UA", "mqtt": "MQTT"}
SCHEMES: dict[SourceKind, tuple[str, ...]] = {
    "mtconnect": ("http", "https"),
    "opcua": ("opc.tcp",),
    "mqtt": ("mqtt", "mqtts"),
}
EXAMPLES: dict[SourceKind, str] = {
    "mtconnect": "http://127.0.0.1:5000",
    "opcua": "opc.tcp://127.0.0.1:4840",
    "mqtt": "mqtt://127.0.0.1:1883",
}
SECRETS = {"password", "client_key"}
MOST_STATE_VALUES = 50
_LONGEST_SECRET = 20_000

_USUAL_VALUES: dict[MachineStatus, str] = {
    "running": "running run on active executing execute producing working true 1",
    "idle": "idle ready waiting standby program_completed completed complete reset off false 0",
    "paused": "paused stopped stop interrupted feed_hold hold held wait program_stopped optional_stop "
    "program_optional_stop",
    "fault": "fault faulted error alarm failed failure aborted emergency_stop",
}
_USUAL: dict[str, MachineStatus] = {value: state for state, values in _USUAL_VALUES.items() for value in values.split()}
_ONLY_FOR: dict[SourceKind, tuple[str, ...]] = {
    "mtconnect": ("device", "program"),
    "opcua": ("security",),
    "mqtt": ("count_field", "state_field", "power_field", "time_field", "will_topic", "will_text"),
}


def _secret(value: Any) -> str:
    """Checked here, since the usual messages quote the value."""
    if (
        not isinstance(value, str)
        or len(value) > _LONGEST_SECRET
        or not value.replace("\n", "").replace("\r", "").isprintable()
    ):
        raise ValueError(
            plural(
                _LONGEST_SECRET,
                "must be plain text of at most {count} character. Enter it again.",
                "must be plain text of at most {count} characters. Enter it again.",
            )
        )
    return value


Secret = Annotated[str, BeforeValidator(_secret), Field(repr=False)]
Pem = Annotated[str, Field(strict=True, max_length=20_000, repr=False)]


class Server(Model):
    """Where to read, and how to be let in."""

    kind: SourceKind
    url: Annotated[str, Field(strict=True, max_length=500)]
    username: Name = ""
    password: Secret = ""
    certificate: Pem = ""  # to trust: an authority's, or the server's own
    client_certificate: Pem = ""
    client_key: Secret = ""
    security: Literal["none", "sign", "encrypt"] = "none"

    @field_validator("url")
    @classmethod
    def _plain_address(cls, url: str, info: Any) -> str:
        url, kind = url.strip(), info.data.get("kind")
        if "@" in url:
            raise ValueError(tr("holds a user name or password. Give those in their own fields."))
        try:
            parts = urlsplit(url)
            (parts.hostname or "").encode("idna")
            whole = parts.hostname and parts.port != 0 and not parts.query and not parts.fragment
        except ValueError:
            whole = False
        if kind and not (whole and url.isascii() and url.isprintable() and " " not in url):
            raise ValueError(tr("is no address of a server. Write it like {example}.", example=EXAMPLES[kind]))
        if kind and parts.scheme not in SCHEMES[kind]:
            first, *others = (f"{scheme}://" for scheme in SCHEMES[kind])
            said = (
                tr(
                    "must start with {first} or {second} for {protocol}.",
                    first=first,
                    second=others[0],
                    protocol=KINDS[kind],
                )
                if others
                else tr("must start with {start} for {protocol}.", start=first, protocol=KINDS[kind])
            )
            raise ValueError(wording.sentences(said, tr("Write it like {example}.", example=EXAMPLES[kind])))
        return url

    @field_validator("certificate", "client_certificate")
    @classmethod
    def _readable(cls, pem: str) -> str:
        try:
            if pem:
                ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=pem)
        except (ssl.SSLError, TypeError, ValueError):
            raise ValueError(tr("is no certificate. Paste the text that begins with -----BEGIN CERTIFICATE.")) from None
        if "PRIVATE KEY" in pem:
            raise ValueError(tr("holds a private key as well. Paste the certificate alone."))
        return pem

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for kind, names in _ONLY_FOR.items():
            for name in self.model_fields_set.intersection(names) if kind != self.kind else ():
                if getattr(self, name) != type(self).model_fields[name].default:
                    raise ValueError(tr("{key} is for {protocol} only. Remove it.", key=name, protocol=KINDS[kind]))
        if self.password and not self.username:
            raise ValueError(tr("There is a password but no user name. Give both or neither."))
        if bool(self.client_certificate) != bool(self.client_key):
            raise ValueError(tr("A client certificate and its key belong together. Give both or neither."))
        if (self.certificate or self.client_certificate) and not self.encrypted:
            mend = tr("Remove it, or choose signing or encryption.")
            if self.kind != "opcua":
                mend = tr("Remove it, or use {start}.", start=f"{SCHEMES[self.kind][1]}://")
            raise ValueError(wording.sentences(tr("A certificate is of no use on a plain connection."), mend))
        return self

    @property
    def encrypted(self) -> bool:
        return urlsplit(self.url).scheme in ("https", "mqtts") or self.security != "none"

    def public(self) -> dict[str, Any]:
        """All that may be shown."""
        return self.model_dump(mode="json", exclude=SECRETS, exclude_defaults=True)


AnyServer = TypeVar("AnyServer", bound=Server)


class Source(Server):
    """`count`, `state` and `power` name a data item, a node or a topic. MTConnect finds its own if they are empty."""

    device: Name = ""
    program: Name = ""
    count: Name = ""
    state: Name = ""
    power: Name = ""
    count_field: Name = ""  # in a JSON message, with dots between levels
    state_field: Name = ""
    power_field: Name = ""
    time_field: Name = ""
    will_topic: Name = ""  # where the broker says that the publisher is gone, if not on the topics above
    will_text: Name = ""  # what it then says, if it is none of the usual words
    power_unit: Literal["kW", "W"] = "kW"
    states: Annotated[dict[Name, MachineStatus], AtMost(MOST_STATE_VALUES, "values")] = Field(default_factory=dict)
    count_kind: CountKind = "auto"
    count_hex: Annotated[bool, Field(strict=True)] = False
    parts_per_count: Annotated[int, Field(strict=True, ge=1, le=100_000)] = 1
    count_cycles: Annotated[bool, Field(strict=True)] = False
    ask_after_min: Annotated[float, Field(strict=True, ge=0.01, le=1440)] = 5

    @field_validator("count", "state", "power", "will_topic")
    @classmethod
    def _one_item(cls, name: str, info: Any) -> str:
        if info.data.get("kind") == "mqtt" and ("#" in name or "+" in name):
            raise ValueError(tr("has a wildcard. Name the one topic of this machine."))
        return name

    @model_validator(mode="after")
    def _reads_something(self) -> Self:
        if self.kind != "mtconnect" and not (self.count or self.state):
            raise ValueError(tr("There is nothing to read. Give a count, a state or both."))
        if self.kind != "mtconnect" and self.count_cycles and not self.state:
            raise ValueError(tr("Cycles can only be counted from the machine's state. Give the state as well."))
        return self

    @property
    def has_state(self) -> bool:
        return self.kind == "mtconnect" or bool(self.state)

    @property
    def has_parts(self) -> bool:
        return self.kind == "mtconnect" or bool(self.count) or self.count_cycles

    def meaning(self, value: str) -> MachineStatus:
        """Of a value that the machine reports as its state."""
        word = value.lower()
        mapped = (state for known, state in self.states.items() if known.lower() == word)
        return next(mapped, None) or _USUAL.get(word.replace(" ", "_"), "unknown")

    def same_counter(self, other: "Source") -> bool:
        names = ("kind", "device", "count", "count_field", "count_cycles", "count_kind", "count_hex")
        parts = 3 if self.kind == "mtconnect" else 2  # for the others, a path only narrows what is listed
        same_server = urlsplit(self.url)[:parts] == urlsplit(other.url)[:parts]
        return same_server and all(getattr(self, name) == getattr(other, name) for name in names)
