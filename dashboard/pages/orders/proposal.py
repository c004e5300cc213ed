"""A proposal beside the accepted book: Optimise, its progress, the comparison, and Accept."""

import hashlib
import json
import time
import uuid
from typing import Literal

from dashboard.charts import style
from dashboard.components.order_book import CLOSED
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action, go
from dashboard.pages.orders import accepted, rush_order, searches
from dashboard.pages.orders.searches import Asked, Proposal
from dashboard.service import Snapshot
from dashboard.widgets import Content, ui
from solver import wording
from solver.domain import Event
from solver.language import plural, tr
from solver.orders import OrderBook, Reply, events_to_accept, hours_text, offer_text, order_name
from solver.plans import LinePrices, PaidTime, Situation, structure_text

_MOST_CHANCES = 20


def optimise_button(screen: Screen) -> Content:
    return ui.button(tr("Optimise"), optimise.id(effort="quick"), look="primary", enabled=bool(screen.situation.queue))


@action("viewer")
def optimise(tap: Tap, effort: Literal["quick", "long"], in_hand: bool = False) -> Done:
    if running := searches.asked(tap.screen):
        _stop(running)
    asked = {"optimise": effort, "in_hand": "day" if in_hand else None, "run": uuid.uuid4().hex[:6]}
    return Done(address=CLOSED | asked)


def progress(screen: Screen) -> Content:
    asked = screen.once(searches.asked)
    if not asked or asked.search.done:
        return None
    spent = time.monotonic() - so_far.began if (so_far := asked.search.value) else 0
    seconds = wording.number(asked.seconds)
    if asked.new:
        text = tr("Looking for a place for it, for up to {seconds} s", seconds=seconds)
    else:
        text = tr("Looking for a better book, for up to {seconds} s", seconds=seconds)
    bar = ui.progress(int(10 * min(spent, asked.seconds)), int(10 * asked.seconds), text)
    return ui.div("panel row-of searching", text, bar)


def _stop(asked: Asked) -> None:
    asked.search.wait(1, lambda _: True)
    if so_far := asked.search.value:
        so_far.budget.cancel()
        asked.search.wait(1)


@action("viewer")
def stop(tap: Tap) -> Done:
    if asked := searches.asked(tap.screen):
        _stop(asked)
    return Done()


def figure(screen: Screen) -> style.Figure:
    proposal = screen.once(searches.proposal)
    return accepted.chart_of(screen, proposal.book if proposal else None, style.BLUE)


def panel(screen: Screen) -> Content:
    if not (asked := screen.once(searches.asked)):
        return None
    done, best, proposal = asked.search.done, screen.once(searches.found), screen.once(searches.proposal)
    title = rush_order.title(asked.new) if asked.new else tr("Proposal") if done else tr("The best proposal so far")
    leave = ui.button(tr("Discard"), go.id(to=CLOSED))
    if not done and not asked.new:
        leave = ui.button(tr("Stop and keep the best"), stop.id())
    if proposal is None:
        problems = best.problems if best else asked.search.value.problems if asked.search.value else ()
        said = "\n".join(problems) or tr("The search ended before it had a book. Try again.")
        return ui.card(title, ui.note(said, "bad") if done else None, tools=[leave])
    answer = rush_order.answer(screen, best, proposal.way) if isinstance(best, Reply) and proposal.way else []
    longer = done and not asked.new and proposal.book.status != "optimal" and screen.address.get("optimise") != "long"
    in_hand = bool(searches.in_hand_h(screen))
    tools = [
        not asked.new
        # Translators: to plan each order to end one working day before it is due.
        and ui.button(tr("Keep a day in hand"), optimise.id(effort="quick", in_hand=not in_hand), pressed=in_hand),
        longer and ui.button(tr("Search for a minute"), optimise.id(effort="long", in_hand=in_hand)),
        leave,
        _accept_button(screen, proposal, tr("Take the order") if asked.new else tr("Accept"), done=done),
    ]
    remarks = _remarks(screen, proposal, done=done)
    return ui.card(
        title, *answer, _comparison(screen, proposal), _chances(proposal.book), *remarks, tools=tools, css="proposing"
    )


def _comparison(screen: Screen, proposal: Proposal) -> Content:
    now, new, situation = screen.once(searches.accepted), proposal.book, screen.situation
    books = [(tr("Accepted"), now)] if now and now.orders else []
    rows, currency = [], situation.line.currency
    for label, book in [*books, (tr("Proposal"), new)]:
        # A book with one more order has other cheapest plans to be measured against.
        comparable = book is new or not proposal.way
        haste = (
            wording.in_currency(wording.whole(_haste(situation, book, new.calm_cost)), currency) if comparable else "–"
        )
        rows.append([label, *accepted.figures(book, currency).values(), haste])
    # Translators: the part of the cost that faster plans and overtime add.
    headings = ["", *map(tr, accepted.figures(new, currency)), tr("Of it, for being on time")]
    return ui.table(headings, rows, "numbers comparison")


def _chances(book: OrderBook) -> Content:
    """Each order's chance of being on time, the least first."""
    known = sorted(accepted.with_a_chance(book), key=lambda each: each.on_time_chance or 0)
    shown = [
        ui.status(f"{order_name(each)}: {wording.percent(each.on_time_chance or 0)}", accepted.tone(each))
        for each in known[:_MOST_CHANCES]
    ]
    more = len(known) - len(shown)
    rest = plural(more, "{count} more has a better chance", "{count} more have a better chance")
    return (
        ui.row(ui.span("label", tr("Chance to be on time")), *shown, more > 0 and ui.caption(rest)) if shown else None
    )


def _haste(situation: Situation, book: OrderBook, calm_cost: float) -> float:
    """What faster plans and overtime add to the cost."""
    changeovers = LinePrices(situation.line).of_time(PaidTime(regular=3600 * book.changeover_h))
    return max(0, book.cost - changeovers - calm_cost)


def _remarks(screen: Screen, proposal: Proposal, *, done: bool) -> list[object]:
    book, run = proposal.book, screen.situation.run
    first, said = book.orders[0], []
    if done and not proposal.way:
        said.append(tr("Proven: no book is better.") if book.status == "optimal" else tr("The best found; not proven."))
    if searches.in_hand_h(screen):
        said.append(tr("Each order aims at the working day before it is due."))
    if book.overtime:
        days = [f"{wording.day(day)} {hours_text(hours)}" for day, hours in book.overtime.items()]
        dates, more = wording.commas(*days[:10]), len(days) - 10
        cut = plural(
            more, "Overtime: {days} and {count} more day.", "Overtime: {days} and {count} more days.", days=dates
        )
        said.append(cut if more > 0 else tr("Overtime: {days}.", days=dates))
    if proposal.way and proposal.way.interrupts:
        said.append(tr("Taking it pauses the present order at once."))
    elif first.plan and not (run and (run.structure, run.states) == (first.plan.structure, first.plan.states)):
        cycle = wording.number(first.plan.cycle_s)
        if name := first.id or first.order.name:
            said.append(tr("Accepting gives {order} a cycle of {seconds} s.", order=name, seconds=cycle))
        else:
            said.append(tr("Accepting gives the present order a cycle of {seconds} s.", seconds=cycle))
        if first.plan.structure:
            said.append(tr("The plan: {cover}.", cover=structure_text(first.plan.structure, screen.situation.line)))
    offer = book.more_overtime and ui.note(
        offer_text(book.more_overtime, screen.situation.line.currency),
        "info",
        _accept_button(screen, proposal, tr("Accept with this overtime"), done=done, more_overtime=True),
    )
    return [offer, *(ui.note(text, "warn") for text in (*book.problems, *book.assumptions)), ui.caption(" ".join(said))]


def _fingerprint(book: OrderBook) -> str:
    return hashlib.blake2b(json.dumps(book.to_dict()).encode(), digest_size=6).hexdigest()


def _accept_button(
    screen: Screen, proposal: Proposal, label: str, *, done: bool, more_overtime: bool = False
) -> Content:
    target = accept.id(shown=_fingerprint(proposal.book), seen=screen.log.material, more_overtime=more_overtime)
    return ui.button(
        label, target, look="plain" if more_overtime else "primary", enabled=done and screen.may("supervisor")
    )


@action("supervisor")
def accept(tap: Tap, shown: str, seen: int, more_overtime: bool) -> Done:
    """`shown` is the fingerprint of the book on screen, and `seen` the last entry that the screen showed."""
    screen = tap.screen
    proposal = screen.once(searches.proposal)

    def events(snapshot: Snapshot) -> list[Event]:
        screen.services.store.refuse_stale(snapshot.log, seen)
        if proposal is None or _fingerprint(proposal.book) != shown:
            raise Conflict(tr("Not accepted: the proposal has changed since it was shown. Look at the new one."))
        new = proposal.way.new.order if proposal.way else None
        return events_to_accept(snapshot.situation, proposal.book, more_overtime=more_overtime, new=new)

    toast = tr("The order is in the book.") if screen.address.get("enquiry") else tr("Book accepted.")
    toast = wording.sentences(toast, tr("Dispatch shows what to set."))
    return tap.record(events, toast, address={"plan": None, **CLOSED})
