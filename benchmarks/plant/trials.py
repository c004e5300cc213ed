"""The same seeded orders under each dispatcher, and the table of how they fared."""

import multiprocessing
import random
from collections.abc import Callable
from statistics import mean, stdev
from typing import NamedTuple

from benchmarks.plant.adviser import Adviser, Record
from benchmarks.plant.days import CHANGEOVER_H, DAY_H, Bill, Order, Plant
from benchmarks.plant.foreman import Foreman, units_an_hour
from benchmarks.plant.line import Line

TIGHT, LOOSE, BOOK_LOAD = 1.1, 0.8, 1.0  # of what the foreman makes in regular time
_MONTH, _ORDERS_A_MONTH = 20, 10
_DISPATCHERS = {"Foreman": None, "Taktboard": False, "Taktboard, 10 % more feed": True}  # with `more_feed`


class Trial(NamedTuple):
    bill: Bill
    record: Record | None


def one_order(seed: int, load: float) -> list[Order]:
    days = random.Random(seed).randint(5, 15)
    return [Order("1", "A", round(load * days * DAY_H * units_an_hour()), days)]


def a_month(seed: int, load: float) -> list[Order]:
    """Each is due a day after it would end at this load, if made in the order drawn and with every changeover."""
    chance, orders, hours = random.Random(seed), [], 0.0
    shares = [chance.uniform(0.4, 1.6) for _ in range(_ORDERS_A_MONTH)]
    for number, share in enumerate(shares, 1):
        own = load * _MONTH * DAY_H * share / sum(shares)
        hours += own
        quantity, days = (
            round((own - CHANGEOVER_H) * units_an_hour()),
            round(hours / load / DAY_H + chance.uniform(0, 1)),
        )
        orders.append(Order(str(number), chance.choice("ABC"), quantity, max(1, days)))
    return orders


def trial(seed: int, orders: list[Order], more_feed: bool | None) -> Trial:
    """Under the foreman if `more_feed` is None."""
    line = Line(seed)
    if more_feed is None:
        return Trial(Plant(line, Foreman(line, orders), orders).run(), None)
    adviser = Adviser(line, orders, more_feed=more_feed)
    return Trial(Plant(line, adviser, orders).run(), adviser.record)


def _row(trials: list[Trial], foremans: list[Trial]) -> list[str]:
    bills, orders = [each.bill for each in trials], sum(len(each.bill.days_late) for each in trials)

    def change(cost: Callable[[Bill], float]) -> str:
        """With two standard errors."""
        usual = mean(cost(each.bill) for each in foremans)
        shares = [100 * (cost(own) - cost(his.bill)) / usual for own, his in zip(bills, foremans, strict=True)]
        return f"{mean(shares):+.1f} ± {2 * stdev(shares) / len(shares) ** 0.5:.1f} %".replace("-", "−")

    cells = [
        f"{100 * sum(bill.days_late.count(0) for bill in bills) / orders:.0f} %",
        f"{mean(bill.cost for bill in bills):,.0f}" if trials is foremans else change(lambda bill: bill.cost),
        f"{mean(b.with_lateness for b in bills):,.0f}"
        if trials is foremans
        else change(lambda bill: bill.with_lateness),
        f"{sum(bill.overtime_h for bill in bills) / orders:.1f}",
    ]
    if not (records := [each.record for each in trials if each.record]):
        return [*cells, "", "", ""]
    misses = [record.quoted_cost / bill.with_lateness - 1 for record, bill in zip(records, bills, strict=True)]
    return [
        *cells,
        f"{sum(r.proposals for r in records) / orders:.1f} ({sum(r.at_repairs for r in records) / orders:.1f})",
        f"{100 * mean(misses):+.1f} % ({100 * mean(map(abs, misses)):.1f} %)".replace("-", "−"),
        f"{100 * mean(record.quoted_chance for record in records):.0f} %",
    ]


def _table(kinds: dict[str, list[list[Order]]]) -> str:
    lines = [
        "| Orders | Dispatcher | On time | Cost | With lateness | Overtime, h "
        "| Proposals | Quoted cost | Quoted chance |",
        "|---" * 9 + "|",
    ]
    with multiprocessing.get_context("spawn").Pool() as pool:
        for kind, books in kinds.items():
            trials = {
                name: pool.starmap(trial, [(seed, orders, more_feed) for seed, orders in enumerate(books)], 1)
                for name, more_feed in _DISPATCHERS.items()
            }
            lines += [f"| {' | '.join([kind, name, *_row(own, trials['Foreman'])])} |" for name, own in trials.items()]
    return "\n".join(lines)


def single_orders(tight: int = 150, loose: int = 50) -> str:
    return _table(
        {
            f"{tight} tight": [one_order(seed, TIGHT) for seed in range(tight)],
            f"{loose} loose": [one_order(seed, LOOSE) for seed in range(loose)],
        }
    )


def books(months: int = 24) -> str:
    return _table({f"{months} months": [a_month(seed, BOOK_LOAD) for seed in range(months)]})
