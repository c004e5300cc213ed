import pytest

from dashboard.errors import Conflict, Trouble
from dashboard.signals import is_from_machine
from tests.dashboard.signals.floor import lathe

SPARE = {"spares": [lathe("s1")], "covers": [{"machine": "m2", "by": "s1", "mode": "spare"}]}


def test_only_the_last_operation_counts_and_not_its_lifetime_figure(floor):
    floor.connect("m1", "m2")
    floor.make(3, 40, m1=30, m2=40)
    floor.make(2, 30, m1=30)
    assert floor.produced == 3 == floor.log.events[-1].produced


def test_a_source_set_in_mid_order_carries_on_from_the_estimate(floor):
    floor.record("count", produced=100)
    floor.wait(3600)
    floor.connect("m2")
    floor.make(4, 30)
    assert floor.produced == 100 + 60 + 4


def test_a_typed_count_corrects_the_machine_and_takes_in_its_parts_so_far(floor):
    floor.connect("m2")
    floor.make(5)
    floor.time += floor.time.resolution * 60e6
    floor.counters["m2"] += 1
    floor.say("m2", count=floor.counters["m2"])  # not in the log yet
    floor.record("count", produced=3)
    floor.make(2)
    assert floor.produced == 5


def test_a_count_typed_during_a_silence_shares_the_parts_made_unseen(floor):
    floor.connect("m2")
    floor.make(1)
    floor.link("m2").lose("Gone.")
    floor.wait(1800)
    floor.record("count", produced=25)
    floor.wait(600)
    floor.say("m2", count=floor.counters["m2"] + 40)
    floor.wait(1)
    assert floor.produced == 25 + 10


def test_scrap_is_made_again(floor):
    floor.connect("m2")
    floor.make(5)
    floor.record("scrap", units=2)
    floor.make(1)
    assert floor.produced == 4


def test_the_next_order_starts_from_nothing(floor):
    floor.connect("m2")
    floor.make(5)
    floor.record("next_order", order={"quantity": 3, "start": "2025-06-02", "due": "2025-06-09"})
    floor.make(2)
    assert floor.produced == 2
    floor.make(4)
    assert floor.produced == 6, "parts beyond the quantity are the order's too"


def test_the_estimate_does_not_run_on_while_the_machine_stands_but_does_in_silence(floor):
    floor.connect("m2")
    floor.make(2)
    floor.wait(600)
    assert floor.produced == 2
    floor.link("m2").lose("Gone.")
    floor.wait(600)
    assert floor.produced == 12


def test_a_counter_that_has_never_moved_does_not_hold_the_order_still(floor):
    floor.connect("m2")
    floor.wait(600)
    assert floor.produced == 10


def test_a_fast_machine_gives_four_entries_a_minute(build):
    floor = build(lathe("m2", 11))
    floor.connect("m2")
    before = floor.log.head.number
    floor.make(120, 1)
    assert floor.log.head.number - before == 8
    floor.wait(15)
    assert floor.produced == 120


def test_a_line_with_a_clock_of_its_own_takes_nothing(build):
    floor = build(clock="own")
    floor.connect("m2")
    floor.make(3)
    floor.say("m2", state="fault")
    floor.wait(900)
    assert (floor.link("m2").tracker.parts, floor.log.head.number, floor.findings) == (3, 1, [])


def test_parallel_machines_add_up_once_all_are_connected(build):
    floor = build(lathe("m2", count=2))
    floor.connect("m2#1")
    floor.make(2, **{"m2#1": 60})
    assert not any(map(is_from_machine, floor.log.events))
    floor.connect("m2#2")
    floor.make(3, 40, **{"m2#1": 40, "m2#2": 40})
    assert floor.produced == 4 + 6
    with pytest.raises(Conflict, match="either one source or one for each"):
        floor.connect("m2")


def test_a_spare_counts_while_it_does_the_last_operation(build):
    floor = build(**SPARE)
    floor.connect("m2", "s1")
    floor.make(2, m2=60, s1=60)
    floor.record("failure", machine="m2")
    floor.record("plan", structure=[{"machine": "m2", "by": "s1", "mode": "spare"}], states={"m1": "1", "m2": "1"})
    floor.wait(1)
    floor.make(3, 30, s1=30)
    assert floor.produced == 5


def test_a_restart_loses_nothing_that_the_counter_still_shows(floor):
    floor.connect("m2")
    floor.make(3)
    floor.crash()
    floor.wait(300)
    floor.say("m2", count=floor.counters["m2"] + 7)
    floor.wait(1)
    assert (floor.produced, floor.link("m2").tracker.parts) == (10, 10)


@pytest.mark.parametrize("recorded", [False, True])
def test_a_crash_just_before_or_after_a_count_is_recorded_counts_it_once(floor, recorded):
    floor.connect("m2")
    floor.make(2)
    record = floor.store.record

    def dying(*arguments):
        if recorded:
            record(*arguments)
        raise SystemExit

    floor.store.record = dying
    with pytest.raises(SystemExit):
        floor.make(1, 30)
    floor.crash()
    floor.wait(1)
    floor.make(2, 30)
    assert floor.produced == 5


def test_parts_wait_while_the_log_cannot_be_written(floor, monkeypatch):
    def full(*_):
        raise Trouble("The disk is full.")

    floor.connect("m2")
    with monkeypatch.context() as patch:
        patch.setattr(floor.store, "record", full)
        floor.make(3, 30)
    floor.make(2, 30)
    assert floor.produced == 5


def test_changing_a_setting_loses_no_part(floor):
    floor.connect("m2")
    floor.make(2)
    floor.wait(30)
    floor.counters["m2"] += 1
    floor.connect("m2", ask_after_min=9)
    floor.wait(15)
    assert floor.produced == 3


def test_a_crash_does_not_turn_a_quiet_machines_long_stop_into_silence(floor):
    floor.connect("m2")
    floor.say("m2", state="idle")
    for _ in range(20):
        floor.wait(30)
    floor.crash()
    floor.wait(10)
    floor.say("m2", state="idle")
    assert floor.asked == [("stopped", "m2", "06:00")]


@pytest.mark.parametrize("start", ["2025-06-02", "2025-06-05"])
def test_no_part_is_lost_between_two_orders(build, start):
    floor = build(lathe("m2", 11), quantity=10)
    floor.connect("m2")
    floor.make(22, 1)  # the last are not in the log yet
    floor.wait(1)
    floor.record("next_order", order={"quantity": 100, "start": start, "due": "2025-06-09"})
    floor.make(5, 2)
    floor.wait(15)
    assert [ledger.total.units for ledger in floor.log.timeline.ledgers] == [22, 5]
