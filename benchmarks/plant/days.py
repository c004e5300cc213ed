"""The plant's working days: two shifts from Monday to Friday, overtime after them, and the bill."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import count
from typing import NamedTuple, Protocol

from benchmarks.plant.line import MACHINES, OVERTIME_FACTOR, Line, News

FIRST_MORNING = datetime(2026, 3, 2, 6)
SHIFT_H, DAY_H, MOST_OVERTIME_H, CHANGEOVER_H = 8, 16, 2, 2
HOURLY = sum(machine.hourly for machine in MACHINES)
DAY_LATE = 3 * DAY_H * HOURLY
_PREMIUM = sum(machine.labour_per_h for machine in MACHINES) * (OVERTIME_FACTOR - 1)


class Order(NamedTuple):
    name: str
    product: str
    quantity: int
    days: int  # it is due at the end of this working day, overtime included


class Dispatcher(Protocol):
    """Sets the line's machines as it sees fit, whenever it is asked or told something."""

    def next_order(self, now: datetime) -> Order: ...
    def hear(self, now: datetime, news: News | None) -> None:
        """Without news, a shift has ended."""

    def overtime_h(self, now: datetime, day: int) -> float: ...


@dataclass
class Bill:
    cost: float = 0  # without the price of lateness
    overtime_h: float = 0
    days_late: list[int] = field(default_factory=list)  # of each order

    @property
    def with_lateness(self) -> float:
        return self.cost + DAY_LATE * sum(self.days_late)


def morning(day: int) -> datetime:
    """Of this working day, counted from 1."""
    return FIRST_MORNING + timedelta(weeks=(day - 1) // 5, days=(day - 1) % 5)


class Plant:
    def __init__(self, line: Line, dispatcher: Dispatcher, orders: Sequence[Order]) -> None:
        self._line, self._dispatcher, self._orders, self._bill = line, dispatcher, len(orders), Bill()
        self._order = dispatcher.next_order(FIRST_MORNING)
        self._starts_at = 0.0  # the line's hours at which the changeover ends

    def run(self) -> Bill:
        """Overtime that is begun is paid to its end."""
        bill = self._bill
        for day in count(1):
            for start_h in range(0, DAY_H, SHIFT_H):
                self._work(day, start_h, SHIFT_H)
            if self._is_busy and (hours := self._dispatcher.overtime_h(morning(day) + timedelta(hours=DAY_H), day)):
                bill.overtime_h += hours
                self._work(day, DAY_H, hours)
            if not self._is_busy:
                break
        bill.cost = self._line.spent + self._line.hours * HOURLY + bill.overtime_h * _PREMIUM
        return bill

    @property
    def _is_busy(self) -> bool:
        return len(self._bill.days_late) < self._orders

    def _work(self, day: int, start_h: float, hours: float) -> None:
        line, began = self._line, self._line.hours
        while self._is_busy:
            if self._starts_at <= line.hours + 1e-9:
                line.start(self._order.quantity)
                self._starts_at = math.inf
            news = line.work(max(0, min(began + hours, self._starts_at) - line.hours))
            now = morning(day) + timedelta(hours=start_h, seconds=round((line.hours - began) * 3600))
            if news and news.kind == "done":
                self._finish(day, now)
            elif news or line.hours >= began + hours - 1e-9:
                self._dispatcher.hear(now, news)
                if news is None:
                    return

    def _finish(self, day: int, now: datetime) -> None:
        self._bill.days_late.append(max(0, day - self._order.days))
        if self._is_busy:
            before, self._order = self._order, self._dispatcher.next_order(now)
            self._starts_at = self._line.hours + CHANGEOVER_H * (self._order.product != before.product)
            self._line.made = 0
