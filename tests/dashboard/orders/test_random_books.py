"""Random plants with failures, covers, stops and rules: what is proposed is what the line then does."""

import random

import pytest

from solver import parse_case, sequence
from solver.orders import accepted_book, events_to_accept
from solver.plans import running_plan
from solver.timeline import Timeline
from tests.solver.orders.books import assert_replays
from tests.solver.random_cases import random_case


def with_a_queue(seed):
    chance, data = random.Random(seed), random_case(seed, plant=True)
    if "shifts" not in data["calendar"]:
        data["calendar"]["shifts"] = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "09:00", "end": "01:00"}]
    first, *others = data["line"]["machines"]
    slower = [state | {"cycle_s": state["cycle_s"] + 1.5} for state in first["states"]]
    skips = {machine["id"]: None for machine in others[-1:]}
    data["line"] |= {"products": [{"id": "A", "states": {first["id"]: slower}}, {"id": "B", "states": skips}]}
    data["line"]["changeover_h"] = chance.choice([0, 1.5, 9])
    data["order"] |= {
        "id": "1",
        "quantity": data["order"]["quantity"] // 2,
        "due": f"2025-06-{chance.randint(4, 9):02}",
    }
    data["requirements"] = {key: rule for key, rule in data["requirements"].items() if chance.random() < 0.4}
    data["queue"] = [
        {
            "id": str(number),
            "product": chance.choice([None, "A", "B"]),
            "quantity": chance.randint(100, 1500),
            "start": f"2025-06-{chance.choice([2, 2, 6, 10]):02}",
            "due": f"2025-06-{chance.randint(11, 20)}{chance.choice(['', 'T07:00', 'T15:00'])}",
            "weight": chance.choice([0.5, 1, 3]),
        }
        for number in range(2, 5)
    ]
    return parse_case(data)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(8), 12, 33, 48, 65, 92, 100, 115, 291, 343])
def test_an_accepted_book_is_what_the_timeline_makes_and_what_dispatch_expects(seed):
    book = sequence(case := with_a_queue(seed), time_limit=None)
    if book.problems:
        assert all("has no plan" in problem for problem in book.problems)
        return
    assert_replays(case, book)
    timeline = Timeline(case)
    for event in events_to_accept(timeline.situation, book):
        timeline.apply(event.dated(timeline.situation.now))
    accepted = accepted_book(timeline.situation)
    assert [each.id for each in accepted.orders] == [each.id for each in book.orders]
    assert (accepted.late_h, accepted.cost) == (pytest.approx(book.late_h, abs=0.2), pytest.approx(book.cost, rel=1e-3))
    running = running_plan(timeline.situation)
    assert abs((running.finish_at - accepted.orders[0].finish_at).total_seconds()) <= 1
    assert not [broken for broken in running.violations if "would be late" in broken]
