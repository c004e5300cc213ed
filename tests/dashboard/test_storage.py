"""Each test that takes `url` runs on SQLite, and on PostgreSQL where one is given."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import psutil
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import event as engine_event

from dashboard.errors import Conflict, Trouble
from dashboard.installation import Services
from dashboard.service import LineStore, effect_text, request_of
from dashboard.storage import Database, Logs, back_up, database_url
from dashboard.storage import database as databases
from dashboard.storage.backup import restore
from dashboard.storage.database import file_url
from dashboard.storage.schema import metadata
from solver import CaseError, parse_case, solve
from solver.answer import stages
from solver.domain import as_json
from solver.search import Budget
from tests.builders import case, event, machine
from tests.dashboard.one_line import ANN, PLAN, SLOWER, add_pins, now
from tests.harness import posted


@pytest.fixture
def store(opened):
    return add_pins(opened())


def test_the_migrations_give_the_schema(url):
    with closing(Database(url)) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_real_line_follows_the_clock_and_survives_a_restart(store, opened, wall):
    wall.now += timedelta(hours=2)
    store.record("pins", posted(SLOWER | {"note": "'); DROP TABLE entries; -- ż"}), ANN)
    wall.now += timedelta(hours=1, minutes=4)
    assert now(store).produced == now(opened()).produced == 120 + 50
    assert opened().log("pins").case.events[-1].note.endswith("-- ż")


def test_an_event_entered_late_takes_effect_when_it_happened(store, wall):
    wall.now += timedelta(hours=4)
    store.record("pins", posted({"type": "price", "of": "tool", "percent": 10}), ANN)
    store.record("pins", posted(event("02T07:00", "failure", machine="m1")), ANN)
    assert now(store).produced == 60
    with pytest.raises(CaseError, match="lies in the future"):
        store.record("pins", posted(event("03", "repair", machine="m1")), ANN)


def test_a_clock_put_back_keeps_the_order_of_the_log(store, wall):
    wall.now += timedelta(hours=3)
    store.record("pins", posted({"type": "failure", "machine": "m1"}), ANN)
    wall.now -= timedelta(hours=1)
    store.record("pins", posted({"type": "repair", "machine": "m1"}), ANN)
    assert now(store).failed == []


def test_undo_adds_an_entry_and_the_past_can_be_viewed(store, wall):
    [slower] = store.record("pins", posted(SLOWER), ANN)
    [undo] = store.undo("pins", [slower], ANN)
    assert now(store).condition("m1").slowdown == 0
    assert store.past(store.log("pins"), wall.now, upto=slower).situation.condition("m1").slowdown == 20
    with pytest.raises(Conflict, match="undone already"):
        store.undo("pins", [slower], ANN)
    store.undo("pins", [undo], ANN)
    assert now(store).condition("m1").slowdown == 20
    log = store.logs.between("pins", 0, 99)
    assert [entry.kind for entry in log] == ["event", "event", "undo", "undo"]
    assert effect_text(log[1], store.log("pins").line) == "15,867 → 17,440 to finish, ends Tue 24 Jun → Fri 27 Jun"


def test_an_undo_that_a_later_entry_depends_on_is_refused(store):
    table = {"type": "states", "machine": "m1", "states": [{"id": "x", "cycle_s": 55, "tool_life": 9, "power_kw": 1}]}
    first, _ = store.record("pins", posted(table, {"type": "plan", "states": {"m1": "x"}}), ANN)
    with pytest.raises(CaseError, match="undo that first"):
        store.undo("pins", [first], ANN)


def test_several_events_are_stored_together_or_not_at_all(store):
    with pytest.raises(CaseError, match="no machine 'm9'"):
        store.record("pins", posted(SLOWER, SLOWER | {"machine": "m9"}), ANN)
    assert store.log("pins").head.number == 1


def test_a_plan_is_stale_after_anything_but_counts(store):
    store.record("pins", posted({"type": "count", "produced": 3}), ANN)
    store.record("pins", posted(PLAN), ANN, seen=1)
    with pytest.raises(Conflict, match="Ann: Plan applied"):
        store.record("pins", posted(PLAN), ANN, seen=2)
    store.record("pins", posted({"type": "requirements", "requirements": {"cycle_s": [None, 55]}}), ANN)
    with pytest.raises(Conflict, match="cycle time 60 s is over 55 s"):
        store.record("pins", posted(PLAN), ANN, seen=4, must_work=True)


def test_writers_in_several_processes_record_each_request_once(store, opened):
    plants = [store, opened(), opened()]

    def post(number):
        data = {"type": "price", "of": "tool", "percent": 1, "note": str(number // 3)}
        return plants[number % 3].record("pins", posted(data), ANN, request_of(ANN, data["note"], data))

    with ThreadPoolExecutor(6) as pool:
        numbers = [entry for [entry] in pool.map(post, range(45))]
    assert sorted(numbers) == sorted([*range(2, 17)] * 3)
    assert [now(each).line.machines[0].tool_price for each in plants] == [pytest.approx(50 * 1.01**15)] * 3
    with pytest.raises(Conflict, match="already used"):
        store.record("pins", posted(SLOWER), ANN, request_of(ANN, "0", SLOWER))


def test_the_export_answers_as_the_screen_does(store, opened, wall):
    clearing = {"type": "requirements", "requirements": {"cycle_s": None}}
    for happening in (
        SLOWER,
        clearing | {"requirements": {"cycle_s": [None, 55]}},
        clearing,
        *({"type": "count", "produced": n} for n in (1, 2, 3)),
    ):
        wall.now += timedelta(seconds=1111)
        store.record("pins", posted(happening), ANN)
    wall.now += timedelta(days=1, minutes=17)
    for each in (store, opened()):
        snapshot = each.live(each.log("pins"))
        *_, on_screen = stages(snapshot.situation, Budget())
        assert solve(parse_case(as_json(snapshot.as_case()))) == on_screen


def test_backup_and_restore_while_running(store, url, tmp_path):
    with closing(Services(Database(url))) as services:
        services.accounts.add("Ann", "operator", "123456")
        store.logs.save_trial("pins", "Slower", "[]", "Ann")
        back_up(services.database, tmp_path / "backup.db")
        with pytest.raises(Trouble, match="never overwrites"):
            back_up(services.database, tmp_path / "backup.db")
        store.record("pins", posted(SLOWER), ANN)
        services.accounts.remove("Ann")
        kept = restore(tmp_path / "backup.db", url).kept
        assert (now(store).condition("m1").slowdown, store.logs.trials("pins")) == (0, {"Slower": "[]"})
        assert services.accounts.session_key("Ann", "123456")
        restore(kept, url)
        assert now(store).condition("m1").slowdown == 20


@pytest.mark.parametrize("content", [b"", b"not a database" * 99])
def test_a_bad_backup_changes_nothing(store, url, tmp_path, content):
    (tmp_path / "bad.db").write_bytes(content)
    with pytest.raises(Trouble, match="Nothing was changed"):
        restore(tmp_path / "bad.db", url)
    assert store.log("pins").head.number == 1


def test_a_database_from_a_newer_version_is_left_alone(url):
    with closing(Database(url)) as database, database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(Trouble, match="newer version"):
        Database(url)


def test_a_locked_database_is_named_and_loses_nothing(store, opened, url, monkeypatch):
    monkeypatch.setattr(databases, "BUSY_SECONDS", 0.05)
    impatient = opened()
    with closing(Database(url)) as other, other.writing() as connection:
        connection.exec_driver_sql("UPDATE lines SET head = head")
        with pytest.raises(Trouble, match="locked"):
            impatient.record("pins", posted(SLOWER), ANN)
    assert impatient.record("pins", posted(SLOWER), ANN) == [2]


def test_a_full_disk_is_named_and_loses_nothing(services):
    engine = services.database.engine
    engine.dispose()
    engine_event.listen(engine, "connect", lambda connection, _: connection.execute("PRAGMA max_page_count=1"))
    confirmed = []
    with pytest.raises(Trouble, match="disk is full"):
        for _ in range(50):
            confirmed += services.store.record("bearing-rings", posted(SLOWER | {"note": "x" * 2000}), ANN)
    assert (
        services.store.log("bearing-rings").head.number
        == LineStore(services.store.logs).log("bearing-rings").head.number
        == 1 + len(confirmed)
    )


def test_a_damaged_database_is_left_as_it_is_and_can_be_restored(services, tmp_path):
    back_up(services.database, tmp_path / "backup.db")
    services.database.close()
    file = services.database.file
    file.write_bytes(damaged := file.read_bytes()[:8192] + b"\xff" * 20_000)
    with pytest.raises(Trouble, match="taktboard restore"):
        Database(file_url(file))
    assert file.read_bytes() == damaged
    assert restore(tmp_path / "backup.db", file_url(file)).kept.read_bytes() == damaged
    with closing(Database(file_url(file))) as database:
        assert len(Logs(database).heads()) == 2


def test_a_file_that_is_no_database_is_closed_again_so_that_windows_can_move_it(tmp_path):
    (file := tmp_path / "taktboard.db").write_bytes(b"not a database" * 99)
    with pytest.raises(Trouble) as refusal:  # which keeps alive whatever was not closed
        Database(file_url(file))
    assert "damaged" in str(refusal.value) and str(file) not in [each.path for each in psutil.Process().open_files()]


def test_another_programs_database_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "taktboard.db")) as other:
        other.execute("CREATE TABLE invoices (id)")
    with pytest.raises(Trouble, match="another program"):
        Database(database_url(tmp_path, None))


@pytest.mark.parametrize(("name", "key"), [("Łożyska 2", "lozyska-2"), ("Größe Ø20", "grosse-o20"), ("軸受", "line")])
def test_an_address_keeps_the_letters_of_the_name(services, name, key):
    assert services.store.create(parse_case(case(machine("m1", (60, 50, 5)), name=name)), "own", ANN) == key


def test_a_restore_names_the_access_that_it_brings_back_and_keeps_people_signed_out(services, tmp_path):
    accounts = services.accounts
    for name in ("Ann", "Bob"):
        accounts.add(name, "operator", "123456")
        accounts.add_token(f"{name}'s gateway", "operator")
    back_up(services.database, tmp_path / "backup.db")
    accounts.remove_token("Ann's gateway")
    accounts.change("Bob", None, "654321")
    accounts.sign_out(key := accounts.session_key("Ann", "123456"), "a cookie")
    restored = restore(tmp_path / "backup.db", file_url(services.database.file))
    assert (restored.tokens, restored.accounts) == (["Ann's gateway"], ["Bob"])
    assert accounts.signed_in(key, "another cookie") and not accounts.signed_in(key, "a cookie")


def test_a_retry_of_several_events_gives_all_their_numbers(store):
    again = (posted(SLOWER, PLAN), ANN, request_of(ANN, "key", "content"))
    assert store.record("pins", *again) == [2, 3]
    store.record("pins", posted(SLOWER), ANN, request_of(ANN, "another key", "content"))
    assert store.record("pins", *again) == [2, 3]
