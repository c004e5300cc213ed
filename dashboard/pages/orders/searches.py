"""What the Orders page works out in the background. Its address says what has been asked for."""

import time
from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any, NamedTuple

from dashboard.errors import Missing
from dashboard.frame import Screen
from dashboard.service import Attempt, Search, Work, attempt, forecast
from solver.domain import Order, parse
from solver.files import parse_json
from solver.language import tr
from solver.orders import OrderBook, Reply, Way, better_books, can_we_take
from solver.plans import Situation
from solver.search import Budget

EFFORTS = {"quick": 10.0, "long": 60.0}  # seconds
ENQUIRY_SECONDS = 4.0


class Asked(NamedTuple):
    """A search for a better book, or for a place for `new`."""

    search: Search[Attempt[Any]]
    seconds: float
    new: Order | None


class Proposal(NamedTuple):
    book: OrderBook
    way: Way | None = None  # where it adds an order


def can_have_a_book(situation: Situation) -> bool:
    return bool(situation.line.machines) and not situation.workdays.whole_days


def accepted(screen: Screen) -> OrderBook | None:
    """None while it is being worked out."""
    return screen.follow("book", forecast, patience=1).latest if can_have_a_book(screen.situation) else None


def in_hand_h(screen: Screen) -> float:
    """What a proposal is to keep free before each due time: a working day, or nothing."""
    return screen.situation.workdays.longest_day_h if screen.address.get("in_hand") else 0


def asked(screen: Screen) -> Asked | None:
    """The search that the address asks for, if any. It starts anew when the line changes, but not for a count."""
    address, new = screen.address, None
    if not can_have_a_book(screen.situation):
        return None
    work: Work[Attempt[Any]]
    if text := address.get("enquiry"):
        new, seconds, topic = parse(Order, parse_json(text)), ENQUIRY_SECONDS, f"enquiry {text}"
        work = partial(attempt, partial(_replies, new), seconds)
    elif effort := address.get("optimise"):
        if effort not in EFFORTS:
            raise Missing(tr("This address is not complete. Open the page from the menu."))
        seconds, topic = EFFORTS[effort], f"optimise {effort} {in_hand_h(screen)}"
        work = partial(attempt, partial(better_books, in_hand_h=in_hand_h(screen)), seconds)
    else:
        return None
    follow = screen.services.planner.follow
    search: Search[Attempt[Any]] = follow(f"{topic} {address.get('run')}", screen.snapshot, work, anew_on_counts=False)
    screen.working |= not search.done
    return Asked(search, seconds, new)


def _replies(order: Order, situation: Situation, budget: Budget) -> Iterator[Reply]:
    yield can_we_take(situation, order, budget)


def found(screen: Screen) -> OrderBook | Reply | None:
    """The best so far."""
    question = screen.once(asked)
    return question.search.value.best if question and question.search.value else None


def proposal(screen: Screen) -> Proposal | None:
    best = screen.once(found)
    if isinstance(best, Reply):
        way = (best.pressing if screen.address.get("answer") == "pressing" else None) or best.harmless or best.pressing
        return Proposal(way.book, way) if way else None
    return Proposal(best) if best and best.orders else None


def version(screen: Screen) -> Hashable:
    """While a search runs, its progress moves every half second."""
    question = asked(screen)
    return int(2 * time.monotonic()) if question and not question.search.done else None
