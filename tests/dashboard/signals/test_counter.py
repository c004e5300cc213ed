import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.signals.counter import Counter, PaceLimit

MINUTE = PaceLimit(60)  # so a part is believed after 30 s


def parts(readings, pace=MINUTE, **how):
    counter = Counter()
    return sum(counter.take(value, at, pace, **how) or 0 for at, value in readings)


@pytest.mark.parametrize(
    ("readings", "made"),
    [
        pytest.param([(0, 2000), (60, 2001), (120, 2002)], 2, id="steady"),
        pytest.param([(0, 2000), (30, 599_999), (60, 2001)], 1, id="a spike"),
        pytest.param([(0, 2000), (20, 599_999), (40, 0), (60, 2001)], 1, id="two spikes"),
        pytest.param([(0, 2000), (60, 0), (120, 1), (180, 2)], 2, id="a reset"),
        pytest.param([(0, 3), (60, 0), (120, 4)], 1, id="a zero in passing, where 4 could have been made"),
        pytest.param([(0, 2), (60, 0), (120, 1), (180, 2), (240, 3)], 3, id="climbing past the level before a reset"),
        pytest.param([(0, 100), (60, 102)], 2, id="just twice the pace"),
        pytest.param([(0, 100), (59, 102)], 0, id="just over twice the pace"),
        pytest.param([(0, 100), (60, 101), (61, 102)], 1, id="unused time is not saved up"),
        pytest.param([(0, 100), (60, 5000), (120, 5001)], 1, id="a jump that stays"),
        pytest.param([(0, 100), (3600, 160)], 60, id="an hour unseen"),
        pytest.param([(0, 100), (3600, 100), (3601, 160)], 0, id="a jump after standing for an hour"),
        pytest.param([(0, 100), (59, 100), (60, 101)], 1, id="read again and again"),
        pytest.param([(0, 100), (239, 100), (240, 104)], 4, id="four parts from one fixture"),
        pytest.param([(0, 100), (60, 101), (120, 102), (121, 101), (180, 103)], 3, id="a message delivered twice"),
        pytest.param([(1000, 5), (100, 0), (160, 1)], 1, id="the clock goes back with a reset"),
        pytest.param([(1000, 5), (100, 5), (160, 6)], 1, id="the clock goes back alone"),
        pytest.param([(n, n) for n in range(25)], 0, id="far too fast throughout"),
    ],
)
def test_parts(readings, made):
    assert parts(readings) == made


@pytest.mark.parametrize("fastest_s", [1, 60, 600])
def test_a_zero_at_power_on_is_not_the_level_to_return_to(fastest_s):
    assert parts([(0, 0), (266, 7000), (11_300, 7003), (12_000, 7004)], PaceLimit(fastest_s)) == 4


def test_a_first_message_may_come_just_before_a_part():
    assert parts([(0, 100), (5, 101)], timed=False) == 1


def test_messages_that_were_held_up_arrive_together():
    assert parts([(0, 100), (60, 101), (300, 102), (300.01, 103), (300.02, 104), (300.03, 900)], timed=False) == 4


def test_a_retained_message_does_not_say_that_the_counter_still_stands_there():
    counter = Counter()
    counter.take(100, 0, MINUTE, timed=False)
    assert counter.take(100, 3600, MINUTE, timed=False, retained=True) == 0
    assert counter.take(160, 3610, MINUTE, timed=False) == 60


def test_two_machines_on_one_counter_may_finish_together():
    assert parts([(0, 0), (60, 1), (60.1, 2), (120, 3), (120.1, 4)], PaceLimit(60, machines=2)) == 4


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.tuples(st.integers(60, 900), st.sampled_from(["read", "missed", "twice", "spike", "zero"]))))
def test_no_fault_in_passing_changes_the_sum(steps):
    at, value, readings = 0, 50_000, [(0, 50_000)]
    for seconds, how in [*steps, (60, "read")]:
        at, value = at + seconds, value + 1
        noise = {"missed": [], "twice": [value, value], "spike": [10**7], "zero": [0]}
        readings += [(at, seen) for seen in noise.get(how, [value])]
    assert parts(readings) == len(steps) + 1
