"""From a situation to drafts: one, or while a machine is out, one for each way to open the book."""

from collections.abc import Mapping
from typing import NamedTuple

from solver import wording
from solver.domain.events import Structure
from solver.domain.order import Order
from solver.errors import CaseError
from solver.orders.axis import Overtime, WorkingTime
from solver.orders.book import OrderBook
from solver.orders.draft import BookDraft, Job
from solver.orders.menus import PlanFinder, choice_of, worthwhile
from solver.orders.present import openings
from solver.orders.problem import TICKS_PER_H
from solver.plans.situation import Situation
from solver.search.budget import Budget
from solver.worktime.days import DAY


class Given(NamedTuple):
    """Plans that are kept, as far as they can run. Any other order gets its whole menu."""

    present: tuple[Structure, Mapping[str, str]] | None
    waiting: Mapping[str, Mapping[str, str]]  # states, by the order's id


class NoBook(Exception):
    """Some order has no plan."""

    @property
    def book(self) -> OrderBook:
        return OrderBook(status="infeasible", problems=self.args)


class Drafter:
    def __init__(self, situation: Situation, budget: Budget, in_hand_h: float = 0) -> None:
        """The search aims to finish each order `in_hand_h` regular hours before it is due."""
        if situation.workdays.whole_days:
            raise CaseError("calendar: an order book needs shifts. Give them in place of the length of one shift.")
        self._situation, self._in_hand = situation, round(in_hand_h * TICKS_PER_H)
        self.time = WorkingTime(situation.workdays, situation.now)
        self.finder = PlanFinder(situation, self.time, budget)
        out = {
            m.id: situation.condition(m.id).until for m in situation.line.machines if situation.condition(m.id).failed
        }
        self._undated = [name for name, until in out.items() if not until or until <= situation.now]
        self._repaired = max([0, *(self.time.time(until) for until in out.values() if until)])

    def drafts(self, given: Given | None = None, booked: Overtime | None = None) -> list[BookDraft]:
        """With `booked`, that is all the overtime. Raises NoBook."""
        situation, given = self._situation, given or Given(None, {})
        ways = openings(situation, self.time, self.finder, given.present, booked)
        waiting = [self._waiting(order, given.waiting.get(order.id or "")) for order in situation.queue]
        problems = [] if ways else [self._why_not_the_present()]
        problems += [
            f"{_named(job.order)} has no plan within its rings and the margin." for job in waiting if not job.choices
        ]
        if problems:
            raise NoBook(*problems)
        present, assumed = self._present(), self._assumptions()
        return [
            BookDraft(situation, self.time, (present._replace(choices=choices), *waiting), overtime, settled, assumed)
            for choices, overtime, settled in ways
        ]

    def _job(self, order: Order, units: float, earliest: int) -> Job:
        workdays = self._situation.workdays
        start, due = self.time.time(workdays.instant(order.start)), self.time.time(workdays.end_of(order.due))
        return Job(order, units, [], max(start, earliest), due, due, self._aim(due), order.weight)

    def _aim(self, due: int) -> int:
        if not self._in_hand or due <= 0:
            return due
        self.time.read(until=due)
        return self.time.regular.reached(max(0, int(self.time.regular.position(due)) - self._in_hand))

    def _waiting(self, order: Order, states: Mapping[str, str] | None) -> Job:
        situation = self._situation
        made = situation.paused.get(order.id or "")
        units = max(0, order.quantity - (made.units + float(made.part) if made else 0))
        plans = self.finder.given_for_waiting(order, states) if states else self.finder.for_waiting(order)
        choices = worthwhile(choice_of(situation, plan, units) for plan in plans)
        return self._job(order, units, self._repaired)._replace(choices=choices, weight=order.weight * bool(units))

    def _present(self) -> Job:
        """The search aims to keep its reserve days clear."""
        situation = self._situation
        job = self._job(situation.order, situation.units_left, 0)
        if not job.units:
            return job._replace(start=0, due=0, keep_by=0, aim=0, weight=0)
        if reserve := situation.requirements.reserve_days:
            days = list(situation.workdays.working(situation.today, situation.due_day))
            last = days[-reserve - 1] if reserve < len(days) else situation.today - DAY
            keep_by = min(job.due, self.time.time(situation.workdays.end_of(last)))
            return job._replace(keep_by=keep_by, aim=min(job.aim, keep_by))
        return job

    def _why_not_the_present(self) -> str:
        order, failed = _named(self._situation.order), wording.listing(self._situation.failed)
        if failed:
            return f"{order} has no plan while {failed} is out. Give a repair time, add a cover, or widen its rings."
        return f"{order} has no plan within its rings and rules."

    def _assumptions(self) -> tuple[str, ...]:
        if not self._undated or not self._situation.queue:
            return ()
        machines = wording.listing(self._undated)
        return (f"No repair time is known for {machines}. The book assumes a repair before the next order starts.",)


def _named(order: Order) -> str:
    name = f"Order {order.id}" if order.id else "The present order"
    return f"{name} (product {order.product})" if order.product else name
