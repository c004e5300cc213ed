"""Can we take it? The earliest finish of a new order that makes no other later, and what its date would take."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from solver.domain import Order, Switch
from solver.language import tr
from solver.orders.book import BookedOrder, OrderBook
from solver.orders.draft import BookDraft, Job
from solver.orders.drafter import Drafter, NoBook
from solver.orders.improving import improvements
from solver.orders.pacing import pace
from solver.orders.problem import TICKS_PER_H, Solution
from solver.orders.sequencing import accepted_book
from solver.orders.time_in_hand import Economiser
from solver.plans import Ints, Situation
from solver.search import Budget
from solver.timeline import after_event, with_orders_checked

_FIRM = 1e5  # the weight of a finish that must be kept, beside 1 for one that should be


class Way(NamedTuple):
    """A book with the new order in it."""

    book: OrderBook
    new: BookedOrder
    interrupts: bool  # the new order starts at once, and the present one is paused
    made_later: list[BookedOrder]  # those that are late in this book, and more so than in the accepted one
    extra_cost: float  # over the accepted book, the new order's own making included


@dataclass(frozen=True)
class Reply:
    earliest: datetime | None = None  # with no other order made later
    harmless: Way | None = None  # makes no other order later; on time if that is possible, else at `earliest`
    pressing: Way | None = None  # if `harmless` is late: on time at others' expense, or as near as anything comes
    problems: tuple[str, ...] = ()


def can_we_take(situation: Situation, order: Order, budget: Budget) -> Reply:
    """How the order would fit the accepted book. Others may use up their slack, but none may end later if late."""
    if order.id in (each.id for each in (situation.order, *situation.queue)):
        return Reply(problems=(tr("Order {id} is in the book already.", id=order.id),))
    accepted = accepted_book(situation)
    if not accepted.can_be_accepted:
        return Reply(problems=accepted.problems)
    try:
        insertions = list(_insertions(situation, order, accepted, budget))
    except NoBook as none:
        return Reply(problems=none.args)
    with budget.limited(budget.left / 3):
        safe = [found for insertion in _in_turn(insertions, budget) if (found := insertion.soonest(budget))]
    reply = Reply()
    if safe:
        calm = [found for found in safe if found.finish <= found.insertion.new.due and not found.insertion.interrupts]
        insertion, sequence, finish = min(calm or safe, key=lambda found: found.finish)
        with budget.limited(budget.left / 2):
            way = insertion.by(max(finish, insertion.new.due), sequence, budget, others=_FIRM)
        reply = Reply(insertion.draft.time.instant(min(found.finish for found in safe)), way)
        if not way.new.late_h:
            return reply
    ways = [insertion.pressed(budget) for insertion in _in_turn(insertions, budget)]
    if on_time := [way for way in ways if not way.new.late_h]:
        return replace(reply, pressing=min(on_time, key=lambda way: (way.book.late_h, way.extra_cost)))
    return replace(reply, pressing=min(ways, key=lambda way: way.new.finish_at))


class _Soonest(NamedTuple):
    insertion: "_Insertion"
    sequence: Ints
    finish: int  # the new order's, as a time


def _in_turn(insertions: list["_Insertion"], budget: Budget) -> Iterator["_Insertion"]:
    """Yields each with an equal share of the time that is left."""
    for place, insertion in enumerate(insertions):
        with budget.limited(budget.left / (len(insertions) - place)):
            yield insertion


def _insertions(situation: Situation, order: Order, accepted: OrderBook, budget: Budget) -> Iterator["_Insertion"]:
    """The ways to add the order: after the present one, and interrupting it."""
    added = with_orders_checked(replace(situation, queue=(*situation.queue, order)))
    starts = [added]
    if situation.remaining and order.id:
        starts.append(after_event(added, Switch(type="switch", at=situation.now, id=order.id)))
    for start in starts:
        try:
            drafts = Drafter(start, budget).drafts()
        except NoBook:
            if start is added:
                raise
            continue
        known = {each.order.id for each in accepted.unplanned}
        if lost := [each.why for each in drafts[0].unplanned if each.order.id not in known]:
            if start is added:
                raise NoBook(*lost)
            continue
        draft = min(drafts, key=lambda each: each.score(pace(each.problem, each.as_listed)))
        yield _Insertion(draft, order, accepted)


class _Insertion:
    """One draft with the new order in it. Every other order aims at its due time, or if it is late, at its finish."""

    def __init__(self, draft: BookDraft, order: Order, accepted: OrderBook) -> None:
        self._accepted_cost = accepted.cost
        self._index = next(index for index, job in enumerate(draft.jobs) if job.order.id == order.id)
        self.new, self.interrupts = draft.jobs[self._index], self._index == 0
        others = [job.order.id for job in draft.jobs if job is not self.new]  # pausing gives an order an id
        self._accepted = dict(zip(others, accepted.orders, strict=True))
        finishes = {name: draft.time.time(each.finish_at) for name, each in self._accepted.items() if each.late_h}
        # For breakdowns, each keeps the usual time in hand, or what it has now if that is less.
        has = {name: int(each.in_hand_h * TICKS_PER_H) for name, each in self._accepted.items()}
        jobs = (
            job._replace(
                aim=finishes.get(job.order.id, job.due), in_hand=min(job.in_hand, has.get(job.order.id, job.in_hand))
            )
            for job in draft.jobs
        )
        self.draft = replace(draft, jobs=tuple(jobs))

    def soonest(self, budget: Budget) -> _Soonest | None:
        """The sequence in which the new order ends soonest with no other later, and that time."""
        flat_out = self._aiming(0, own=1, others=_FIRM, fastest=True)
        problem = flat_out.problem
        *_, (found, _) = improvements(problem, self._best_place(flat_out), budget)
        place = found.sequence.tolist().index(self._index)
        if (np.delete(problem.late(found) * problem.weight[found.sequence], place)).any():
            return None
        return _Soonest(self, found.sequence, flat_out.soonest_finishes(found.sequence)[place])

    def by(self, aim: int, sequence: Ints, budget: Budget, *, others: float | None) -> Way:
        """The cheapest book that has the new order by this time. `others` replaces every other order's weight."""
        draft = self._aiming(aim, own=_FIRM, others=others)
        weighs_risk = draft.situation.minimises_expected_cost
        with budget.limited(budget.left / (1 + weighs_risk)):
            *_, (found, _) = improvements(draft.problem, pace(draft.problem, sequence), budget)
        if weighs_risk:
            firm = replace(draft, jobs=tuple(job._replace(least_in_hand=job.least_in_hand or 0) for job in draft.jobs))
            *_, found = found, *Economiser(firm, found, budget).improvements(reorder=False)
        book = draft.book(found, "time_limit")
        new = next(each for each in book.orders if each.id == self.new.order.id)
        later = [each for each in book.late if each is not new and self._is_later(each)]
        return Way(book, new, self.interrupts, later, book.cost - self._accepted_cost)

    def pressed(self, budget: Budget) -> Way:
        """The book that finishes the new order as soon as needed, and delays the others as little as it can."""
        rest = [index for index in range(1, len(self.draft.jobs)) if index != self._index]
        first = np.array([0, *([] if self.interrupts else [self._index]), *rest])
        soonest = self.draft.soonest_finishes(first)[0 if self.interrupts else 1]
        return self.by(max(soonest, self.new.due), first, budget, others=None)

    def _is_later(self, order: BookedOrder) -> bool:
        before = self._accepted[order.id]
        return not before.late_h or order.finish_at > before.finish_at

    def _aiming(self, aim: int, *, own: float, others: float | None, fastest: bool = False) -> BookDraft:
        def aimed(job: Job) -> Job:
            job = job._replace(choices=job.choices[:1]) if fastest else job
            if job.order.id == self.new.order.id:
                # Its time in hand must not come at the expense of the others.
                return job._replace(aim=aim, weight=own, in_hand=0)
            return job._replace(weight=others) if others and job.units else job

        return replace(self.draft, jobs=tuple(map(aimed, self.draft.jobs)))

    def _best_place(self, draft: BookDraft) -> Solution:
        """The accepted sequence, with the new order where it does least harm."""
        problem, listed = draft.problem, draft.as_listed
        places = range(1, len(listed)) if self._index else ()
        sequences = np.array([np.insert(listed[:-1], place, self._index) for place in places] or [listed])
        return pace(problem, sequences[problem.lateness_flat_out(sequences).argmin()])
