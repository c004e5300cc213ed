"""The signals on Dispatch and Set-up, without a browser."""

import json
from contextlib import closing

import pytest

from dashboard.signals.sources import mqtt
from tests.dashboard.signals.floor import lathe
from tests.dashboard.signals.servers import PASSWORD, USER, MqttMachine, MtconnectMachine, needs_mosquitto
from tests.dashboard.visitor import text_of, walk

pytestmark = pytest.mark.slow
SPARE = {"spares": [lathe("s1", 70)], "covers": [{"machine": "m2", "by": "s1", "mode": "spare"}], "sync_margin_s": None}


def test_a_machine_shows_its_status_its_cycle_and_its_silence(floor):
    floor.connect("m2")
    floor.make(3, 62)
    page = floor.visit("/dispatch/rings")
    assert "Running · 62 s" in text_of(page.machine("m2"))
    floor.link("m2").lose("Gone.")
    assert "Silent" in text_of(page.refresh().machine("m2"))
    floor.wait(1260)
    assert "Silent for 21 min" in text_of(page.refresh().machine("m2"))
    floor.say("m2", state="idle")
    floor.wait(180)
    assert "Idle for 3 min" in text_of(page.refresh().machine("m2"))
    floor.wait(until="02T10:10")
    assert "Break" in text_of(page.refresh().machine("m2"))


def test_one_tap_confirms_a_failure_and_applies_no_plan(build):
    floor = build(**SPARE)
    floor.connect("m2")
    floor.wait(until="02T07:12")
    floor.say("m2", state="fault")
    floor.wait(300)
    page, other = (floor.visit("/dispatch/rings").settle() for _ in range(2))
    assert "m2 has shown a fault since 07:12. Has it failed? Replan ready:" in page.text("question")
    page.tap("Yes, it failed")
    page.client.post("/_dash-update-component", json=page.last_request)  # a retry
    assert "no longer stands" in other.tap("Yes, it failed").toast
    assert [(e.type, f"{e.at:%H:%M}") for e in floor.log.events] == [("plan", "06:00"), ("failure", "07:12")]
    assert (page.settle().text("question"), "s1" in page.text("options")) == ("", True)


def test_a_question_is_dismissed_on_every_screen(floor):
    floor.connect("m2")
    floor.say("m2", state="idle")
    floor.wait(300)
    page, other = (floor.visit("/dispatch/rings") for _ in range(2))
    assert "stood still since 06:00" in other.text("question")
    assert "stood still" not in page.tap("No").text("question") + other.refresh().text("question")
    assert floor.log.head.number == 1


def test_a_measured_cycle_and_power_are_offered_after_twenty_cycles(floor):
    floor.connect("m1", "m2", power="ns=2;s=Power")
    floor.say("m1", power=6.2)
    floor.make(20, 63, m1=50, m2=63)
    assert "Measured figures" not in floor.visit("/line/rings").text()
    floor.make(2, 63, m1=50, m2=63)
    page = floor.visit("/line/rings")
    assert "m1 Setting 1 50 s, 5 kW 50 s, 6.2 kW" in page.text() and "m2 Setting 1 60 s, 5 kW 63 s, 5 kW" in page.text()
    assert "Measured figures" not in page.tap("Use it").tap("Use it").text()
    tables = [machine.states for machine in floor.log.timeline.situation.line.machines]
    assert [[(s.cycle_s, s.power_kw) for s in table] for table in tables] == [[(50, 6.2), (40, 7)], [(63, 5), (50, 7)]]


def test_learning_changes_a_newly_measured_table_and_keeps_the_wear(floor):
    floor.record("states", machine="m2", states=lathe("m2", 70)["states"])
    floor.record("wear", machine="m2", percent=20)
    floor.connect("m2")
    floor.make(22, 73)
    floor.visit("/line/rings").tap("Use it")
    situation = floor.log.timeline.situation
    assert (situation.table("m2")[0].cycle_s, situation.condition("m2").wear) == (73, 20)


def test_failure_and_repair_times_are_offered_from_three_failures(floor):
    for since, until in [("02T07:00", "02T08:00"), ("02T21:00", "03T07:00"), ("03T12:00", "03T15:00")]:
        assert "Measured figures" not in floor.visit("/line/rings").text()
        floor.wait(until=since)
        floor.record("failure", machine="m1")
        floor.wait(until=until)
        floor.record("repair", machine="m1")
    floor.wait(until="03T20:30")  # 29.5 regular hours, of which it was out for 1 + 2 + 3
    floor.visit("/line/rings").tap("Use it")
    machine = floor.log.timeline.situation.line.machines[0]
    assert (machine.mtbf_h, machine.mttr_h) == (7.83, 2)


def live_values(page, words):
    interval = next(node["props"]["id"] for node in walk(page.tree) if "preview" in node["props"].get("id", ""))
    return page.until(lambda: words in page.set(interval, "n_intervals", 1).dialog)


def test_an_agent_is_connected_from_what_is_found_and_removed(floor):
    with closing(MtconnectMachine()) as machine:
        page = floor.visit("/line/rings").tap("Connect a machine")
        assert "Address: must start with http://" in page.fill(url="ftp://127.0.0.1").tap("Look for signals").refusal
        assert "Nothing listens" in page.fill(url=machine.agent.url).tap("Look for signals").refusal
        machine.start()
        machine.report(4711)
        assert "Found 8 values" in page.tap("Look for signals").dialog
        live_values(page.fill(program="RING*").tap("See live values"), "Counter 4711")
        assert floor.hub.links(floor.line) == ()
        page.tap("Save")
    assert floor.link("m2").source.public() == machine.source | {"program": "RING*"}
    assert "m2 counts toward the order from its first part" in page.text()
    page.force(next(n["props"]["id"] for n in walk(page.tree) if "sources/ask_remove" in str(n["props"].get("id"))))
    page.tap("Remove")
    assert floor.link("m2") is None


@needs_mosquitto
def test_states_are_mapped_and_secrets_never_return_to_the_page(floor, tmp_path, monkeypatch):
    monkeypatch.setattr(mqtt, "BROWSE_S", 0.3)
    with closing(MqttMachine(tmp_path, secure=True)) as machine:
        machine.start()
        machine.publish({"m2": json.dumps({"parts": 12, "mode": 3})})
        access = {name: value for name, value in machine.source.items() if name not in ("count", "state")}
        page = floor.visit("/line/rings").tap("Connect a machine").fill(**access).tap("Look for signals")
        page.fill(count_found='["m2", "parts"]', state="m2", state_field="mode").tap("See live values")
        live_values(page, "3 (Not mapped)")
        live_values(page.fill(is_running="3, 4"), "3 (Running)")
        assert "Idle: has 4, which is also under Running" in page.fill(is_idle="4").tap("Save").refusal
        page.fill(is_idle="").tap("Save")

        page.force(next(n["props"]["id"] for n in walk(page.tree) if "0 m2" in str(n["props"].get("id"))))
        shown = json.dumps(page.tree, ensure_ascii=False)
        assert (USER in shown, PASSWORD in shown, "PRIVATE KEY" in shown) == (True, False, False)
        page.tap("Look for signals").tap("See live values").fill(ask_after_min="2,5").tap("Save")
    source = floor.link("m2").source
    assert (source.password, source.count_field, source.ask_after_min) == (PASSWORD, "parts", 2.5)
    assert source.states == {"3": "running", "4": "running"}
