"""A good foreman without Taktboard."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache

from benchmarks.plant.days import CHANGEOVER_H, DAY_H, MOST_OVERTIME_H, Order
from benchmarks.plant.line import MACHINES, Line, News, Setting

CYCLE_S = max(machine.cycle_s(Setting()) for machine in MACHINES)
_TRIAL_H = 4000


def _settings() -> dict[str, Setting]:
    """The known setting at the bottleneck, and the others slowed to it."""
    speeds = [Setting(thousandths / 1000) for thousandths in range(700, 1001)]
    return {m.name: next(setting for setting in speeds if m.cycle_s(setting) <= CYCLE_S) for m in MACHINES}


@cache
def units_an_hour(*, trouble: bool = True) -> float:
    """What he makes in the long run, with or without breakdowns and slowdowns."""
    line = Line(-1, trouble=trouble)
    line.set(_settings())
    line.start(round(_TRIAL_H * 3600 / CYCLE_S))
    while (news := line.work(_TRIAL_H)) is None or news.kind != "done":
        pass
    return line.made / line.hours


class Foreman:
    """He takes the earliest due date first, and works overtime when his usual pace would leave an order late."""

    def __init__(self, line: Line, orders: Sequence[Order]) -> None:
        self._line, self._waiting = line, [orders[0], *sorted(orders[1:], key=lambda order: order.days)]
        line.set(_settings())

    def next_order(self, now: datetime) -> Order:
        self._order = self._waiting.pop(0)
        return self._order

    def hear(self, now: datetime, news: News | None) -> None:
        """He keeps his setting."""

    def overtime_h(self, now: datetime, day: int) -> float:
        hours, product = -self._line.made / units_an_hour(), self._order.product
        for order in (self._order, *self._waiting):
            hours += order.quantity / units_an_hour() + CHANGEOVER_H * (order.product != product)
            product = order.product
            if hours > (order.days - day) * DAY_H:
                return MOST_OVERTIME_H
        return 0
