"""A line on the real clock whose wall clock and readings a test supplies. No thread runs, and nothing is contacted."""

from datetime import datetime, timedelta

from dashboard.installation import Services
from dashboard.roles import AT_THE_MACHINE
from dashboard.service import Snapshot
from dashboard.signals import Source, SourceKey
from dashboard.signals.sources.common import Observation
from dashboard.storage import Database, database_url
from dashboard.web.access import Access
from dashboard.web.server import build_server
from solver import parse_case
from tests.builders import case, machine
from tests.dashboard.visitor import Visitor
from tests.harness import posted

MONDAY = datetime.fromisoformat("2025-06-02T06:00+02:00")
WEEK = ["mon", "tue", "wed", "thu", "fri"]
SHIFTS = {
    "time_zone": "Europe/Warsaw",
    "shifts": [
        {"name": "Early", "days": WEEK, "start": "06:00", "end": "14:00", "breaks": [["10:00", "10:30"]]},
        {"name": "Late", "days": WEEK, "start": "14:00", "end": "22:00"},
    ],
}
SOURCE = {"kind": "opcua", "url": "opc.tcp://127.0.0.1:1", "count": "ns=2;s=Parts", "state": "ns=2;s=State"}


def lathe(name, cycle_s=60, **more):
    return machine(name, (cycle_s, 100, 5), (cycle_s - 10, 50, 7), **more)


class Floor:
    """By default m1 and m2 take 50 s and 60 s, in a plan applied on Monday at 06:00, which is now."""

    def __init__(self, folder, *machines, clock="real", calendar=SHIFTS, quantity=8000, **line):
        self.folder, self.time, self.counters = folder, MONDAY, {}
        self._open()
        machines = machines or (lathe("m1", 50), lathe("m2"))
        plan = {"at": "2025-06-02T06:00", "type": "plan", "states": {each["id"]: "1" for each in machines}}
        data = case(*machines, calendar=calendar, quantity=quantity, events=[plan], name="Rings", **line)
        self.line = self.store.create(parse_case(data), clock, AT_THE_MACHINE)

    def _open(self):
        self.services = Services(Database(database_url(self.folder, None)))
        self.store, self.hub = self.services.store, self.services.signals
        self.store.wall = lambda: self.time

    def close(self):
        self.services.close()

    def crash(self):
        """Nothing more is saved."""
        self.services.planner.stop()
        self.services.database.close()
        self._open()
        self.hub.load()

    @property
    def log(self):
        return self.store.log(self.line)

    @property
    def produced(self):
        return Snapshot(self.log, self.store.now(self.log)).situation.produced

    @property
    def findings(self):
        return self.hub.findings(self.log)

    @property
    def asked(self):
        return [(f.kind, f.source.machine, f"{self.log.instant(_at(f.since)):%H:%M}") for f in self.findings]

    def link(self, name):
        machine, _, unit = name.partition("#")
        return self.hub.link(SourceKey(self.line, machine, int(unit or 0)))

    def connect(self, *names, **settings):
        """A name such as m2#1 is one of an operation's parallel machines."""
        for name in names:
            machine, _, unit = name.partition("#")
            key = SourceKey(self.line, machine, int(unit or 0))
            self.hub.set_source(key, Source(**SOURCE | settings), AT_THE_MACHINE)
            self.say(name, count=self.counters.setdefault(name, 5000), state="running")
        self.hub.tick()

    def say(self, name, **values):
        at = self.time.timestamp()
        self.link(name).take([Observation(signal, value and str(value), at) for signal, value in values.items()])

    def wait(self, seconds=0, *, until=None):
        """The sources that are connected stay so."""
        self.time = (
            datetime.fromisoformat(f"2025-06-{until}+02:00") if until else self.time + timedelta(seconds=seconds)
        )
        for link in self.hub.links(self.line):
            if link.connected:
                link.take([])
        self.hub.tick()

    def make(self, parts, cycle_s=60, **running_s):
        """Each named machine runs for its seconds of every cycle, and finishes a part."""
        running_s = running_s or {"m2": cycle_s}
        for _ in range(parts):
            began = self.time
            for name in running_s:
                self.say(name, state="running")
            for name, seconds in sorted(running_s.items(), key=lambda pair: pair[1]):
                self.time, self.counters[name] = began + timedelta(seconds=seconds), self.counters[name] + 1
                self.say(name, count=self.counters[name], **({"state": "idle"} if seconds < cycle_s else {}))
            self.time = began
            self.wait(cycle_s)

    def visit(self, path):
        return Visitor(build_server(self.services, Access()).test_client(), path)

    def record(self, kind, **fields):
        return self.store.record(self.line, posted({"type": kind, **fields}), AT_THE_MACHINE)


def _at(seconds):
    return datetime.fromtimestamp(seconds).astimezone()
