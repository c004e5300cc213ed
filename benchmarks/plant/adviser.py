"""A dispatcher who reports everything to Taktboard, counts at the end of each shift, and always takes its advice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from benchmarks.plant import foreman
from benchmarks.plant.days import CHANGEOVER_H, DAY_LATE, FIRST_MORNING, MOST_OVERTIME_H, Order, morning
from benchmarks.plant.line import ENERGY_PRICE, IDLE_SHARE, MACHINES, OVERTIME_FACTOR, Line, Machine, News, Setting
from solver import Case, build_states, parse_case
from solver.answer import stages
from solver.domain import Event, parse_event, plan_event
from solver.orders import accepted_book, better_books, events_to_accept, events_to_start
from solver.plans import carried_on
from solver.search import Budget
from solver.timeline import Timeline

_SPEEDS, _STEPS, _MORE_FEED = (0.7, 1.3), 25, 1.1
_BOOK_SECONDS = 10
_WEEK = ["mon", "tue", "wed", "thu", "fri"]


@dataclass
class Record:
    quoted_cost: float = 0
    quoted_chance: float = 0  # the mean of the orders'
    proposals: int = 0  # after the first, and besides the answers to failures
    at_repairs: int = 0  # of those


def _machine(machine: Machine, more_feed: bool) -> dict[str, object]:
    states = build_states(
        speed=100,
        feed=100,
        cutting_s=machine.cutting_s,
        handling_s=machine.handling_s,
        tool_life=machine.tool_life,
        power_kw=machine.power_kw,
        idle_kw=machine.power_kw * IDLE_SHARE,
        speed_range=(100 * _SPEEDS[0], 100 * _SPEEDS[1]),
        feed_range=(100, round(100 * _MORE_FEED) if more_feed else 100),
        steps=(_STEPS, 2),
    )
    copied = ("tool_price", "tool_change_s", "labour_per_h", "fixed_per_h", "mtbf_h", "mttr_h")
    return {key: getattr(machine, key) for key in copied} | {
        "id": machine.name,
        "overtime_per_h": machine.labour_per_h * OVERTIME_FACTOR,
        "energy_per_kwh": ENERGY_PRICE,
        "reset_cost": machine.hourly,
        "states": states,
    }


def case_of(orders: Sequence[Order], more_feed: bool) -> Case:
    """The availability is what the plant has measured: its pace between breakdowns, against its cycle."""
    first, *queue = (
        {"id": name, "product": product, "quantity": quantity, "start": FIRST_MORNING, "due": morning(days).date()}
        for name, product, quantity, days in orders
    )
    line = {
        "name": "Simulated",
        "machines": [_machine(machine, more_feed) for machine in MACHINES],
        "sync_margin_s": None,
        "availability": round(foreman.units_an_hour(trouble=False) * foreman.CYCLE_S / 3600, 2),
        "late_cost_per_day": DAY_LATE,
        "products": [{"id": product} for product in sorted({order.product for order in orders})],
        "changeover_h": CHANGEOVER_H,
    }
    shifts = [
        {"name": name, "days": _WEEK, "start": start, "end": end}
        for name, start, end in (("Early", "06:00", "14:00"), ("Late", "14:00", "22:00"))
    ]
    calendar = {"shifts": shifts, "max_overtime_h": MOST_OVERTIME_H}
    aim = {"minimise": "expected_cost"}
    return parse_case(
        {"format": 1, "line": line, "order": first, "queue": queue, "calendar": calendar, "requirements": aim}
    )


class Adviser:
    def __init__(self, line: Line, orders: Sequence[Order], *, more_feed: bool) -> None:
        self._line, self._orders = line, {order.name: order for order in orders}
        self._timeline, self.record = Timeline(case_of(orders, more_feed)), Record()

    def next_order(self, now: datetime) -> Order:
        situation = self._timeline.situation
        if self.record.quoted_cost:
            self._tell(now, type="count", produced=situation.order.quantity, confirmed=True)
            self._apply(now, events_to_start(self._timeline.situation, str(situation.queue[0].id)))
            self._take_advice(now)
        elif situation.queue:
            self._optimise(now)
        else:
            self._take_advice(now)
        order = self._timeline.situation.order
        self._set_machines(changeover=order.product != situation.order.product)
        return self._orders[str(order.id)]

    def hear(self, now: datetime, news: News | None) -> None:
        self._tell(now, type="count", produced=self._line.made, confirmed=True)
        if news and news.kind == "slowdown":
            self._tell(now, type="slowdown", machine=news.machine, percent=news.percent)
        elif news and news.kind == "repair":
            self._tell(now, type="repair", machine=news.machine)
            self._tell_slowdown_again(now, news.machine)
        # Nobody knows how long a repair will take, so it is always expected to take the usual time from now.
        down = {*self._down(), *([news.machine] if news and news.kind == "failure" else [])}
        for machine in (machine for machine in MACHINES if machine.name in down):
            self._tell(now, type="failure", machine=machine.name, until=self._after(now, machine.mttr_h))
        before = self.record.proposals
        self._take_advice(now)
        self.record.at_repairs += self.record.proposals - before if news and news.kind == "repair" else 0
        self._set_machines()

    def overtime_h(self, now: datetime, day: int) -> float:
        if self._timeline.situation.queue and not self._down():
            book = accepted_book(self._timeline.situation)
            if any(each.is_endangered or each.late_h for each in book.orders[1:]):
                self._optimise(now)
                self._set_machines()
        plan = carried_on(self._timeline.situation, as_booked=True)
        own = (plan.overtime or {}).get(now.date(), 0) if plan else 0
        return max(own, self._timeline.situation.book_overtime.get(now.date(), 0))

    def _down(self) -> list[str]:
        return self._timeline.situation.failed

    def _tell_slowdown_again(self, now: datetime, machine: str) -> None:
        """A repair is taken to cure a slowdown, which here it does not."""
        if percent := self._line.slower[machine]:
            self._tell(now, type="slowdown", machine=machine, percent=percent)

    def _after(self, now: datetime, hours: float) -> datetime:
        """So many regular hours later."""
        left = timedelta(hours=hours)
        for period in self._timeline.situation.workdays.periods(now, now + timedelta(7)):
            if not period.overtime and (left := left - (period.end - max(now, period.start))) <= timedelta(0):
                return period.end + left
        raise AssertionError("A week has more working hours than a repair takes.")

    def _optimise(self, now: datetime) -> None:
        *_, book = better_books(self._timeline.situation, Budget(_BOOK_SECONDS))
        self._apply(now, events_to_accept(self._timeline.situation, book))
        self._note(book.expected_cost or 0, [each.on_time_chance or 0 for each in book.orders])

    def _take_advice(self, now: datetime) -> None:
        answers = stages(self._timeline.situation, Budget())
        if plan := next((answer.advice for answer in answers if answer.advice_reason), None):
            self._apply(now, [plan_event(plan.structure, plan.states, plan.overtime)])
            if not self._down():
                self._note(plan.expected_cost or 0, [plan.on_time_chance or 0])

    def _note(self, cost: float, chances: list[float]) -> None:
        if self.record.quoted_cost:
            self.record.proposals += 1
        else:
            self.record = Record(cost, sum(chances) / len(chances))

    def _tell(self, now: datetime, **event: object) -> None:
        self._timeline.apply(parse_event({"at": now, **event}))

    def _apply(self, now: datetime, events: Sequence[Event]) -> None:
        for event in events:
            self._timeline.apply(event.dated(now))

    def _set_machines(self, *, changeover: bool = False) -> None:
        situation = self._timeline.situation
        if run := situation.run:
            notes = {m.id: s.note for m in situation.line.machines for s in m.states if s.id == run.states[m.id]}
            self._line.set({name: _setting(note) for name, note in notes.items()}, changeover=changeover)


def _setting(note: str) -> Setting:
    """From a note such as "95 m/min, 110 mm/rev", in which 100 stands for the known setting."""
    return Setting(*(float(part.split()[0]) / 100 for part in note.split(", ")))
