"""The account's two laws, over the real service and database, with checkpoints and packs shrunk to a few entries.

Nothing is lost or made twice, and the road does not matter. The clocks go back in the line's first night.
"""

import tempfile
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from dashboard.errors import Conflict
from dashboard.service import LineStore, Snapshot, log_replay
from dashboard.service.clocks import rewound
from dashboard.storage import Database, Logs, database_url, packs
from solver import CaseError, parse_case
from solver.domain import WEEKDAYS, parse_event
from solver.timeline import Timeline, daily_output, in_time_order, line_account, shift_report
from tests.builders import case, machine, shift
from tests.dashboard.one_line import ANN, PLAN, SLOWER, Wall
from tests.harness import posted

START = datetime.fromisoformat("2025-10-25T19:00+02:00")
CALENDARS = [
    {"time_zone": "Europe/Warsaw", "shifts": [shift(*times, days=WEEKDAYS, name=times[0]) for times in day]}
    for day in (
        [("06:00", "14:00"), ("14:00", "20:30", ("19:30", "19:45")), ("20:30", "04:00")],
        [("05:10", "13:10"), ("13:10", "21:10")],
        [("18:00", "06:00", ("22:00", "23:00"))],
    )
]
ORDERS = {
    name: {"id": name, "quantity": quantity, "start": "2025-10-25", "due": "2025-11-30"}
    for name, quantity in (("A", 3000), ("B", 150), ("C", 900))
}
HAPPENINGS = st.sampled_from(
    [
        PLAN,
        PLAN | {"states": {"m1": "2"}},
        SLOWER,
        {"type": "failure", "machine": "m1", "reason": "Tool"},
        {"type": "repair", "machine": "m1"},
        {"type": "scrap", "units": 7},
        {"type": "scrap", "units": 40, "made_at": "2025-10-25T20:00"},
        {"type": "stop", "from": "2025-10-25T21:20", "to": "2025-10-25T22:20"},
        {"type": "extra", "from": "2025-10-26T04:20", "to": "2025-10-26T05:00"},
        {"type": "next_order", "order": ORDERS["C"] | {"id": "D"}},
        *({"type": "switch", "id": name} for name in ORDERS),
        *({"type": "line", "calendar": calendar} for calendar in CALENDARS),
        *({"type": "count", "produced": units} for units in (0, 90, 400, 65_500)),
        {"type": "count", "produced": 1000, "confirmed": True},
    ]
)
SHARES = st.integers(0, 100).map(lambda percent: percent / 100)


class Line(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder, self.wall = tempfile.TemporaryDirectory(), Wall()
        self.wall.now = START
        self._open()
        data = case(machine("m1", (70, 50, 5), (50, 30, 6), reset_cost=25), name="Pins", calendar=CALENDARS[0])
        data |= {"order": ORDERS["A"], "queue": [ORDERS["B"], ORDERS["C"]]}
        self.store.create(parse_case(data), "real", ANN)
        self._record(PLAN)

    def _open(self):
        self.database = Database(database_url(Path(self.folder.name), None))
        self.store = LineStore(Logs(self.database), self.wall, "Europe/Warsaw")

    def teardown(self):
        self.database.close()
        self.folder.cleanup()

    @property
    def log(self):
        return self.store.log("pins")

    @property
    def timeline(self):
        return Snapshot(self.log, self.store.now(self.log)).timeline

    def _record(self, *events):
        with suppress(CaseError):  # such as a switch to the present order
            self.store.record("pins", posted(*events), ANN)

    @rule(minutes=st.sampled_from([0, 7, 30, 60, 200]), event=HAPPENINGS)
    def report(self, minutes, event):
        self.wall.now += timedelta(minutes=minutes)
        self._record(event)

    @rule(every=st.sampled_from([1, 4, 10]), steps=st.lists(st.integers(-1, 12), min_size=6, max_size=16))
    def gateway_counts(self, every, steps):
        produced = self.timeline.situation.produced
        for step in steps:
            self.wall.now, produced = self.wall.now + timedelta(minutes=every), max(0, produced + step)
            self._record({"type": "count", "produced": produced})

    @rule(back=SHARES, event=HAPPENINGS)
    def report_late(self, back, event):
        self._record(event | {"at": (self.wall.now - (self.wall.now - START) * back**2).replace(microsecond=0)})

    @rule(back=SHARES)
    def undo(self, back):
        with suppress(CaseError, Conflict):
            self.store.undo("pins", [max(1, round(self.log.head.number * (1 - back**2)))], ANN)

    @rule()
    def restart(self):
        self.database.close()
        self._open()

    @precondition(lambda self: self.wall.now > START + timedelta(hours=1))
    @rule(rewind=st.booleans())
    def put_the_clock_back(self, rewind):
        self.wall.now -= timedelta(minutes=25)
        with suppress(CaseError, Conflict):
            if rewind:
                self.store.rewind("pins", ANN)

    def _whole_case(self):
        """From every stored entry, with no count left out."""
        log, entries = self.log, self.store.logs.between("pins", 0, self.log.head.number)
        standing = [entry for entry in entries if entry.number not in log.undone]
        happened = [entry for entry in standing if entry.kind == "event"]
        events = [parse_event(entry.body) for entry in happened]
        for rewind in (entry for entry in standing if entry.kind == "rewind"):
            events = rewound(happened, events, rewind, log.timeline.situation.workdays)
        return log.recent.base.model_copy(update={"events": tuple(events)})

    def _counts_of_the_orders(self):
        """Each order's last count, the present one's last, read off the situations and not the account."""
        whole, closed = self._whole_case(), []
        story = Timeline(whole.model_copy(update={"events": ()}))
        for at, _, event in in_time_order(whole):
            story.advance(at)
            before = story.situation
            story.apply(event, at)
            if event.type == "next_order" or (event.type == "switch" and not before.remaining):
                closed.append(before.produced)
        story.advance(self.store.now(self.log))
        last = story.situation
        waiting = (last.progress_of(order).units for order in last.queue)
        return [*closed, *waiting, last.produced]

    @invariant()
    def the_road_does_not_matter(self):
        ours, plain = self.timeline, Timeline(self._whole_case(), self.store.now(self.log))
        assert (ours.situation, ours.ledgers, ours.history) == (plain.situation, plain.ledgers, plain.history)
        exported = Timeline(Snapshot(self.log, ours.situation.now).as_case())
        assert shift_report(exported) == shift_report(plain)

    @invariant()
    def nothing_is_lost_or_made_twice(self):
        timeline, account = self.timeline, line_account(self.timeline)
        totals, shifts = [ledger.total for ledger in timeline.ledgers], [account.period(s, s) for s in account.shifts]
        counts = self._counts_of_the_orders()
        assert sum(each.made for each in shift_report(timeline).shifts) == sum(counts)
        assert sum(day.units for day in daily_output(timeline).values()) == counts[-1]
        assert sum(each.output.cost for each in shifts) == pytest.approx(sum(total.cost for total in totals))
        for each in shifts:
            assert sum(hour.made or 0 for hour in each.hours()) == each.good >= 0
            assert sum(hour.cost for hour in each.hours()) == pytest.approx(each.output.cost)
            assert each.availability is None or 0 <= each.availability <= 1


@pytest.mark.slow
def test_the_two_laws(monkeypatch):
    for module, name, value in (
        (log_replay, "STRIDE", 3),
        (log_replay, "MOST_RECENT", 6),
        (log_replay, "RECENT", timedelta(0)),
        (packs, "BATCH", 5),
        (packs, "LOOSE", 3),
    ):
        monkeypatch.setattr(module, name, value)
    chosen = settings(max_examples=20, stateful_step_count=20, phases=[Phase.generate])
    run_state_machine_as_test(Line, settings=chosen)
