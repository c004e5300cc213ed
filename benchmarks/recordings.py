"""Plays recordings of real machines through the tracker and the questions, as the MTConnect source would read them.

    python -m benchmarks.recordings FOLDER

The folder holds adapter logs (`*.shdr`) and the agents' `*Devices*.xml` that name their data items. Any streams
documents in it are read too. Nothing is contacted.
"""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path

from dashboard.roles import AT_THE_MACHINE
from dashboard.service import LineStore
from dashboard.signals import Hub, Source, SourceKey
from dashboard.signals.sources import mtconnect_documents as documents
from dashboard.signals.sources.common import instant, text
from dashboard.signals.sources.mtconnect_documents import DataItem, StreamEntry
from dashboard.storage import Database, Logs, database_url
from solver import Case, parse_case
from solver.domain import WEEKDAYS

CYCLE_S = 30  # the recordings come without tables, so each machine is given one state
_TAGS = {"AVAILABILITY": "Availability", "EMERGENCY_STOP": "EmergencyStop"}
_LEVELS = ("NORMAL", "WARNING", "FAULT", "UNAVAILABLE")


def _observations(lines: list[list[str]], items: list[DataItem], conditions: set[str]) -> Iterator[StreamEntry]:
    """A line is a time and pairs of name and value, or a time and one condition."""
    named, numbers = {item.name or item.id: item for item in items}, count(1)
    for time, *rest in lines:
        for name, value in zip(rest[::2], rest[1::2], strict=False):
            if (item := named.get(name)) and item.id in conditions and value.upper() in _LEVELS:
                yield StreamEntry(next(numbers), item.id, value.title(), None, instant(time), "".join(rest[2:3]))
            elif item:
                given = None if value == "UNAVAILABLE" else text(value)
                yield StreamEntry(next(numbers), item.id, _TAGS.get(item.type, item.type), given, instant(time))


def _line(start: datetime) -> Case:
    """One machine, working round the clock."""
    rates = dict.fromkeys(["tool_price", "labour_per_h", "overtime_per_h", "fixed_per_h", "energy_per_kwh"], 1)
    machine = {"id": "m1", **rates, "states": [{"id": "1", "cycle_s": CYCLE_S, "tool_life": 100, "power_kw": 1}]}
    day = start.date() - timedelta(1)
    return parse_case(
        {
            "format": 1,
            "line": {"sync_margin_s": None, "machines": [machine]},
            "order": {"quantity": 10**9, "start": day, "due": day + timedelta(1000)},
            "calendar": {"time_zone": "UTC", "shifts": [{"days": WEEKDAYS, "start": "00:00", "end": "00:00"}]},
            "events": [{"type": "plan", "at": day, "states": {"m1": "1"}}],
        }
    )


def _play(observations: list[StreamEntry], items: list[DataItem]) -> list[object]:
    """The wall clock follows the recording, but never goes back. Questions are looked for before each reading."""
    now = datetime.fromtimestamp(observations[0].at or 0, UTC)
    device, faults, asked = documents.Device(documents.usual_items(items)), list[float](), dict[str, str]()
    with tempfile.TemporaryDirectory() as folder, closing(Database(database_url(Path(folder), None))) as database:
        store = LineStore(Logs(database), lambda: now)
        hub, line = Hub(database, store), store.create(_line(now), "real", AT_THE_MACHINE)
        link = hub.set_source(SourceKey(line, "m1"), Source(kind="mtconnect", url="http://127.0.0.1"), AT_THE_MACHINE)
        fault_since = None
        for reading in device.readings(observations):
            now = max(now, datetime.fromtimestamp(reading.at or 0, UTC))
            link.take([], more=True)
            asked |= {finding.name: finding.kind for finding in hub.findings(store.log(line))}
            link.take([reading])
            hub.tick()
            if (link.tracker.state == "fault") != (fault_since is not None):
                faults += [now.timestamp() - fault_since] if fault_since else []
                fault_since = None if fault_since else now.timestamp()
        kinds = list(asked.values())
        lasted = f"{len(faults)}, of {min(faults):.0f} to {max(faults):.0f} s" if faults else "0"
        return [link.tracker.parts, lasted, kinds.count("fault"), kinds.count("stopped"), kinds.count("slow")]


def report(folder: Path) -> str:
    roots = {path.name: documents.parsed(path.read_bytes()) for path in sorted(folder.glob("*.xml"))}
    probes = [root for root in roots.values() if root.tag == "MTConnectDevices"]
    devices = [items for root in probes for items in documents.devices(root).values()]
    all_items = (item for root in probes for item in root.iter("DataItem"))
    conditions = {item.attrib["id"] for item in all_items if item.get("category") == "CONDITION"}
    rows = [
        "| Recording | Parts | Faults | Questions about a fault | About standing idle | About a slow cycle |",
        "|---|---|---|---|---|---|",
    ]
    for path in sorted(folder.glob("*.shdr")):
        split = (line.split("|") for line in path.read_text(errors="replace").splitlines())
        lines = [parts for parts in split if len(parts) > 2 and instant(parts[0])]
        names = {part for parts in lines for part in parts[1::2]}
        items = max(devices, key=lambda items: len(names & {item.name or item.id for item in items}))
        cells = [path.name, *_play(list(_observations(lines, items, conditions)), items)]
        rows.append("| " + " | ".join(map(str, cells)) + " |")
    rows.append("")
    for name, root in roots.items():
        if root.tag == "MTConnectStreams":
            rows.append(f"{name}: {len(documents.streams(root).observations):,} observations read.")
    return "\n".join(rows)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not list(Path(sys.argv[1]).glob("*.shdr")):
        sys.exit("Give a folder with .shdr recordings and their Devices files: python -m benchmarks.recordings FOLDER")
    print(report(Path(sys.argv[1])))
