"""Makes the drafts of a situation: one, or while a machine is out, one for each way to get round that."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solver import wording
from solver.domain import Order
from solver.errors import CaseError
from solver.language import plural, tr
from solver.orders.axis import FURTHEST, Overtime, WorkingTime
from solver.orders.book import OrderBook, Unplanned
from solver.orders.draft import BookDraft, Job
from solver.orders.menus import ALL_SETTLED, Opening, PlanFinder, choice_of, openings
from solver.orders.problem import TICKS_PER_H
from solver.orders.repairs import GivenPlan, Stage, around_repairs, in_stage, stages_of
from solver.orders.risk import rates_of
from solver.plans import Situation
from solver.search import Budget
from solver.worktime import DAY


class Given(NamedTuple):
    """Plans that are kept, as far as they can run. Any other order gets its whole menu."""

    present: GivenPlan | None
    waiting: Mapping[str, GivenPlan]  # by the order's id


class NoBook(Exception):
    """The present order has no plan."""

    @property
    def book(self) -> OrderBook:
        return OrderBook(status="infeasible", problems=self.args)


class Drafter:
    def __init__(self, situation: Situation, budget: Budget, in_hand_h: float = 0) -> None:
        """The search aims to finish each order `in_hand_h` regular hours before it is due."""
        if situation.workdays.whole_days:
            raise CaseError(
                "calendar: " + tr("an order book needs shifts. Give them in place of the length of one shift.")
            )
        self._situation, self._in_hand_h = situation, in_hand_h
        self.time = WorkingTime(situation.workdays, situation.now)
        self.finder = PlanFinder(situation, self.time, budget)
        self.exhaustive = True  # the drafts hold every way to get round the repairs
        self.has_early_orders = False  # in some draft, a waiting order runs before a repair

    def drafts(
        self, given: Given | None = None, booked: Overtime | None = None, *, as_listed: bool = False
    ) -> list[BookDraft]:
        """Raises NoBook, or CaseError for an order that reaches beyond ten years.

        `booked` fixes all overtime, for a forecast. That goes on without such an order, and even without a plan for
        the present one. `as_listed` says that the sequence will not change.
        """
        situation, given, forecast = self._situation, given or Given(None, {}), booked is not None
        ways, unplanned = openings(situation, self.time, self.finder, given.present, booked), []
        if not ways:
            unplanned.append(Unplanned(situation.order, self._why_not_the_present()))
        waiting = []
        for order in situation.queue:
            job = self._waiting(order, given.waiting.get(order.id or ""), strict=not forecast)
            if isinstance(job, Unplanned):
                unplanned.append(job)
            else:
                waiting.append(job)
        assumed = self._assumptions()
        if not ways:
            if not forecast or not waiting or not (plan := self.finder.fastest_regardless(situation.order)):
                raise NoBook(*(each.why for each in unplanned))
            stand_in = choice_of(situation, situation.order, plan, situation.units_left)._replace(plan=None)
            ways = [Opening([stand_in], booked or {}, ALL_SETTLED)]
            assumed = (
                *assumed,
                tr("The other orders' times assume that the present order goes on at once, at its fastest."),
            )
        present, drafts = self._present(), []
        for opening in ways:
            first = present._replace(choices=opening.choices)
            for others in self._arrangements(first, opening, waiting, as_listed=as_listed):
                jobs = tuple(self._with_time_in_hand([first, *others]))
                drafts.append(
                    BookDraft(situation, self.time, jobs, *opening[1:], assumed, self._in_hand_h, tuple(unplanned))
                )
        return drafts

    def _arrangements(
        self, present: Job, opening: Opening, waiting: list[tuple[Job, list[Stage]]], *, as_listed: bool
    ) -> list[list[Job]]:
        """The waiting jobs as listed, once for each choice of those that run before a repair."""
        after = [in_stage(job, stages[-1]) for job, stages in waiting]
        if not (flexible := sum(len(stages) > 1 for _, stages in waiting)):
            return [after]
        self.time.read(until=max(job.start for job in after))
        sequences = [list(range(len(waiting)))]
        if not as_listed:
            sequences.append(sorted(sequences[0], key=lambda index: waiting[index][0].aim))
        found = [] if as_listed else [after]
        for sequence in sequences:
            placed = around_repairs(
                self._situation, self.time, self.finder, present, opening, (waiting[i] for i in sequence)
            )
            if (jobs := [job for _, job in sorted(zip(sequence, placed, strict=True))]) not in found:
                found.append(jobs)
        self.exhaustive &= flexible == 1 == len(waiting) or found == [after]
        self.has_early_orders |= found != [after]
        return found

    def _with_time_in_hand(self, jobs: list[Job]) -> list[Job]:
        """A first guess at what breakdowns call for: in the work that is due no later, as far as that fits."""
        situation, time = self._situation, self.time
        rates, least = rates_of(situation.line), situation.requirements.min_on_time
        if rates is None or not (least or situation.minimises_expected_cost):
            return jobs
        own = np.array([job.aim for job in jobs])
        time.read(until=int(own.max()))
        due_no_later = (own <= own[:, None]) | (np.arange(len(jobs)) == 0)
        due_no_later[0, 1:] = False
        work = due_no_later @ np.array([job.choices[-1].ticks * job.exposure for job in jobs])
        running_h = np.minimum(work, time.regular.position(own) + time.possible_overtime.position(own)) / TICKS_PER_H
        usual = (running_h * rates.lost_share + rates.spread_h(running_h)) * situation.minimises_expected_cost
        needed = rates.spare_for(running_h, least) if least else 0 * usual
        wanted, musts = (
            np.ceil(hours * TICKS_PER_H).astype(np.int64).tolist() for hours in (np.maximum(usual, needed), needed)
        )
        return [
            job._replace(in_hand=ticks, least_in_hand=must if least else None) if job.units else job
            for job, ticks, must in zip(jobs, wanted, musts, strict=True)
        ]

    def _job(self, order: Order, units: float) -> Job:
        workdays = self._situation.workdays
        start, due = self.time.time(workdays.instant(order.start)), self.time.time(workdays.end_of(order.due))
        whole, own = rates_of(self._situation.line), rates_of(self._situation.line, order.product)
        exposure, aim = own.lost_share / whole.lost_share if whole and own else 0, self._aim(due)
        return Job(order, units, [], max(start, 0), due, due, aim, aim, order.weight, exposure)

    def _aim(self, due: int) -> int:
        if not self._in_hand_h or due <= 0:
            return due
        self.time.read(until=due)
        return self.time.regular.reached(
            max(0, int(self.time.regular.position(due)) - round(self._in_hand_h * TICKS_PER_H))
        )

    def _waiting(self, order: Order, given: GivenPlan | None, *, strict: bool) -> tuple[Job, list[Stage]] | Unplanned:
        situation, made = self._situation, self._situation.progress_of(order)
        units = max(0, order.quantity - made.units - float(made.part))
        if self.time.time(situation.workdays.instant(order.start)) >= FURTHEST:
            start, due = (wording.moment(when, situation.today) for when in (order.start, order.due))
            why = tr(
                "{order} starts {start} and is due {due}, over ten years from now. Check its dates.",
                order=_named(order),
                start=start,
                due=due,
            )
        else:
            job = self._job(order, units)._replace(weight=order.weight * bool(units))
            if not (stages := stages_of(situation, self.time, self.finder, job, given))[-1].choices:
                # Translators: {order} is "Order 1002" or "The present order", here and in the like messages.
                why = tr(
                    "{order} has no plan within its rings and the allowed difference in cycle time.",
                    order=_named(order),
                )
                return Unplanned(order, why)
            if stages[-1].choices[0].ticks < FURTHEST * situation.workdays.longest_day_h / 24:
                return job, stages
            why = plural(
                order.quantity,
                "{order} would take more than ten years for its {count} unit. Check its quantity.",
                "{order} would take more than ten years for its {count} units. Check its quantity.",
                order=_named(order),
            )
        if strict:
            raise CaseError(why)
        return Unplanned(order, why, is_mistyped=True)

    def _present(self) -> Job:
        """The present order as a job, which aims to end before its reserve days."""
        situation = self._situation
        job = self._job(situation.order, situation.units_left)
        if not job.units:
            return job._replace(start=0, due=0, keep_by=0, promised=0, aim=0, weight=0)
        if reserve := situation.requirements.reserve_days:
            days = list(situation.workdays.working(situation.today, situation.due_day))
            last = days[-reserve - 1] if reserve < len(days) else situation.today - DAY
            keep_by = min(job.due, self.time.time(situation.workdays.end_of(last)))
            return job._replace(keep_by=keep_by, promised=min(job.aim, keep_by), aim=min(job.aim, keep_by))
        return job

    def _why_not_the_present(self) -> str:
        order, failed = _named(self._situation.order), self._situation.failed
        if failed:
            return plural(
                len(failed),
                "{order} has no plan while {machines} is out. Give a repair time, add a cover, or widen its rings.",
                "{order} has no plan while {machines} are out. Give a repair time, add a cover, or widen its rings.",
                order=order,
                machines=self._situation.line.labels(failed),
            )
        return tr("{order} has no plan within its rings and rules.", order=order)

    def _assumptions(self) -> tuple[str, ...]:
        situation, said = self._situation, []
        products = {order.product for order in situation.queue}
        needed = {machine.id for product in products for machine in situation.line.making(product).machines}
        out = {name: each.until for name, each in situation.conditions.items() if each.failed and name in needed}
        if undated := [name for name, until in out.items() if not until or until <= situation.now]:
            said.append(
                tr(
                    "No repair time is known for {machines}. The book assumes a repair before the next order starts.",
                    machines=situation.line.labels(undated),
                )
            )
        if same := [
            change.before for change in situation.line.changeovers if change.before == change.after and change.hours
        ]:
            pairs = wording.listing(wording.first_few([tr("{product} to {product}", product=each) for each in same], 5))
            said.append(
                tr("The same product takes no changeover, so the hours listed for {pairs} are not used.", pairs=pairs)
            )
        return tuple(said)


def _named(order: Order) -> str:
    name = tr("Order {id}", id=order.id) if order.id else tr("The present order")
    return wording.remarked(name, order.product and tr("product {product}", product=order.product))
