"""An MTConnect agent's documents, of any version, and what a device's observations say about the machine."""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from dashboard.signals.settings import Source
from dashboard.signals.sources.common import Observation, Signal, SourceTrouble, instant, number, text
from solver import wording
from solver.errors import quoted, suggestion
from solver.language import marked, plural, tr

SIGNAL_OF_TYPE: dict[str, Signal] = {
    "PART_COUNT": "count",
    "EXECUTION": "state",
    "WATTAGE": "power",
    "PROGRAM": "program",
}
_SUBTYPES = {"PART_COUNT": ("GOOD", "", "ALL", "COMPLETE"), "PROGRAM": ("MAIN", "", "ACTIVE")}  # best first
_CONDITIONS = ("Normal", "Warning", "Fault", "Unavailable")
_MOST_FAULTS = 200
_NOT_AN_AGENT = marked("This is no MTConnect agent's answer. Check the address and the port.")


class OutOfRange(SourceTrouble):
    """The agent's buffer does not hold the sequence number that was asked for."""


class DataItem(NamedTuple):
    id: str
    name: str
    type: str
    subtype: str
    discrete: bool = False  # each observation is an event of its own, even if the value repeats
    component: int = 0  # the one that lists it, by its place in the device; 0 is the device itself


class StreamEntry(NamedTuple):
    sequence: int
    item: str
    tag: str
    value: str | None
    at: float | None
    code: str = ""  # names one condition of the item: its conditionId, or else its nativeCode


class Streams(NamedTuple):
    instance: str
    next_sequence: int
    last_sequence: int
    buffer_size: int
    observations: list[StreamEntry]  # in the order of their sequence numbers, which is not the document's


def parsed(body: bytes) -> Element:
    """Without namespaces, since each version has its own. Raises for an agent's error document."""
    try:
        root: Element = fromstring(body, forbid_dtd=True)
    except (ParseError, DefusedXmlException, LookupError, ValueError):
        raise SourceTrouble(tr(_NOT_AN_AGENT)) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag == "MTConnectError":
        codes = [element.get("errorCode") or element.tag for element in root.iter()]
        if "OUT_OF_RANGE" in codes or "OutOfRange" in codes:
            raise OutOfRange(tr("The agent no longer holds the readings that were missed."))
        raise SourceTrouble(
            tr("The agent refuses the request ({reason}). Check the device.", reason=quoted(text(codes[-1])))
        )
    return root


def devices(root: Element) -> dict[str, list[DataItem]]:
    """By name. The agent, which lists itself from version 1.7 on, is none."""
    if root.tag != "MTConnectDevices":
        raise SourceTrouble(tr(_NOT_AN_AGENT))
    return {device.get("name") or device.get("uuid", ""): list(_data_items(device)) for device in root.iter("Device")}


def _data_items(device: Element) -> Iterator[DataItem]:
    listed_by = {item: n for n, part in enumerate(device.iter()) for item in part.iterfind("DataItems/DataItem")}
    for item in device.iter("DataItem"):
        own_id, name, kind, subtype = (item.get(key, "") for key in ("id", "name", "type", "subType"))
        discrete = item.get("discrete") in ("true", "1") or item.get("representation") == "DISCRETE"
        yield DataItem(own_id, name, kind, subtype, discrete, listed_by.get(item, 0))


def device_name(root: Element, wanted: str) -> str:
    """`wanted` is a name or a uuid, and may be empty where there is only one device."""
    names = list(devices(root))
    by_uuid = {device.get("uuid"): device.get("name") for device in root.iter("Device")}
    if (name := wanted if wanted in names else by_uuid.get(wanted)) or (not wanted and len(names) == 1):
        return name or names[0]
    if wanted:
        lack = tr("The agent has no device {name}.", name=quoted(wanted))
    else:
        lack = plural(
            len(names),
            "The agent has {count} device, and none is chosen.",
            "The agent has {count} devices, and none is chosen.",
        )
    raise SourceTrouble(wording.sentences(lack, suggestion(wanted, [text(name) or "" for name in names])))


def streams(root: Element, device: str | None = None) -> Streams:
    header = root.find("Header")
    if root.tag != "MTConnectStreams" or header is None:
        raise SourceTrouble(tr(_NOT_AN_AGENT))
    try:
        observations = [
            _observation(element)
            for stream in root.iter("DeviceStream")
            if device in (None, stream.get("name"), stream.get("uuid"))
            for element in stream.iter()
            if "dataItemId" in element.attrib
        ]
        following = int(header.attrib["nextSequence"])
        last = int(header.get("lastSequence", following - 1))
        size = int(header.get("bufferSize", 101))
    except (KeyError, ValueError):
        raise SourceTrouble(tr(_NOT_AN_AGENT)) from None
    observations.sort(key=lambda seen: seen.sequence)
    return Streams(header.get("instanceId", ""), following, last, size, observations)


def _observation(element: Element) -> StreamEntry:
    value = None if (element.text or "").strip() == "UNAVAILABLE" else text(element.text)
    sequence, item = int(element.attrib["sequence"]), element.attrib["dataItemId"]
    code = text(element.get("conditionId")) or text(element.get("nativeCode")) or ""
    tag = element.tag.removesuffix("Discrete")
    return StreamEntry(sequence, item, tag, value, instant(element.get("timestamp")), code)


def usual_items(items: list[DataItem]) -> dict[Signal, str]:
    """The id of the data item for each signal. Of a machine with two paths, the first path's."""
    items = sorted(items, key=lambda item: item.type == "PART_COUNT" and item.discrete)  # a total outlasts any gap
    found: dict[Signal, str] = {}
    for kind, signal in SIGNAL_OF_TYPE.items():
        for subtype in _SUBTYPES.get(kind, ("", "ACTUAL")):
            if item := next((item for item in items if (item.type, item.subtype) == (kind, subtype)), None):
                found.setdefault(signal, item.id)
    return found


def chosen_items(items: list[DataItem], source: Source) -> dict[Signal, str]:
    found = usual_items(items)
    ids = {item.name: item.id for item in reversed(items) if item.name} | {item.id: item.id for item in items}
    named: dict[Signal, str] = {"count": source.count, "state": source.state, "power": source.power}
    for signal, name in named.items():
        if name and name not in ids:
            lack = tr("The device has no data item {name}.", name=quoted(name))
            raise SourceTrouble(wording.sentences(lack, suggestion(name, ids)))
        if name:
            found[signal] = ids[name]
    if source.program and "program" not in found:
        raise SourceTrouble(tr("The device does not report its program. Remove the program from this source."))
    return found


@dataclass
class Device:
    """Folds a device's observations into readings. Its state is its execution, unless a fault is active."""

    items: dict[Signal, str]
    discrete: bool = False  # its count gives the parts just finished, not a total
    components: dict[str, int] = field(default_factory=dict)  # of each data item
    execution: str | None = None
    available: bool = True
    faults: list[list[str]] = field(default_factory=list)  # a data item and a code each
    unavailable: list[int] = field(default_factory=list)  # components
    counter_readable: bool = False

    @classmethod
    def of(cls, items: list[DataItem], source: Source) -> "Device":
        chosen = chosen_items(items, source)
        declared = any(item.discrete for item in items if item.id == chosen.get("count"))
        discrete = declared if source.count_kind == "auto" else source.count_kind == "increments"
        return cls(chosen, discrete and "count" in chosen, {item.id: item.component for item in items})

    def memory(self) -> dict[str, Any]:
        """For the bookmark: the fields that it takes to carry on."""
        return {name: copy(value) for name, value in vars(self).items() if name not in ("discrete", "components")}

    @property
    def state(self) -> str | None:
        if any(self._reachable(item) for item, _ in self.faults):
            return "FAULT"
        return self.execution if self._reachable(self.items.get("state", "")) else None

    def counter_status(self, at: float | None = None) -> list[Observation]:
        """A discrete count has no value to show, so it gives 0 parts to say that it can be read."""
        if not self.discrete:
            return []
        return [Observation("count", "0", at, increment=True) if self._counts else Observation("count", None, at)]

    def current(self, observations: Iterable[StreamEntry]) -> list[Observation]:
        """From /current, which holds the last value of each item. The program comes first, as it decides on parts."""
        last = {reading.signal: reading for reading in self.readings(observations)}
        last |= {reading.signal: reading for reading in self.counter_status()}  # the part in /current is an old one
        last["state"] = Observation("state", self.state)
        return sorted(last.values(), key=lambda reading: reading.signal != "program")

    def readings(self, observations: Iterable[StreamEntry]) -> Iterator[Observation]:
        for seen in observations:
            state, counted = self.state, self._counts
            if seen.tag in _CONDITIONS or seen.tag == "EmergencyStop":
                self._condition(seen)
            elif seen.tag == "Availability":
                self._set_available(self.components.get(seen.item, 0), seen.value is not None)
            elif seen.item == self.items.get("state"):
                self.execution = seen.value
                self._heard_from(seen)
            elif seen.item == self.items.get("count"):
                if self.discrete:
                    self._heard_from(seen)
                self.counter_readable = seen.value is not None
                counted = self._counts
                yield Observation("count", seen.value, seen.at, increment=self.discrete and self.counter_readable)
            elif seen.item == self.items.get("program"):
                yield Observation("program", seen.value, seen.at)
            elif seen.item == self.items.get("power"):
                watts = number(seen.value)
                yield Observation("power", None if watts is None else str(watts / 1000), seen.at)
            if self._counts != counted:
                yield from self.counter_status(seen.at)
            if self.state != state:
                yield Observation("state", self.state, seen.at)

    @property
    def _counts(self) -> bool:
        return self.counter_readable and self._reachable(self.items.get("count", ""))

    def _reachable(self, item: str) -> bool:
        return self.available and self.components.get(item, 0) not in self.unavailable

    def _heard_from(self, seen: StreamEntry) -> None:
        """Some adapters send values and never say that they are available."""
        if seen.value is not None and not self._reachable(seen.item):
            self._set_available(0, True)
            self._set_available(self.components.get(seen.item, 0), True)

    def _set_available(self, component: int, available: bool) -> None:
        if component:
            self.unavailable = [other for other in self.unavailable if other != component]
            self.unavailable += [] if available else [component]
        else:
            self.available = available
        if available and component in (0, self.components.get(self.items.get("count", ""))):
            self.counter_readable = True  # a discrete count stays UNAVAILABLE until its first part

    def _condition(self, seen: StreamEntry) -> None:
        """An item may have several faults at once. Unavailable, or a Normal without a code, ends them all."""
        ends_all = seen.tag == "Unavailable" or (seen.tag not in ("Fault", "Warning") and not seen.code)
        self.faults = [f for f in self.faults if f[0] != seen.item or (f[1] != seen.code and not ends_all)]
        if seen.tag == "Fault" or (seen.tag, seen.value) == ("EmergencyStop", "TRIGGERED"):
            self.faults = [*self.faults[-_MOST_FAULTS:], [seen.item, seen.code]]
