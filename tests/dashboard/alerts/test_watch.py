import threading
from datetime import time

import pytest

from dashboard.alerts import centre, lookout
from dashboard.errors import Trouble
from dashboard.roles import AT_THE_MACHINE
from dashboard.storage import Nightly
from tests.dashboard.alerts.plant import PATIENCE, Plant
from tests.dashboard.alerts.servers import Webhook

STANDS, CLEAR = "Rings: the line stands", "All clear: the stop on Rings"


def fail(plant):
    plant.record("failure", machine="m2")


def repair(plant):
    plant.record("repair", machine="m2")


def test_one_message_after_the_wait_and_one_all_clear_across_restarts(plant, hook):
    plant.tell(hook, stands=10)
    fail(plant)
    plant.look(9)
    assert hook.titles == []
    plant.look(1)
    assert hook.messages == [
        "Stopped for 10 min: m2 has failed\nNo repair time is known. Choose how to go on.\n"
        "https://board.example/dispatch/rings"
    ]
    plant.crash()
    plant.look(30)
    repair(plant)
    plant.look()
    plant.crash()
    plant.calm()
    plant.crash()
    plant.calm()
    assert hook.titles == [STANDS, CLEAR]


def test_the_all_clear_goes_only_to_those_who_were_told(plant, hook, own):
    patient, elsewhere = own(Webhook()), own(Webhook())
    plant.tell(hook, stands=5)
    plant.tell(patient, "Manager", stands=60)
    plant.tell(elsewhere, "Other hall", lines=["other"], stands=0)
    fail(plant)
    plant.look(10)
    repair(plant)
    plant.calm()
    assert (hook.titles, patient.tries, elsewhere.tries) == ([STANDS, CLEAR], 0, 0)


def test_quiet_hours_hold_back_what_lasts_and_drop_what_has_ended(plant, hook):
    plant.tell(hook, stands=0, quiet=(time(22), time(8)))
    fail(plant)
    plant.look(10)
    repair(plant)
    plant.calm()
    plant.look(until="02T08:00")
    assert hook.titles == []
    plant.look(until="03T07:00")
    fail(plant)
    plant.look(59)
    assert hook.titles == []
    plant.look(1)
    plant.look(until="03T23:00")
    repair(plant)
    plant.calm()
    assert hook.titles == [STANDS]
    plant.look(until="04T08:00")
    assert hook.titles == [STANDS, CLEAR]


@pytest.mark.parametrize(("runs_for", "pairs"), [(1, 1), (3, 2)])
def test_a_flapping_trouble_sends_no_stream(plant, hook, runs_for, pairs):
    plant.tell(hook, stands=0)
    for _ in range(6):
        fail(plant)
        plant.look(1)
        repair(plant)
        plant.look()
        plant.look(runs_for)
    plant.look(30)
    assert hook.titles == [STANDS, CLEAR] * pairs


def test_a_dead_receiver_is_tried_ever_less_often_and_then_told_once(plant, hook):
    hook.status = 503
    plant.tell(hook, stands=0)
    fail(plant)
    tried_at = []
    for second in range(0, 230, 10):
        before = hook.tries
        plant.look(1 / 6)
        tried_at += [second] * (hook.tries - before)
    assert tried_at == [0, 10, 40, 100, 220]
    plant.crash()
    assert [receiver.name for receiver in plant.alerts.unreached(plant.line)] == ["Lead"]
    hook.status = 200
    plant.look(5)
    plant.look(5)
    assert (hook.titles, plant.alerts.unreached(plant.line)) == ([STANDS], [])


def test_a_receiver_that_hangs_holds_up_neither_the_watch_nor_another(plant, hook, own):
    hanging = own(Webhook())
    hanging.answering.clear()
    plant.tell(hanging, "A hanging one", stands=0)
    plant.tell(hook, stands=0)
    fail(plant)
    plant.alerts.tick()
    plant.alerts.tick()
    assert hook.answered.wait(PATIENCE)
    assert (hook.titles, hanging.titles) == ([STANDS], [])
    hanging.answering.set()
    plant.sent()
    assert hanging.titles == [STANDS]


def test_a_new_address_hears_of_what_lasts_and_a_new_name_does_not(plant, hook, own):
    plant.tell(hook, stands=0)
    fail(plant)
    plant.look(1)
    renamed = plant.alerts.receivers.get("Lead").receiver.model_copy(update={"name": "Foreman"})
    plant.alerts.set_receiver(renamed, "", AT_THE_MACHINE)
    plant.look(1)
    plant.tell(moved := own(Webhook()), stands=0)
    plant.look(1)
    assert hook.titles == moved.titles == [STANDS]


def test_nothing_is_looked_at_or_searched_that_nobody_asked_for(plant, hook, monkeypatch):
    fail(plant)
    monkeypatch.setattr(plant.services.planner, "follow", lambda *_: 1 / 0)
    with monkeypatch.context() as patch:
        patch.setattr(plant.store.logs, "heads", lambda: 1 / 0)
        plant.alerts.tick()
    plant.tell(hook, stands=0, question=0, silent=0, late=0)
    plant.look(1)
    assert hook.titles == [STANDS]


def test_a_line_with_a_clock_of_its_own_sends_nothing(own, tmp_path, hook):
    plant = own(Plant(tmp_path, clock="own"))
    plant.tell(hook, stands=0, help=0)
    fail(plant)
    plant.look(10)
    assert (hook.tries, plant.alerts.helpers(plant.log)) == (0, [])


def test_archiving_a_line_ends_its_troubles_and_says_so(plant, hook):
    plant.tell(hook, stands=0)
    fail(plant)
    plant.look(1)
    plant.store.mark(plant.line, "archive", {"on": True}, AT_THE_MACHINE)
    plant.calm()
    assert hook.titles == [STANDS, CLEAR] and "archived" in hook.messages[1]


def test_a_look_that_fails_clears_nothing_and_is_logged_once(plant, hook, monkeypatch, caplog):
    plant.tell(hook, stands=0)
    fail(plant)
    plant.look(1)
    monkeypatch.setattr(lookout, "verdict", lambda *_: 1 / 0)
    plant.calm()
    plant.calm()
    assert hook.titles == [STANDS] and caplog.text.count("ZeroDivisionError") == 1
    caplog.clear()


def test_the_thread_survives_any_fault(plant, monkeypatch, caplog):
    ticks = threading.Semaphore(0)
    monkeypatch.setattr(centre, "TICK_S", 0.001)
    monkeypatch.setattr(plant.alerts.receivers, "load", lambda: ticks.release() or 1 / 0)
    plant.services.start(None)
    assert ticks.acquire(timeout=PATIENCE) and ticks.acquire(timeout=PATIENCE)
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()


def test_a_failed_backup_is_told_and_a_restart_does_not_clear_it(plant, hook, tmp_path):
    plant.tell(hook, lines=["other"], backup=0)
    (folder := tmp_path / "backups").touch()
    plant.alerts.nightly = Nightly(folder, 2)
    plant.alerts.nightly.back_up_if_due(plant.services.database, plant.time)
    plant.look()
    plant.crash()
    plant.alerts.nightly = Nightly(folder, 2)
    plant.calm()
    assert hook.titles == ["Taktboard: the backup failed"] and "backups" in hook.messages[0]
    folder.unlink()
    plant.alerts.nightly.back_up_if_due(plant.services.database, plant.time)
    plant.calm()
    assert hook.titles[1:] == ["All clear: Taktboard's backup"]


def test_a_full_disk_neither_stops_a_message_nor_repeats_it(plant, hook, monkeypatch):
    def full():
        raise Trouble("The disk is full.")

    plant.tell(hook, stands=0)
    fail(plant)
    with monkeypatch.context() as patch:
        patch.setattr(plant.services.database, "writing", full)
        for _ in range(2):
            plant.alerts.tick()
            plant.sent()
    assert hook.titles == [STANDS]
    plant.look(1)
    plant.crash()
    plant.look(1)
    assert hook.titles == [STANDS]
