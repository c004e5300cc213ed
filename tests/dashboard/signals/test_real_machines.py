"""Machines as they really report. Each trace is played second by second; m2 counts, and its table says 60 s."""

from datetime import timedelta

import pytest

from dashboard.signals import state_offers
from dashboard.signals.counter import Counter
from solver.timeline import is_counted, shift_report
from tests.dashboard.signals.floor import MONDAY, SHIFTS, WEEK, lathe

ONE_SHIFT = SHIFTS | {"shifts": [{"days": WEEK, "start": "06:00", "end": "14:00"}]}


def every(first, step, values, name="m2", signal="count"):
    return [(first + step * index, name, {signal: value}) for index, value in enumerate(values)]


def states(first, step, state, times, name="m2"):
    return every(first, step, [state] * times, name, "state")


def play(floor, rows, end, *, answer_no=False, **settings):
    """Returns each question's kind, machine and cycle, once for each time that it was new."""
    names = sorted({name for _, name, _ in rows})
    floor.connect(*names, **settings)
    asked = {}
    for name in names:  # the trace gives the first count
        floor.link(name).tracker.counter = Counter()
    for second in sorted({*(row[0] for row in rows), *range(0, end + 16, 15)}):
        floor.time = MONDAY + timedelta(seconds=second)
        for _, name, values in (row for row in rows if row[0] == second):
            floor.say(name, **values)
        floor.wait()
        for finding in floor.findings:
            asked[finding.name] = finding.kind, finding.source.machine, finding.cycle_s
            if answer_no:
                floor.hub.dismiss(finding)
    return list(asked.values())


@pytest.fixture
def floor(build):
    return build(calendar=ONE_SHIFT)


def offers(floor):
    return {
        offer.machine: offer.new.cycle_s
        for offer in state_offers(floor.log.timeline.situation, floor.hub.links(floor.line))
    }


@pytest.mark.parametrize(
    ("rows", "settings"),
    [
        pytest.param(every(0, 60, [*range(32757, 32768), *range(-32768, -32754)]), {}, id="signed 16 bits"),
        pytest.param(every(0, 60, [*range(65525, 65536), *map(str, range(14))]), {}, id="16 bits"),
        pytest.param(every(0, 60, [*range(9990, 10_000), *map(str, range(15))]), {}, id="four digits"),
        pytest.param(every(0, 60, [f"0x{n:04X}" for n in range(256, 281)]), {}, id="0x"),
        pytest.param(every(0, 60, [f"{n:04X}" for n in range(256, 281)]), {}, id="bare hexadecimal"),
        pytest.param(
            every(0, 60, [f"{n:X}" for n in range(0x1E0, 0x1F9)]), {"count_hex": True}, id="set to hexadecimal"
        ),
        pytest.param(every(1, 60, ["false"] * 24) + every(60, 60, ["true"] * 24), {}, id="true and false"),
        pytest.param(every(1, 60, ["0"] * 24) + every(60, 60, ["1"] * 24), {}, id="1 and 0"),
        pytest.param(every(60, 60, [1] * 24), {"count_kind": "increments"}, id="increments"),
        pytest.param(every(0, 720, [7, 8, 9]), {"parts_per_count": 12}, id="trays"),
        pytest.param(every(0, 60, [1000] * 12 + [1012] * 12 + [1024]), {}, id="by twelve"),
        pytest.param(every(0, 120, range(50, 63)), {"parts_per_count": 2}, id="two a cycle"),
        pytest.param(every(0, 60, [*range(90, 100), *range(1, 16)]), {}, id="a reset with the next part"),
        pytest.param(
            [*every(0, 60, range(500, 505)), (241, "m2", {"count": None}), *every(840, 60, range(10, 21))],
            {},
            id="a reset unseen",
        ),
    ],
)
def test_every_usual_counter_gives_its_24_parts(floor, rows, settings):
    assert play(floor, rows, 1440, **settings) == []
    assert (floor.link("m2").tracker.parts, floor.produced, floor.hub.warnings(floor.log)) == (24, 24, [])
    assert offers(floor) == {}


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        pytest.param(every(60, 60, [1] * 50), "may send increments", id="increments"),
        pytest.param(every(0, 120, range(50, 76)), "stand for 2 parts", id="two a cycle"),
        pytest.param(every(0, 720, range(50, 55)), "stand for 12 parts", id="trays"),
        pytest.param(every(0, 60, ["n/a"] * 50), "no numbers", id="text"),
        pytest.param(every(0, 60, range(1000, 51_000, 1000)), "faster than it can work", id="far too fast"),
        pytest.param(
            every(0, 60, range(50, 61)) + states(50, 60, "idle", 50) + states(60, 60, "running", 50),
            "counter has stood since 06:10",
            id="stuck",
        ),
    ],
)
def test_a_counter_that_looks_wrong_is_warned_of_and_the_order_goes_on_by_estimate(floor, rows, said):
    asked = play(floor, rows, 3000)
    [warning] = floor.hub.warnings(floor.log)
    assert said in warning and warning in floor.visit(f"/dispatch/{floor.line}").text("question")
    assert (floor.produced, is_counted(floor.store.live(floor.log).timeline), asked, offers(floor)) == (
        50,
        False,
        [],
        {},
    )


def test_a_stuck_counter_that_comes_back_carries_on_from_the_estimate(floor):
    play(floor, every(0, 60, range(50, 61)) + every(2400, 60, range(61, 72)), 3000)
    assert (floor.produced, floor.hub.warnings(floor.log)) == (50, [])


@pytest.mark.parametrize("loading_s", [8, 15])
def test_loading_is_part_of_the_cycle(floor, loading_s):
    def cycles(first, cycle_s, times, counted):
        done = first + cycle_s - loading_s
        parts = every(done, cycle_s, range(counted + 1, counted + times + 1))
        return parts + states(done, cycle_s, "idle", times) + states(first + cycle_s, cycle_s, "running", times)

    rows = [(0, "m2", {"count": 50}), *cycles(0, 60, 20, 50), *cycles(1200, 78, 30, 70)]
    assert play(floor, rows, 3540) == [("slow", "m2", 78)]
    assert (floor.asked, floor.findings[0].event.percent, offers(floor)) == ([("slow", "m2", "06:20")], 30, {"m2": 78})


def test_waiting_for_a_neighbour_is_not(build):
    floor, rows = build(*(lathe(name) for name in ("m1", "m2", "m3")), calendar=ONE_SHIFT), every(0, 65, range(50, 81))
    for name in ("m1", "m3"):
        rows += [(0, name, {"count": 50}), *every(60, 65, range(51, 81), name)]
        rows += states(60, 65, "idle", 30, name) + states(65, 65, "running", 30, name)
    assert (play(floor, rows, 1950), offers(floor)) == ([], {"m2": 65})


def test_a_machine_that_was_off_was_not_available(floor):
    off = (1800, "m2", {"count": None, "state": None}), (2700, "m2", {"count": 80, "state": "running"})
    play(floor, [*every(0, 60, range(50, 81)), *off, *every(2760, 60, range(81, 96))], 3585)
    [shift] = shift_report(floor.log.timeline, stops=floor.hub.seen_stops(floor.log, 0, 2**31)).shifts
    assert (shift.made, shift.availability, shift.performance) == pytest.approx((45, 0.75, 1))


def _uneven():
    seconds = [0]
    for cycle_s in ([68] * 10 + [65] * 4) * 4:
        seconds.append(seconds[-1] + cycle_s)
    return [(second, "m2", {"count": 50 + index}) for index, second in enumerate(seconds)]


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param(_uneven(), id="a pace near the threshold"),
        pytest.param(
            every(0, 60, range(50, 55)) + states(240, 600, "idle", 6) + states(835, 600, "running", 5), id="jogs"
        ),
        pytest.param(
            every(0, 60, range(50, 55)) + states(240, 900, "fault", 4) + states(1050, 900, None, 3), id="drop-outs"
        ),
    ],
)
def test_no_means_no(floor, rows):
    assert len(play(floor, rows, 3750, answer_no=True)) == 1


def test_a_no_ends_when_the_pace_really_changes(floor):
    rows = every(0, 70, range(50, 66)) + every(1140, 90, range(66, 80))
    assert play(floor, rows, 2300, answer_no=True) == [("slow", "m2", 70), ("slow", "m2", 90)]


@pytest.fixture
def changing_over(build):
    floor = build(calendar=ONE_SHIFT, products=[{"id": "A"}, {"id": "B"}], changeover_h=0.5)
    floor.connect("m2")
    floor.make(3)
    floor.record("next_order", order={"product": "B", "quantity": 500, "start": "2025-06-02", "due": "2025-06-09"})
    return floor


def test_test_pieces_are_not_output(changing_over):
    floor = changing_over
    floor.make(5, 360, m2=60)
    floor.make(20)
    assert (floor.produced, floor.asked) == (20, [])
    assert "5 test pieces" in floor.visit(f"/dispatch/{floor.line}").tap("Count").dialog


def test_parts_at_full_pace_in_a_changeover_are_asked_about_and_then_count(changing_over):
    floor = changing_over
    floor.make(8)
    floor.visit(f"/dispatch/{floor.line}").tap("Yes, count them")
    floor.make(4)
    assert (floor.produced, floor.asked) == (12, [])


def test_increments_that_were_missed_are_left_to_the_estimate(floor):
    play(
        floor,
        [*every(60, 60, [1] * 5), (301, "m2", {"count": None}), (900, "m2", {"count": "0"})],
        900,
        count_kind="increments",
    )
    floor.wait(45)
    floor.say("m2", count=1)
    floor.wait(15)
    assert (floor.link("m2").tracker.parts, floor.produced) == (6, 16)
