"""The best order book for a situation, and the accepted one as things stand."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import chain

from solver.domain import Case, Structure
from solver.errors import CaseError
from solver.orders.axis import WorkingTime
from solver.orders.book import BookStatus, OrderBook, OvertimeOffer
from solver.orders.draft import BookDraft
from solver.orders.drafter import Drafter, Given, NoBook
from solver.orders.improving import improvements
from solver.orders.pacing import pace
from solver.orders.problem import Solution
from solver.orders.repairs import GivenPlan
from solver.orders.time_in_hand import Economiser
from solver.plans import Situation, running_plan, with_waits, worked_slots
from solver.search import Budget
from solver.timeline import Timeline
from solver.worktime import DAY

DEFAULT_TIME_LIMIT = 10.0
_FORECAST_LIMIT = 6.0  # seconds; after half of them, an order with no accepted plan gets its fastest
_SEQUENCE_SHARE, _DRAFTS_WEIGHED = 0.5, 3  # under expected cost


def sequence(case: Case, *, time_limit: float | None = DEFAULT_TIME_LIMIT) -> OrderBook:
    """The sequence, plans and overtime for the case as of its last event. `time_limit` is in seconds; None lifts it."""
    if time_limit is not None and not time_limit >= 0:
        raise CaseError(f"time limit: is {time_limit}. Give 0 or more seconds.")
    budget = Budget(time_limit)
    *_, book = better_books(Timeline(case).situation, budget)
    return OrderBook(status="infeasible", problems=book.problems) if book.problems else book


def better_books(situation: Situation, budget: Budget, in_hand_h: float = 0) -> Iterator[OrderBook]:
    """Ever better books. The first comes at once, even with no time left; the last may be proven.

    With `in_hand_h`, the search takes every order to be due so many regular hours earlier.
    """
    drafter = Drafter(situation, budget, in_hand_h)
    try:
        drafts = drafter.drafts()
    except NoBook as none:
        yield none.book
        return
    search = _least_expected_cost if situation.minimises_expected_cost else better_solutions
    for found in search(drafts, budget):
        draft, solution, proven = found
        if drafter.has_early_orders:
            draft, solution = _in_its_sequence(draft, solution)
        yield _with_offer(
            draft, solution, "optimal" if proven and drafter.finder.complete and drafter.exhaustive else "time_limit"
        )


def _in_its_sequence(draft: BookDraft, solution: Solution) -> tuple[BookDraft, Solution]:
    """The same book, drafted anew. The sequence says what runs before a repair, and which covers need setting up."""
    book, situation = draft.book(solution, "time_limit"), draft.situation
    queue = (*(each.order for each in book.orders[1:]), *(each.order for each in book.unplanned))
    drafter = Drafter(replace(situation, queue=queue), Budget(), draft.in_hand_h)
    return _as_listed(drafter.drafts(_plans_of(book), draft.bookings(solution), as_listed=True))[0]


def _plans_of(book: OrderBook) -> Given:
    plan, booking = book.orders[0].plan, book.booking
    return Given(
        (plan.structure, plan.states) if plan else None, _accepted(booking["plans"], booking.get("covers", {}))
    )


def _least_expected_cost(drafts: list[BookDraft], budget: Budget) -> Iterator[tuple[BookDraft, Solution, bool]]:
    """First a good sequence with the usual time in hand, then what each order's time in hand is worth."""
    least, listed = math.inf, _as_listed(drafts)
    with budget.limited(budget.left * _SEQUENCE_SHARE):
        for draft, solution, _ in better_solutions(drafts, budget):
            if (cost := draft.expected(solution).cost) < least:
                least, cheapest = cost, (draft, solution)
                yield draft, solution, False
    others = sorted(((each, pace(each.problem, solution.sequence)) for each, _ in listed), key=_expected_cost)
    starts = [cheapest, *(start for start in others if start[0] is not cheapest[0])][:_DRAFTS_WEIGHED]
    for place, (draft, start) in enumerate(starts):
        with budget.limited(budget.left / min(2, len(starts) - place)):
            economiser = Economiser(draft, start, budget)
            for solution in chain([start], economiser.improvements()):
                if economiser.cost < least:
                    least = economiser.cost
                    yield draft, solution, False


def _expected_cost(start: tuple[BookDraft, Solution]) -> float:
    return start[0].expected(start[1]).cost


def better_solutions(drafts: list[BookDraft], budget: Budget) -> Iterator[tuple[BookDraft, Solution, bool]]:
    """Yields each new best solution over all drafts, with its draft and whether it is proven."""
    ranked = _as_listed(drafts)
    best_draft, best = ranked[0]
    yield best_draft, best, False
    all_proven = True
    for place, (draft, listed) in enumerate(ranked):
        proven = False
        with budget.limited(budget.left / min(2, len(ranked) - place)):
            for solution, proven in improvements(draft.problem, listed, budget):  # noqa: B007
                if draft.score(solution).beats(best_draft.score(best)):
                    best_draft, best = draft, solution
                    yield best_draft, best, False
        all_proven &= proven
    if all_proven:
        yield best_draft, best, True


def accepted_book(situation: Situation) -> OrderBook:
    """The queue as it stands, on the accepted plans and the booked overtime, with the machines as they are now.

    The present order has its running plan. An order with no plan that can run gets the one that suits its place.
    """
    drafter, present = Drafter(situation, Budget(_FORECAST_LIMIT), situation.book_in_hand_h), _present_plan(situation)
    try:
        drafts = drafter.drafts(
            Given(present, _accepted(situation.book_plans, situation.book_covers)),
            _booked_overtime(situation, drafter.time),
            as_listed=True,
        )
    except NoBook as none:
        return none.book
    draft, solution = _as_listed(drafts)[0]
    return _with_the_running_plan(situation, draft.book(solution, "accepted"))


def _with_the_running_plan(situation: Situation, book: OrderBook) -> OrderBook:
    """The book goes by the usual machines' failure rates. Under a cover, the plan's own figures know better."""
    first, *others = book.orders
    if not (situation.remaining and first.likely_finish_at and situation.run and situation.run.structure):
        return book
    if (plan := running_plan(situation)) is None or plan.likely_finish_at is None:
        return book
    chance = first.on_time_chance if situation.deadline != situation.due_at else plan.on_time_chance
    return replace(
        book, orders=(replace(first, likely_finish_at=plan.likely_finish_at, on_time_chance=chance), *others)
    )


def brought_up_to_date(situation: Situation, book: OrderBook) -> OrderBook:
    """The queue as it stands, on this book's plans, with the overtime that they need from now."""
    try:
        drafts = Drafter(situation, Budget(), book.booking["in_hand_h"]).drafts(_plans_of(book), as_listed=True)
    except NoBook as none:
        return none.book
    return _with_offer(*_as_listed(drafts)[0], book.status)


def _accepted(plans: Mapping[str, Mapping[str, str]], covers: Mapping[str, Structure]) -> dict[str, GivenPlan]:
    return {name: (covers.get(name, ()), states) for name, states in plans.items()}


def _present_plan(situation: Situation) -> tuple[Structure, Mapping[str, str]] | None:
    """The running plan, else the accepted one. It waits for each failed machine that it does not cover."""
    run, accepted = situation.run, situation.book_plans.get(situation.order.id or "")
    covers = tuple(a for a in situation.book_covers.get(situation.order.id or "", ()) if a.mode != "wait")
    if (states := run.states if run else accepted) is None:
        return None
    return with_waits(situation, run.structure if run else covers), states


def _as_listed(drafts: list[BookDraft]) -> list[tuple[BookDraft, Solution]]:
    """Each draft in its own sequence, the best first."""
    paced = [(draft, pace(draft.problem, draft.as_listed)) for draft in drafts]
    return sorted(paced, key=lambda entry: entry[0].score(entry[1]))


def _booked_overtime(situation: Situation, time: WorkingTime) -> dict[date, int]:
    """The ticks of overtime booked on each date, by the book or by the running plan."""
    run, workdays = situation.run if situation.remaining else None, situation.workdays
    own_till = workdays.begin(max([situation.today, *((run and run.overtime) or ())]) + DAY)
    if run and run.overtime is None:
        plan = running_plan(situation)
        own_till = workdays.clock.seconds(plan.finish_at if plan and plan.finish_at else situation.now)
    now, till = (
        workdays.clock.seconds(situation.now),
        workdays.begin(max([situation.today, *situation.book_overtime]) + DAY),
    )
    slots = [
        *worked_slots(replace(situation, run=None), now, till),
        *worked_slots(replace(situation, run=run), now, own_till),
    ]
    booked: dict[date, int] = {}
    for slot in sorted((slot for slot in slots if slot.kind != "regular"), key=lambda slot: slot.end):
        booked |= time.bookings(*(time.overtime_before(time.at_second(second)) for second in (slot.start, slot.end)))
    return booked


def _with_offer(draft: BookDraft, solution: Solution, status: BookStatus) -> OrderBook:
    """The solution's book. If orders are late, it offers the further overtime that ends them soonest."""
    book = draft.book(solution, status)
    if not book.late or not draft.time.possible_overtime.ends[-1] or draft.situation.minimises_expected_cost:
        return book
    kept = draft.keeping(solution)
    soonest = kept.soonest_finishes(kept.as_listed)
    jobs = (job._replace(aim=max(job.aim, finish), in_hand=0) for job, finish in zip(kept.jobs, soonest, strict=True))
    hurried = replace(kept, jobs=tuple(jobs))
    sooner = hurried.book(pace(hurried.problem, hurried.as_listed), status)
    gains = (old.finish_at - new.finish_at for old, new in zip(book.orders, sooner.orders, strict=True) if old.late_h)
    if (days := sum(gain / DAY for gain in gains)) < 1 / (24 * 60):
        return book
    extra_h, extra_cost = sooner.overtime_h - book.overtime_h, sooner.cost - book.cost
    return replace(
        book, more_overtime=OvertimeOffer(book=sooner, overtime_h=extra_h, cost=extra_cost, days_gained=days)
    )
