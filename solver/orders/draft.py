"""Turns a situation into the numbers of a `Problem`, and a solution of that into a book on the calendar."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from solver.domain import Assignment, Order, Structure
from solver.lazy import lazy
from solver.orders.axis import Axis, Overtime, WorkingTime
from solver.orders.book import BookedOrder, Booking, BookStatus, OrderBook, Unplanned
from solver.orders.menus import ALL_SETTLED, Choice, Opening, standing
from solver.orders.problem import TICKS_PER_H, TICKS_PER_S, Menu, Problem, Score, Solution
from solver.orders.risk import BookRisk, rates_of
from solver.plans import FailureRates, Floats, Ints, LinePrices, PaidTime, Situation, late_cost_per_day, reset_cost

_TICKS_PER_MINUTE = 60 * TICKS_PER_S


class Job(NamedTuple):
    """What is left of an order. `start`, `due`, `keep_by`, `promised` and `aim` are times."""

    order: Order
    units: float
    choices: list[Choice]
    start: int
    due: int
    keep_by: int  # the due time, less any reserve days
    promised: int  # that, less any day in hand
    aim: int  # what the search takes for the due time
    weight: float
    exposure: float  # its product's hours of breakdown, as a share of the whole line's
    awaits: tuple[str, ...] = ()  # the machines whose repair it waits for, although it could run before
    in_hand: int = 0  # ticks that the search keeps free before the aim, for breakdowns
    least_in_hand: int | None = None  # it must keep these, whatever they cost


class _Placement(NamedTuple):
    """An order's place on the axis, as positions."""

    job: Job
    choice: Choice
    free: int  # the order before is done
    changed: int
    begin: int
    end: int
    due: int


@dataclass(frozen=True)
class BookDraft:
    situation: Situation
    time: WorkingTime
    jobs: tuple[Job, ...]  # the present order, then the queue
    overtime: Overtime  # booked in any case
    settled: int  # this much of the earliest possible overtime is not open to choice
    assumptions: tuple[str, ...] = ()
    in_hand_h: float = 0
    unplanned: tuple[Unplanned, ...] = ()

    @lazy
    def _rates(self) -> FailureRates | None:
        return rates_of(self.situation.line)

    @property
    def _day(self) -> int:
        return round(self.situation.workdays.longest_day_h * TICKS_PER_H)

    @lazy
    def _marks(self) -> Ints:
        marks = np.unique([0, *(job.start for job in self.jobs), *(job.aim for job in self.jobs)])
        self.time.read(until=max(marks[-1], *(job.due for job in self.jobs)))
        return marks

    @lazy
    def _open_overtime(self) -> Ints:
        """For each mark: the possible overtime before it, but at least the part that is settled."""
        marks = self._marks
        positions: Ints = np.maximum(self.time.possible_overtime.position(marks), self.settled)
        return positions

    @lazy
    def problem(self) -> Problem:
        situation, jobs, marks = self.situation, self.jobs, self._marks
        # Checked ahead of the arrays, which a book of absurd length would overflow.
        self.time.read(regular=sum(job.choices[0].ticks for job in jobs))
        stands = standing(situation, self.time, Opening(jobs[0].choices, self.overtime))
        menus = [_menu(job.choices, stands if job is jobs[0] else {}) for job in jobs]
        products = list(dict.fromkeys(job.order.product for job in jobs))
        axis = self.time.with_overtime(self.overtime)
        prices = LinePrices(situation.line)
        # Overtime is never booked to save money. Where it costs no more, a trifle keeps it to what is needed.
        premium = max(prices.premium(PaidTime(overtime=3600)), 1e-6 * max(prices.regular_per_h, 1))
        return Problem(
            menus=tuple(menus),
            product=np.array([products.index(job.order.product) for job in jobs]),
            start=marks.searchsorted([job.start for job in jobs]),
            due=marks.searchsorted([job.aim for job in jobs]),
            in_hand=np.array([job.in_hand for job in jobs]),
            weight=np.array([job.weight for job in jobs], dtype=float),
            changeover=_changeovers(situation, products),
            regular=np.array([self._position(axis, mark) for mark in marks.tolist()]),
            overtime_cap=np.diff(self._open_overtime, prepend=self._open_overtime[0]),
            tick_cost=prices.regular_per_h / TICKS_PER_H,
            premium=max(premium, prices.booking_per_h * situation.minimises_expected_cost) / TICKS_PER_H,
        )

    @property
    def as_listed(self) -> Ints:
        return np.arange(len(self.jobs))

    def keeping(self, solution: Solution) -> "BookDraft":
        """A draft in this solution's sequence, in which each order has only the plan that the solution chose."""
        jobs = (self.jobs[order] for order in solution.sequence.tolist())
        chosen = solution.choice[solution.sequence].tolist()
        return replace(
            self, jobs=tuple(job._replace(choices=[job.choices[n]]) for job, n in zip(jobs, chosen, strict=True))
        )

    def score(self, solution: Solution) -> Score:
        """The solution's score, with the draft's fixed overtime priced in, so that drafts can be compared."""
        lateness, cost = self.problem.score(solution)
        return Score(lateness, cost + self.problem.premium * sum(self.overtime.values()))

    def soonest_finishes(self, sequence: Ints) -> list[int]:
        """The time at which the order in each place ends, flat out, with overtime after the due times too."""
        time, solution = self.time, self.problem.flat_out(sequence)
        self._read_for(solution, self.overtime)
        axis = time.with_overtime({**self.overtime, **time.bookings(self.settled, time.possible_overtime.ends[-1])})
        return [axis.reached(placed.end) for placed in self._placements(solution, axis)]

    def _read_for(self, solution: Solution, booked: Overtime) -> None:
        """Has the calendar read as far as this solution reaches."""
        placements = self._placements(solution, self.time.with_overtime(booked))
        self.time.read(regular=max(max(placed.end, placed.due) for placed in placements))

    def _position(self, axis: Axis, time: int) -> int:
        return int(axis.position(time)) if time >= 0 else -self.time.regular_since(time)

    def bookings(self, solution: Solution) -> dict[date, int]:
        booked = dict(self.overtime)
        for first, ticks in zip(self._open_overtime.tolist(), solution.overtime[1:].tolist(), strict=False):
            booked |= self.time.bookings(first, first + ticks)
        if self.situation.minimises_expected_cost:
            booked = {**self.time.in_steps(booked), **(self.overtime if self.settled == ALL_SETTLED else {})}
        return dict(sorted(booked.items()))

    def _risk(self, placements: list[_Placement], dues: Iterable[int]) -> BookRisk:
        """`dues` are positions."""
        rows = [
            (placed.choice.ticks * placed.job.exposure, placed.begin - placed.changed, due - placed.end)
            for placed, due in zip(placements, dues, strict=True)
        ]
        running, idle, spare = np.array(rows).T / TICKS_PER_H
        idle[0], spare[(spare < 0) & (spare > -1 / 3600)] = 0, 0
        return BookRisk(self._rates, running, idle, spare, self.situation.workdays.longest_day_h)

    def expected(self, solution: Solution) -> "Expected":
        """What this solution is expected to cost, with lateness counted from what was promised."""
        booked, prices = self.bookings(solution), LinePrices(self.situation.line)
        self._read_for(solution, booked)
        placements = self._placements(solution, axis := self.time.with_overtime(booked))
        first = placements[0]
        dues = [self._position(axis, placed.job.promised) if placed.job.units else placed.end for placed in placements]
        risk = self._risk(placements, dues)
        stood = max(0, first.begin - max(first.changed, int(axis.position(first.job.start))))
        ticks = stood + sum(placed.changed - placed.free for placed in placements)
        days = risk.days_late()
        cost = (
            sum(placed.choice.cost + placed.choice.risk for placed in placements)
            + (ticks * prices.regular_per_h + sum(booked.values()) * prices.booking_per_h) / TICKS_PER_H
            + float(days @ _weights(placements)) * late_cost_per_day(self.situation)
            + self._resets(placements)
        )
        aims = np.array([self._position(axis, placed.job.aim) - placed.end for placed in placements])
        places = np.argsort(solution.sequence)
        return Expected(cost, aims[places], (risk.spread * TICKS_PER_H)[places], days[places])

    def _resets(self, placements: list[_Placement]) -> float:
        """What it costs to reset the machines between plans. A changeover includes that."""
        run, machines, cost = self.situation.run, self.situation.line.by_id, 0.0
        states, product = run.states if run else None, self.situation.order.product
        for job, plan in ((placed.job, plan) for placed in placements if (plan := placed.choice.plan)):
            if states and job.order.product == product:
                cost += sum(
                    reset_cost(machines[name]) for name, state in plan.states.items() if states.get(name) != state
                )
            states, product = plan.states, job.order.product
        return cost

    def book(self, solution: Solution, status: BookStatus) -> OrderBook:
        """The book for this solution: each order's times on the calendar, its lateness, and the cost."""
        problem, booked = self.problem, self.bookings(solution)
        self._read_for(solution, booked)
        axis = self.time.with_overtime(booked)
        placements = self._placements(solution, axis)
        busy = [span for placed in placements for span in ((placed.free, placed.changed), (placed.begin, placed.end))]
        paid = PaidTime.total(
            PaidTime.of(self.situation, each) for span in busy for each in self.time.slots(axis, *span)
        )
        cost = sum(placed.choice.cost + problem.tick_cost * (placed.changed - placed.free) for placed in placements)
        dates = {each.day for each in self.time.slots(axis, 0, placements[-1].end) if each.kind != "regular"}
        risk = self._risk(placements, (placed.due for placed in placements))
        orders = [
            self._booked(placed, axis, by) for placed, by in zip(placements, _free_by(placements, axis), strict=True)
        ]
        for_safety = self.situation.minimises_expected_cost or self.situation.requirements.min_on_time
        return OrderBook(
            status="infeasible" if self.unplanned else status,
            problems=tuple(each.why for each in self.unplanned),
            unplanned=self.unplanned,
            late_h=sum(each.order.weight * each.late_h for each in orders),
            cost=cost + LinePrices(self.situation.line).premium(paid),
            expected_cost=self.expected(solution).cost if self.situation.minimises_expected_cost else None,
            calm_cost=sum(job.choices[-1].cost for job in self.jobs),
            overtime_h=sum(booked.values()) / TICKS_PER_H if for_safety else paid.overtime / 3600,
            overtime={day: ticks / TICKS_PER_H for day, ticks in booked.items() if for_safety or day in dates},
            orders=tuple(self._with_breakdowns(orders, placements, risk, booked)),
            assumptions=self.assumptions,
            booking=self._booking(placements, axis, booked),
        )

    def _with_breakdowns(
        self, orders: list[BookedOrder], placements: list[_Placement], risk: BookRisk, booked: Overtime
    ) -> Iterator[BookedOrder]:
        if (chances := risk.chances()) is None:
            yield from orders
            return
        delays = np.rint(risk.likely_delays() * TICKS_PER_H).astype(np.int64).tolist()
        self.time.read(regular=placements[-1].end + max(delays))
        axis, instant = self.time.with_overtime(booked), self.time.instant
        for order, placed, chance, before, delay in zip(
            orders, placements, chances.tolist(), [0, *delays], delays, strict=False
        ):
            begin = max(placed.begin, placed.changed + before)
            yield (
                replace(
                    order,
                    changeover_from=instant(axis.left(placed.free + before))
                    if order.changeover_h
                    else order.changeover_from,
                    changeover_to=instant(axis.reached(placed.changed + before))
                    if order.changeover_h
                    else order.changeover_to,
                    likely_start_at=max(order.start_at, instant(axis.left(begin))),
                    likely_finish_at=instant(axis.reached(placed.end + delay)),
                    on_time_chance=round(chance, 4),
                )
                if order.units
                else order
            )

    def _placements(self, solution: Solution, axis: Axis) -> list[_Placement]:
        placements, free = [], 0
        changeovers = self.problem.changeovers(solution.sequence).tolist()
        for order, changeover in zip(solution.sequence.tolist(), changeovers, strict=True):
            job = self.jobs[order]
            choice = job.choices[solution.choice[order]]
            begin = max(free + changeover, int(axis.position(max(job.start, choice.ready))))
            due = self._position(axis, job.due) if job.units else begin
            placements.append(_Placement(job, choice, free, free + changeover, begin, begin + choice.ticks, due))
            free = begin + choice.ticks
        return placements

    def _booked(self, placed: _Placement, axis: Axis, line_free_by: int | None) -> BookedOrder:
        job, instant, late = placed.job, self.time.instant, _late(placed)
        finish = instant(axis.reached(placed.end)) if job.units else self.situation.finished_at or self.situation.now
        start = instant(max(axis.left(placed.begin), job.start)) if job.units else finish
        changing = placed.changed > placed.free
        due_day = self.situation.workdays.date_of(instant(job.due - TICKS_PER_S))
        return BookedOrder(
            order=job.order,
            units=job.units,
            plan=placed.choice.plan,
            changeover_h=(placed.changed - placed.free) / TICKS_PER_H,
            changeover_from=instant(axis.left(placed.free)) if changing else start,
            changeover_to=instant(axis.reached(placed.changed)) if changing else start,
            start_at=start,
            finish_at=finish,
            late_h=late / TICKS_PER_H,
            in_hand_h=max(0, placed.due - placed.end) / TICKS_PER_H,
            days_late=max(0, (axis.day(placed.end) - due_day).days) if late else 0,
            line_free_by=None if line_free_by is None else instant(line_free_by),
        )

    def _booking(self, placements: list[_Placement], axis: Axis, booked: Overtime) -> Booking:
        """What a `queue` event needs to accept this book. Overtime is rounded up to whole minutes."""
        gone = self.time.overtime_gone()
        minutes = {day: -(-(ticks + gone.get(day, 0)) // _TICKS_PER_MINUTE) for day, ticks in booked.items()}
        named = {placed.job.order.id: placed for placed in placements if placed.job.order.id}
        plans = {name: placed.choice.plan for name, placed in named.items()}
        covers = {str(placed.job.order.id): _way_round(placed) for placed in placements[1:]}
        need_by, need_weight = self._need(placements, axis)
        return {
            **(Booking(covers=kept) if (kept := {name: each for name, each in covers.items() if each}) else Booking()),
            "need_by": need_by,
            "need_weight": need_weight,
            "in_hand_h": self.in_hand_h,
            "overtime": {day.isoformat(): min(24, count / 60) for day, count in minutes.items()},
            "plans": {
                name: dict(plan.states)
                for name, plan in plans.items()
                if plan and (name in covers or not plan.structure)
            },
            "late": [name for name, placed in named.items() if _late(placed)],
        }

    def _need(self, placements: list[_Placement], axis: Axis) -> tuple[str | None, float | None]:
        """The latest finish of the present order that delays no order, and the weight of those that would be late.

        None if that is its own due time. On a line that allows for breakdowns it is earlier, so that later orders keep
        their share of the time in hand: an hour is then worth as much to the present order as to the whole book.
        """
        first, weight, prices_lateness = placements[0], None, self.situation.minimises_expected_cost
        dues = [self._position(axis, placed.job.promised) for placed in placements]
        spare = np.array(dues) - [placed.end for placed in placements]
        idle = np.cumsum([0, *(placed.begin - placed.changed for placed in placements[1:])])
        room = np.maximum(spare, 0) + idle  # for the present order to take longer, if nothing else goes wrong
        if prices_lateness and placements[1:]:
            risk, weights = self._risk(placements, dues), _weights(placements)
            room = np.where(spare < 0, spare % self._day, room)  # it is a day later only then
            harm = risk.harm() if self._rates else 1.0 * (room < room.min() + self._day)
            weight = float(weights[harm >= harm.max() / 2].sum())
            if self._rates and weight and (harm[1:] > harm[0] / 10).any():
                room = np.minimum(room, round(risk.room_for_first(float(harm @ weights) / weight) * TICKS_PER_H))
        latest = first.end + int(room.min())
        if latest == self._position(axis, first.job.keep_by) or not first.job.units:
            return None, None
        return self.time.instant(axis.reached(latest)).isoformat(), weight


class Expected(NamedTuple):
    """Arrays are by order."""

    cost: float
    in_hand: Ints  # ticks from its finish to its aim, if nothing breaks
    spread: Floats  # of its finish, in ticks
    days_late: Floats


def _weights(placements: list[_Placement]) -> Floats:
    return np.array([placed.job.order.weight * bool(placed.job.units) for placed in placements], dtype=float)


def _way_round(placed: _Placement) -> Structure:
    """A waiting order's covers, and a wait for each repair that it is put after."""
    waits = (Assignment(machine=name, by=name, mode="wait") for name in placed.job.awaits)
    return (*(placed.choice.plan.structure if placed.choice.plan else ()), *waits)


def _late(placed: _Placement) -> int:
    """The ticks by which the order is late. Under a second does not count."""
    return placed.end - placed.due if placed.end - placed.due >= TICKS_PER_S else 0


def _free_by(placements: list[_Placement], axis: Axis) -> list[int | None]:
    """For each order, the last time at which the present one may end for it to be on time."""
    times: list[int | None] = [None]
    work = alone = 0  # since the present order; and when each would end if that were over now
    for placed in placements[1:]:
        changeover = placed.changed - placed.free
        work += changeover + placed.choice.ticks
        alone = max(alone + changeover, int(axis.position(placed.job.start))) + placed.choice.ticks
        times.append(min(axis.left(placed.due - work), placed.job.due) if alone <= placed.due else None)
    return times


def _menu(choices: list[Choice], stands: dict[int, int]) -> Menu:
    ticks = [choice.ticks + stands.get(choice.ready, 0) for choice in choices]
    return Menu(np.array(ticks), np.array([choice.cost + choice.risk for choice in choices]))


def _changeovers(situation: Situation, products: list[str | None]) -> Ints:
    """Rows and columns are these products. The last row is what is left of the present order's changeover."""
    line, place = situation.line, {product: number for number, product in enumerate(products)}
    hours = np.full((len(products) + 1, len(products)), float(line.changeover_h))
    for change in line.changeovers:
        if change.before in place and change.after in place:
            hours[place[change.before], place[change.after]] = change.hours
    np.fill_diagonal(hours, 0)
    hours[-1] = float(situation.changeover_left_s) / 3600
    ticks: Ints = np.rint(hours * TICKS_PER_H).astype(np.int64)
    return ticks
