import pytest

from dashboard.signals import MachineStop
from dashboard.signals.counter import PaceLimit
from dashboard.signals.tracker import CountingRules, PartsMade, Tracker

RULES = CountingRules(PaceLimit(50))
START = 1_000_000


def played(*readings, rules=RULES, skew=0):
    """Each reading is a time and a count, a state, None for an unknown count, or ("program" | "power", value)."""
    tracker = Tracker()
    for seconds, value in readings:
        at, now = START + seconds + skew, START + seconds
        match value:
            case str():
                tracker.read_state(value, at, now, rules)
            case ("program", name):
                tracker.read_program(name)
            case ("power", power):
                tracker.read_power(power, at, now)
            case _:
                tracker.read_count(None if value is None else str(value), at, now, rules)
        tracker.heard(now)
    return tracker


def stops(tracker):
    return [(stop.since - START, stop.until - START, stop.kind) for stop in tracker.stops]


def test_the_cycle_is_the_median_from_part_to_part():
    tracker = played((0, 0), (20, "running"), (40, 1), (101.5, 2), (163, 3), (300, 4), (361.5, 5))
    assert (tracker.parts, tracker.cycle_s) == (5, 61.5)


def test_one_part_gives_no_cycle():
    assert played((0, 0), (60, 1)).cycle_s is None


@pytest.mark.parametrize("between", [[(70, None)], [(70, "fault"), (75, "running")], [(70, "idle"), (900, "running")]])
def test_a_cycle_that_was_broken_off_or_not_seen_is_not_measured(between):
    tracker = played((0, 0), (0, "running"), (60, 1), *between, (950, 2))
    assert (tracker.parts, tracker.cycles) == (2, [])


def test_running_time_and_power_leave_out_the_wait_for_the_line():
    cycle = [(70, "running"), (70, ("power", 10)), (90, ("power", 4)), (120, "idle"), (120, ("power", 1)), (130, 2)]
    [measured] = played((0, 0), (60, "idle"), (60, 1), *cycle).cycles
    assert measured[1:] == (70, 50, (20 * 10 + 30 * 4) / 50)


def test_only_parts_under_a_matching_program_count():
    readings = [(0, ("program", "ring-a")), (0, 0), (60, 1), (61, ("program", "TRIAL")), (120, 2), (180, 3)]
    readings += [(181, ("program", "RING-B")), (240, 4)]
    assert played(*readings, rules=RULES._replace(program="RING*")).parts == 2


def test_completed_cycles_count_in_place_of_a_counter():
    whole = [(0, "running"), (55, "idle")]
    held = [(60, "running"), (80, "paused"), (90, "running"), (125, "idle")]
    too_short, broken_off = [(130, "running"), (135, "idle")], [(140, "running"), (190, "fault"), (200, "idle")]
    tracker = played((0, 7), *whole, *held, *too_short, *broken_off, (260, 8), rules=RULES._replace(count_cycles=True))
    assert (tracker.parts, tracker.cycle_s) == (2, 70)


def test_short_stops_faults_and_drop_outs_leave_no_trace():
    readings = [(0, "running"), (10, "fault"), (22, "running"), (30, "unknown"), (35, "running"), (40, "idle")]
    tracker = played(*readings, (99, "running"))
    assert (tracker.stops, tracker.open_stops(START + 100)) == ([], [])


def test_a_stop_carries_on_over_a_drop_out_and_is_a_fault_if_it_had_one():
    tracker = played((0, "running"), (10, "idle"), (50, "fault"), (60, "unknown"), (65, "idle"), (400, "running"))
    assert stops(tracker) == [(10, 400, "fault")]


def test_a_long_silence_is_no_stop():
    tracker = played((0, "running"), (10, "idle"), (100, "unknown"), (1000, "idle"))
    assert stops(tracker) == [(10, 100, "idle"), (100, 1000, "silent")]
    assert tracker.open_stops(START + 1010) == [MachineStop(START + 1000, START + 1010, "idle")]


def test_a_machine_that_makes_parts_has_not_stopped():
    assert played((0, 0), (0, "fault"), (60, 1), (120, 2)).stopped_since == START + 120


@pytest.mark.parametrize("skew", [-7200, 7200])
def test_a_wrong_machine_clock_dates_nothing(skew):
    tracker = played((0, 0), (0, "running"), (60, 1), (120, 2), (120, "fault"), skew=skew)
    assert (tracker.parts, tracker.cycle_s, tracker.stopped_since) == (2, 60, START + 120)


def test_parts_made_unseen_lie_between_the_two_readings():
    tracker = played((0, 10), (60, 11), (70, "running"))
    tracker.lose()
    assert (tracker.state, tracker.silent_since) == ("unknown", START + 70)
    tracker.read_count("20", None, START + 600, RULES)
    assert tracker.made[-1] == PartsMade(START + 70, START + 600, 9)


def test_a_total_that_begins_at_zero_and_is_sent_every_second_loses_no_part():
    tracker = Tracker()
    for second in range(301):
        tracker.read_count(str(second // 60), None, START + second, RULES)
    assert tracker.parts == 5
