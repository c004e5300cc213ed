import pytest

from dashboard.roles import AT_THE_MACHINE
from tests.builders import shift
from tests.dashboard.signals.floor import lathe
from tests.harness import posted

pytestmark = pytest.mark.slow
NOTE = "Watch <b>{coolant}</b> on m2"


def headline(floor, at):
    floor.wait(until=at)
    return floor.visit("/shift/rings").text("status")


def test_the_headline_says_whether_the_line_runs_and_since_when(build):
    floor = build(lathe("m1", 50), lathe("m2") | {"name": "Bore lathe"})
    assert headline(floor, "02T07:00").startswith("Running since 06:00")
    floor.record("failure", machine="m2")
    assert headline(floor, "02T07:12").startswith("Stopped for 12 min: Bore lathe has failed")
    floor.record("repair", machine="m2")
    assert headline(floor, "02T08:00").startswith("Running since 07:12")
    assert headline(floor, "02T10:10").startswith("Break until 10:30")
    page = floor.visit("/shift/rings")
    assert page.figure("stops")["layout"]["yaxis"]["ticktext"] == ["m1", "Bore lathe"]
    assert "Bore lathe 12 min 12" in page.text("losses")


def test_the_headline_follows_a_break_to_the_minute(build):
    floor = build(calendar={"time_zone": "Europe/Warsaw", "shifts": [shift("06:00", "14:00", ("09:02", "09:17"))]})
    assert headline(floor, "02T09:03").startswith("Break until 09:17")
    assert headline(floor, "02T09:18").startswith("Running")


def test_a_count_on_shift_is_of_this_shift(floor):
    floor.wait(until="02T15:00")
    page = floor.visit("/shift/rings").tap("Count").fill(produced=57).tap("Record the count")
    assert (floor.produced, "Made 57 3 behind" in page.text("figures")) == (450 + 57, True)


def leave_a_note(floor):
    floor.visit("/shift/rings").tap("Leave a note").fill(text=NOTE).tap("Leave the note")


def test_a_note_stands_on_dispatch_until_it_is_read_and_is_kept(floor):
    floor.wait(until="02T13:50")
    leave_a_note(floor)
    floor.wait(until="02T14:05")
    floor.crash()
    dispatch = floor.visit("/dispatch/rings")
    assert f"Note from This computer, 13:50: {NOTE}" in dispatch.text()
    assert NOTE not in dispatch.tap("I have read it").text()
    floor.crash()
    assert NOTE not in floor.visit("/shift/rings").text()
    history = floor.visit("/history/rings")
    assert f"Note for the next shift: {NOTE}" in history.text() and "Read the note of entry 2" in history.text()
    own, following = (history.client.get(f"/handover/rings{query}").text for query in ("?shift=2025-06-02T06:00", ""))
    assert "Watch &lt;b&gt;{coolant}&lt;/b&gt; on m2" in own and "coolant" not in following


def test_a_note_does_not_make_a_shown_plan_stale(floor):
    floor.wait(until="02T07:00")
    shown_at = floor.log.head.number
    leave_a_note(floor)
    floor.visit("/shift/rings").tap("I have read it")
    plan = posted({"type": "plan", "states": {"m1": "1", "m2": "2"}})
    assert floor.store.record(floor.line, plan, AT_THE_MACHINE, seen=shown_at) == [shown_at + 3]
