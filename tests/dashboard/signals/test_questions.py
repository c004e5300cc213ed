import pytest

from solver.domain import as_json, parse_posted
from tests.dashboard.signals.floor import lathe
from tests.harness import posted

THREE = (lathe("m1", 50), lathe("m2"), lathe("m3", 50))


def confirm(floor):
    finding = floor.findings[0]
    event = finding.event.dated(floor.hub.workplan(floor.log).instant(finding.since))
    floor.record(event.type, **as_json(event))
    floor.wait(1)


@pytest.mark.parametrize(("state", "kind"), [("fault", "fault"), ("idle", "stopped")])
def test_a_stop_is_asked_about_after_five_minutes_and_dated_from_its_start(floor, state, kind):
    floor.connect("m2")
    floor.wait(600)
    floor.say("m2", state=state)
    floor.wait(299)
    assert floor.asked == []
    floor.wait(1)
    assert floor.asked == [(kind, "m2", "06:10")]
    confirm(floor)
    assert (floor.asked, floor.log.timeline.situation.failed) == ([], ["m2"])


def test_faults_of_seconds_and_drop_outs_raise_nothing(floor):
    floor.connect("m2")
    for state, seconds in [("fault", 12), ("running", 5), (None, 900), ("running", 5), ("idle", 50), (None, 900)] * 3:
        floor.say("m2", state=state)
        floor.wait(seconds)
        assert floor.asked == []


def test_only_working_time_counts(floor):
    floor.connect("m2")
    floor.wait(until="02T09:57")
    floor.say("m2", state="idle")
    floor.wait(until="02T10:31")  # three minutes before the break and one after it
    assert floor.asked == []
    floor.wait(60)
    assert floor.asked == [("stopped", "m2", "09:57")]


def test_a_machine_has_its_minutes_to_start_in_the_morning(floor):
    floor.connect("m2")
    floor.wait(until="02T21:56")
    floor.say("m2", state="idle")
    floor.wait(until="03T06:04")
    assert floor.asked == []
    floor.wait(60)
    assert floor.asked == [("stopped", "m2", "06:00")]


@pytest.mark.parametrize(
    ("stops", "culprit"),
    [
        pytest.param([("m1", "idle"), ("m2", "fault"), ("m3", "idle")], "m2", id="the one with a fault"),
        pytest.param([("m3", "idle"), ("m1", "idle"), ("m2", "idle")], "m1", id="of one cycle, the first in line"),
        pytest.param([("m3", "idle"), 200, ("m2", "idle"), ("m1", "idle")], "m3", id="the one that blocks the rest"),
    ],
)
def test_machines_that_wait_for_a_stopped_neighbour_are_not_asked_about(build, stops, culprit):
    floor = build(*THREE)
    floor.connect("m1", "m2", "m3")
    for step in stops:
        floor.say(step[0], state=step[1]) if isinstance(step, tuple) else floor.wait(step)
        floor.wait(5)
    floor.wait(900)
    assert [machine for _, machine, _ in floor.asked] == [culprit]
    floor.hub.dismiss(floor.findings[0])
    assert floor.asked == []


def test_a_starved_machine_has_its_minutes_after_the_neighbour_runs_again(build):
    floor = build(*THREE)
    floor.connect("m2", "m3")
    floor.say("m2", state="fault")
    floor.say("m3", state="idle")
    floor.wait(1200)
    floor.say("m2", state="running")
    floor.wait(120)
    assert floor.asked == []
    floor.wait(200)
    assert floor.asked == [("stopped", "m3", "06:20")]


def test_nobody_is_asked_about_idle_machines_while_the_line_is_known_to_stand(floor):
    floor.connect("m2")
    floor.record("failure", machine="m1")
    floor.say("m2", state="idle")
    floor.wait(1800)
    floor.say("m2", state="fault")  # someone opens its door
    floor.wait(10)
    assert floor.asked == []
    floor.say("m2", state="idle")
    floor.record("repair", machine="m1")
    floor.wait(60)
    assert floor.asked == []


def test_a_dismissed_question_stays_away_over_a_restart_and_the_next_stop_is_new(floor):
    floor.connect("m2")
    floor.say("m2", state="fault")
    floor.wait(400)
    floor.hub.dismiss(floor.findings[0])
    floor.crash()
    floor.say("m2", state="idle")
    floor.wait(400)
    assert floor.asked == []
    floor.make(1)
    floor.say("m2", state="fault")
    floor.wait(400)
    assert len(floor.asked) == 1


def test_a_failed_machine_that_runs_again_is_asked_about(floor):
    floor.connect("m2")
    floor.say("m2", state="fault")
    floor.wait(600)
    confirm(floor)
    floor.wait(until="02T07:00")
    floor.make(2)
    assert floor.asked == [("running", "m2", "07:00")]
    confirm(floor)
    assert (floor.asked, floor.log.timeline.situation.failed) == ([], [])


def test_a_fault_that_outlasts_a_typed_repair_is_dated_after_it(floor):
    floor.connect("m2")
    floor.say("m2", state="fault")
    floor.record("failure", machine="m2")
    floor.wait(1200)
    floor.record("repair", machine="m2")
    assert floor.asked == []
    floor.wait(300)
    assert floor.asked == [("fault", "m2", "06:20")]


def test_one_of_two_parallel_machines_fails_and_returns(build):
    floor = build(lathe("m2", count=2))
    floor.connect("m2#1", "m2#2")
    floor.say("m2#2", state="fault")
    floor.wait(400)
    assert [finding.event for finding in floor.findings] == posted({"type": "failure", "machine": "m2", "down": 1})
    confirm(floor)
    assert floor.asked == []
    floor.make(2, **{"m2#2": 60})
    assert [finding.event for finding in floor.findings] == posted({"type": "repair", "machine": "m2"})


def test_a_cycle_that_stays_slow_is_asked_about_and_so_is_its_recovery(floor):
    floor.connect("m1", "m2")
    floor.make(10, m1=50, m2=60)
    floor.make(3, 75, m1=50, m2=75)
    assert floor.asked == []
    floor.make(2, 75, m1=50, m2=75)
    assert floor.asked == [("slow", "m2", "06:10")]  # and not m1, which only waits for it
    assert floor.findings[0].event == parse_posted({"type": "slowdown", "machine": "m2", "percent": 25})
    confirm(floor)
    floor.make(10, 75, m1=50, m2=75)
    assert floor.asked == []
    floor.make(6, m1=50, m2=60)
    assert [(finding.kind, finding.event.percent) for finding in floor.findings] == [("recovered", 0)]


@pytest.mark.parametrize(("running_s", "asked"), [(50, [0]), (44, [])], ids=["as in its table", "without its loading"])
def test_a_machine_that_waits_for_the_line_recovers_by_its_running_time(floor, running_s, asked):
    floor.record("slowdown", machine="m1", percent=16)
    floor.connect("m1")
    floor.make(9, m1=running_s)
    assert [finding.event.percent for finding in floor.findings] == asked


def test_a_few_slow_cycles_raise_nothing(floor):
    floor.connect("m2")
    for _ in range(4):
        floor.make(4)
        floor.make(2, 200)
        assert floor.asked == []


def test_keeping_in_step_with_a_slower_machine_is_not_being_slow(floor):
    floor.connect("m1")
    floor.make(25, m1=60)  # its table says 50 s, the line takes 60 s, and it does not report its waiting
    assert (floor.asked, floor.link("m1").checkpoint.measured) == ([], {})
