"""Books in whole hours, against trying every sequence, plan and overtime in an hour-by-hour simulation."""

import itertools
import random
from pathlib import Path

import pytest

from solver import load_case, parse_case
from solver.orders import sequence
from tests.builders import machine, read
from tests.solver.orders.books import assert_replays, book_case, order

CASES = Path(__file__).parent / "cases"
REGULAR, OVERTIME = 54, 90  # an hour
WORKDAYS = [day for day in range(26) if day % 7 < 5]  # from Monday the 2nd
DUE_DAYS = 4


@pytest.mark.parametrize("name", ["plant-book", "plant-book-late", "plant-book-starts"])
def test_a_known_book_has_its_lateness_and_cost(name):
    case, known = load_case(CASES / f"{name}.json"), read(CASES / f"{name}.answer.json")
    book = sequence(case, time_limit=None)
    assert book.status == "optimal"
    assert (book.late_h, book.overtime_h) == pytest.approx((known["late_h"], known["overtime_h"]), abs=1e-4)
    assert book.cost == pytest.approx(known["cost"], rel=1e-7)
    assert sum(book.overtime.values()) == pytest.approx(book.overtime_h)
    assert_replays(case, book)


def random_book(seed):
    """Four orders on a shift from 06:00 to 10:00. Times are hours from Monday's midnight; a due may lie in overtime."""
    chance = random.Random(seed)
    products = {name: [(60, chance.choice([8, 12, 20, 30])), (120, chance.choice([60, 100]))] for name in "AB"}
    changeover = {("A", "B"): chance.randint(0, 3), ("B", "A"): chance.randint(0, 2)}
    orders = []
    for _ in range(4):
        start = chance.choice([0, 0, chance.randrange(3) * 24 + chance.randint(6, 10)])
        due = chance.randint(start // 24 + (start > 0), DUE_DAYS - 1) * 24 + chance.choice([8, 10, 11, 23])
        orders.append((chance.choice("AB"), 60 * chance.randint(1, 4), start, due, chance.randint(1, 3)))
    return products, changeover, orders


def as_case(products, changeover, orders):
    def when(hour):
        return f"{2 + hour // 24:02}T{hour % 24:02}:00"

    listed = [
        order(str(number), quantity, when(due), product, when(start), weight=weight)
        for number, (product, quantity, start, due, weight) in enumerate(orders)
    ]
    tables = {
        name: machine("m1", *((cycle, life, 0) for cycle, life in rows))["states"] for name, rows in products.items()
    }
    return book_case(
        *listed,
        overtime=2,
        end="10:00",
        products=[{"id": name, "states": {"m1": table}} for name, table in tables.items()],
        changeovers=[{"from": a, "to": b, "hours": hours} for (a, b), hours in changeover.items()],
    )


def simulated(changeover, orders, states, hours):
    """Weighted lateness and cost. `hours` are those that are worked, in order."""
    lateness = cost = used = 0
    before = orders[0][0]
    for (product, quantity, start, due, weight), (cycle, life) in zip(orders, states, strict=True):
        busy = hours[used : (used := used + changeover.get((before, product), 0))]
        while hours[used] < start:
            used += 1
        busy += hours[used : (used := used + quantity * cycle // 3600)]
        cost += quantity * 50 / life + sum(OVERTIME if hour % 24 >= 10 else REGULAR for hour in busy)
        lateness += weight * sum(hour >= due for hour in hours[:used])
        before = product
    return lateness, cost


def enumerated(products, changeover, orders):
    calendars = [
        [day * 24 + hour for day in WORKDAYS for hour in range(6, 10 + (booked[day] if day < DUE_DAYS else 0))]
        for booked in itertools.product(range(3), repeat=DUE_DAYS)
    ]
    return min(
        simulated(changeover, sequence, states, hours)
        for sequence in ((orders[0], *rest) for rest in itertools.permutations(orders[1:]))
        for states in itertools.product(*(products[product] for product, *_ in sequence))
        for hours in calendars
    )


@pytest.mark.parametrize("seed", range(14, 26))
def test_a_random_book_with_late_starts_and_overtime_is_the_best_there_is(seed):
    drawn = random_book(seed)
    case = parse_case(as_case(*drawn))
    book = sequence(case, time_limit=None)
    assert book.status == "optimal"
    assert (book.late_h, book.cost) == pytest.approx(enumerated(*drawn))
    assert_replays(case, book)
