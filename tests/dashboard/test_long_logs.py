"""Checkpoints and packs, with their sizes shrunk so that a few dozen entries make an old line."""

import pickle
import random
import zlib
from contextlib import closing, suppress
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from sqlalchemy import func, select, update

from dashboard.errors import Conflict
from dashboard.service import Snapshot, log_replay, request_of, snapshot
from dashboard.storage import Database, back_up, checkpoints, packs, schema
from dashboard.storage.backup import restore
from solver import CaseError, parse_case
from solver.domain import as_json, parse_event
from solver.timeline import Timeline, count_warnings, shift_report
from tests.builders import shift
from tests.dashboard.one_line import ANN, PLAN, SLOWER, add_pins, now
from tests.harness import posted

DEARER = {"type": "price", "of": "tool", "percent": 1}


@pytest.fixture(autouse=True)
def small(monkeypatch):
    for module, name, value in (
        (log_replay, "STRIDE", 4),
        (log_replay, "MOST_RECENT", 10),
        (log_replay, "RECENT", timedelta(0)),
        (packs, "BATCH", 7),
        (packs, "LOOSE", 5),
    ):
        monkeypatch.setattr(module, name, value)


@pytest.fixture
def store(opened):
    return add_pins(opened())


def rows(url, table):
    with closing(Database(url)) as database, database.reading() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def record(store, wall, events, step=timedelta(minutes=10)):
    numbers = []
    for event in events:
        wall.now += step
        numbers += store.record("pins", posted(event), ANN)
    return numbers


def counts(*values):
    return [{"type": "count", "produced": value} for value in values]


def played_plainly(store, until, upto=10**6):
    """From every stored entry, with no checkpoint and no count left out."""
    entries, undone = store.logs.between("pins", 0, upto), set()
    for entry in reversed(entries):
        if entry.kind == "undo" and entry.number not in undone:
            undone.add(entry.body["entry"])
    events = tuple(parse_event(e.body) for e in entries if e.kind == "event" and e.number not in undone)
    return Timeline(store.log("pins").recent.base.model_copy(update={"events": events}), until).situation


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_any_log_reads_as_its_plain_replay(store, opened, url, wall, seed):
    rng, start, restarted = random.Random(seed), wall.now, opened
    order = {"quantity": 8000, "start": "2025-06-02", "due": "2025-06-30"}
    for turn in range(44):
        head = store.log("pins").head.number
        event = rng.choice(
            [DEARER, SLOWER | {"percent": turn}, PLAN, {"type": "next_order", "order": order}, *counts(turn * 9)]
        )
        with suppress(Conflict):
            match rng.choice(["event", "event", "counts", "late", "undo", "undo the last"]):
                case "event":
                    record(store, wall, [event])
                case "counts":
                    record(store, wall, counts(*range(turn * 9, turn * 9 + 6)), timedelta(seconds=1))
                case "late":
                    store.record("pins", posted(event | {"at": start + (wall.now - start) * rng.random() ** 0.3}), ANN)
                case "undo":
                    store.undo("pins", [rng.randint(1, head)], ANN)
                case "undo the last":
                    store.undo("pins", [head], ANN)
        for each in (store, restarted()) if turn % 4 == 0 else (store,):
            log = each.log("pins")
            assert Snapshot(log, wall.now).situation == played_plainly(store, wall.now)
            earlier = (start + (wall.now - start) * rng.random()).replace(microsecond=0)
            then, plain = Snapshot(log, earlier).situation, played_plainly(store, earlier)
            assert (then.line, then.conditions, then.run) == (plain.line, plain.conditions, plain.run)
            assert log.material == store.log("pins").material
    for upto in rng.sample(range(1, head), 10):
        assert store.past(log, wall.now, upto).situation == played_plainly(store, wall.now, upto)
    assert rows(url, schema.packs) and rows(url, schema.checkpoints)


def test_a_restart_an_undo_and_a_late_event_play_only_the_recent_events(store, opened, wall, monkeypatch):
    *_, last = record(store, wall, [DEARER] * 60)
    played, step = [], log_replay.step
    monkeypatch.setattr(log_replay, "step", lambda *arguments: played.append(1) or step(*arguments))
    restarted = opened()
    for work in (
        lambda: restarted.log("pins"),
        lambda: restarted.undo("pins", [last], ANN),
        lambda: restarted.record("pins", posted(DEARER | {"at": wall.now - timedelta(minutes=35)}), ANN),
    ):
        played.clear()
        work()
        assert 0 < len(played) <= 15
    assert len(restarted.log("pins").events) <= 14
    assert now(restarted).line.machines[0].tool_price == pytest.approx(50 * 1.01**60)


def test_an_earlier_order_is_left_behind_and_can_still_be_read(store, wall):
    record(store, wall, [SLOWER, *[DEARER] * 6])
    then = wall.now
    record(store, wall, [{"type": "next_order", "order": {"quantity": 99, "start": "2025-06-02", "due": "2025-06-30"}}])
    log = store.log("pins")
    assert [event.type for event in log.events] == ["next_order"]
    assert len(log.case.events) == 9
    assert Snapshot(log, then).situation.order.quantity == 8000
    assert Snapshot(log, then - timedelta(minutes=25)).situation.condition("m1").slowdown == 20


def test_packed_counts_keep_their_numbers_and_content(store, opened, url, wall, tmp_path):
    before = []
    for value in range(40):
        [number] = record(store, wall, counts(value), timedelta(seconds=1))
        before += store.logs.between("pins", number - 1, number)
    assert rows(url, schema.entries) < 16
    with closing(Database(url)) as database:
        back_up(database, tmp_path / "backup.db")
    restore(tmp_path / "backup.db", url)
    assert opened().logs.between("pins", 1, 99) == before
    store.undo("pins", list(range(12, 42)), ANN)
    assert store.log("pins").events[-1].produced == 9


def test_a_recent_count_is_recorded_once(store, wall):
    record(store, wall, counts(*range(20)), timedelta(seconds=1))
    again = (posted(*counts(20)), ANN, request_of(ANN, "key", 20))
    first = store.record("pins", *again)
    record(store, wall, counts(21, 22, 23, 24), timedelta(seconds=1))
    assert store.record("pins", *again) == first


def test_a_line_runs_on_beyond_the_limit_of_a_case_file(store, wall, monkeypatch):
    monkeypatch.setattr(snapshot, "MAX_EVENTS", 8)
    record(store, wall, [SLOWER, *counts(*range(0, 600, 50))], timedelta(hours=1))
    live = store.live(store.log("pins"))
    exported = parse_case(as_json(live.as_case()))
    assert len(exported.events) == 8 and Timeline(exported).situation == live.situation
    record(store, wall, [DEARER] * 8)
    with pytest.raises(CaseError, match="runs on as it is"):
        store.live(store.log("pins")).as_case()


def test_checkpoints_of_another_version_are_passed_over(store, opened, wall, monkeypatch):
    record(store, wall, [DEARER] * 20)
    variant = f"{store.log('pins').head.epoch} Europe/Warsaw"
    assert list(store.logs.checkpoints.latest_first("pins", variant))
    monkeypatch.setattr(checkpoints, "_program", lambda: "a later one")
    assert not list(store.logs.checkpoints.latest_first("pins", variant))
    assert now(opened()) == now(store)


@pytest.mark.parametrize(
    "data", [b"damaged", zlib.compress(pickle.dumps(Path("no data of ours")))], ids=["damaged", "foreign"]
)
def test_a_checkpoint_that_is_no_plain_data_is_passed_over(store, opened, url, wall, data, caplog):
    record(store, wall, [DEARER] * 20)
    with closing(Database(url)) as database, database.writing() as connection:
        connection.execute(update(schema.checkpoints).values(data=data))
    assert now(opened()) == now(store)
    assert "passed over" in caplog.text


def test_a_checkpoint_holds_shifts_a_cover_and_a_paused_order(opened, wall, caplog):
    order = {"id": "1", "quantity": 5000, "start": "2025-06-02", "due": "2025-06-27T12:00+02:00"}
    shifts = [{"name": "Day", "days": ["mon", "tue"], "start": "06:00", "end": "14:00", "breaks": [["09:00", "09:30"]]}]
    store = add_pins(opened(), calendar={"shifts": shifts, "max_overtime_h": 2})
    happenings = [
        {"type": "next_order", "order": order},
        {"type": "stop", "from": datetime(2025, 6, 3, 7), "to": datetime(2025, 6, 3, 8)},
        {"type": "queue", "queue": [order | {"id": "2"}]},
        {"type": "switch", "id": "2"},
        {"type": "failure", "machine": "m1", "until": "2025-06-03T10:00:00Z"},
        PLAN | {"structure": [{"machine": "m1", "by": "m1", "mode": "wait"}]},
    ]
    record(store, wall, [*happenings, *[DEARER] * 16])
    ours, restarted = store.log("pins"), opened().log("pins")
    assert restarted.recent.origin.position >= 8 and restarted.timeline.situation.paused
    assert restarted.timeline == ours.timeline
    assert restarted.applied == ours.applied and not caplog.text


def test_a_checkpoint_keeps_the_ledger_as_it_was_then(store, opened, wall):
    record(store, wall, [DEARER] * 30)
    for log in (store.log("pins"), opened().log("pins")):
        origin = log.recent.origin
        log.recent.timeline_at(log.timeline.situation.now)  # plays on from the checkpoint
        assert (
            0
            < origin.timeline.ledger.total.units
            == origin.timeline.situation.produced
            < log.timeline.situation.produced
        )


def test_a_confirmed_count_stays_confirmed_after_a_restart(store, opened, wall):
    record(store, wall, [*counts(10), {"type": "count", "produced": 1000, "confirmed": True}])
    record(store, wall, counts(*range(1001, 1030)), timedelta(seconds=30))
    assert count_warnings(opened().log("pins").timeline) == ()


def test_a_change_of_shift_within_the_hour_gets_its_exact_count_from_the_packs(opened, wall):
    store = add_pins(opened(), calendar={"shifts": [shift("06:00", "06:20"), shift("06:20", "14:00")]})
    record(store, wall, counts(*[3] * 20, *range(4, 34)), timedelta(minutes=1))
    assert [each.made for each in shift_report(opened().log("pins").timeline).shifts] == [3, 30]


@pytest.mark.parametrize("others", range(4))
def test_a_late_event_among_counts_finds_its_neighbours_wherever_the_checkpoint_lies(store, wall, others):
    record(store, wall, [DEARER] * others, timedelta(0))
    record(store, wall, counts(*range(0, 36, 3)), timedelta(minutes=1))
    record(store, wall, [DEARER] * 10, timedelta(0))
    store.record("pins", posted(SLOWER | {"at": wall.now - timedelta(seconds=330)}), ANN)
    assert [spell.units for spell in store.log("pins").timeline.ledger.spells] == [0, 15, 2, 1, 15]
