"""No work in the background ends in silence, and the log that tells of it is not lost."""

import asyncio
import logging
import os
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from dashboard import background, server_log
from dashboard.alerts import centre
from dashboard.background import Job, in_background
from dashboard.signals import hub, link
from dashboard.signals.demo.machines import Simulation
from tests.dashboard.signals.floor import Floor


class Faulty:
    """Raises twice what is no Exception, and then works."""

    def __init__(self):
        self.calls, self.worked = 0, threading.Event()

    def __call__(self, *_):
        self.calls += 1
        if self.calls <= 2:
            raise asyncio.CancelledError("by mistake")
        self.worked.set()


@pytest.fixture
def faulty(monkeypatch):
    monkeypatch.setattr(background, "_PAUSE_AFTER_FAULT_S", 0)
    return Faulty()


def test_a_job_goes_on_and_a_lasting_fault_is_logged_once(faulty, caplog):
    (job := Job("the test", faulty, stopping := threading.Event(), lambda: 0.001)).start()
    assert faulty.worked.wait(60)
    stopping.set()
    job.join(60)
    assert not job.running and caplog.text.count("A fault holds up the test") == 1 and "by mistake" in caplog.text


def test_work_that_is_done_once_is_logged_and_put_right(faulty, caplog):
    in_background("the test", faulty, (put_right := threading.Event()).set).join()
    assert put_right.is_set() and "by mistake" in caplog.text


@pytest.mark.parametrize(("module", "owner"), [(hub, "Hub"), (centre, "Alerts")])
def test_the_signals_and_the_alerts_go_on(request, faulty, monkeypatch, caplog, module, owner):
    monkeypatch.setattr(module, "TICK_S", 0.001)
    monkeypatch.setattr(getattr(module, owner), "tick", faulty)
    request.getfixturevalue("services").start(None)
    assert faulty.worked.wait(60) and "by mistake" in caplog.text


def test_a_source_is_connected_again(faulty, monkeypatch, tmp_path, caplog):
    monkeypatch.setattr(link, "RETRY_S", (0.001,))
    monkeypatch.setattr(link, "protocol", lambda _: SimpleNamespace(follow=faulty))
    with closing(Floor(tmp_path)) as floor:
        floor.connect("m2")
        floor.services.signals.start()
        assert faulty.worked.wait(60) and "is silent" in caplog.text


def test_the_simulation_goes_on(services, faulty, monkeypatch, caplog):
    monkeypatch.setattr(Simulation, "_cycle", faulty)
    (simulation := Simulation(services.store, "bearing-rings")).start()
    worked = faulty.worked.wait(60)
    simulation.stop()
    assert worked and "by mistake" in caplog.text


def test_a_full_log_is_emptied_without_being_renamed_and_stays_private(tmp_path, monkeypatch):
    monkeypatch.setattr(server_log, "_FILE_BYTES", 30)
    monkeypatch.setattr(os, "rename", lambda *_: (_ for _ in ()).throw(PermissionError))  # as on Windows
    with closing(server_log._file_handler(tmp_path, serving=True)) as handler:
        for number in range(4):
            handler.emit(logging.makeLogRecord({"msg": f"line {number} of the server's log"}))
    logs = sorted(tmp_path.iterdir(), reverse=True)
    assert [line[5] for log in logs for line in log.read_text().splitlines()] == list("0123")
    assert [log.stat().st_mode & 0o077 for log in logs] == [0, 0]
