"""Losses by reason, for the shift on screen or a chosen period, and the shift's scrap."""

import threading
from collections.abc import Hashable
from datetime import date, timedelta

from cachetools import LRUCache, cached

from dashboard.components import chosen_shift
from dashboard.errors import Missing
from dashboard.frame import Done, Screen, Tap, action, add_download, download_links, go
from dashboard.signals import is_from_machine
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.account import Loss
from solver.files import ExportTable
from solver.language import marked, plural, shown, tr, tr_as

MOST_DAYS = 92
_PERIODS = {"": marked("This shift"), "7": marked("7 days"), "30": marked("30 days")}


def card(screen: Screen) -> Content:
    period, losses, days = screen.address.get("period"), _losses(screen), _days(screen)
    choices = [
        ui.button(tr(label), go.id(to={"period": key or None}), pressed=key == period)
        for key, label in _PERIODS.items()
    ]
    choices.append(ui.button(tr_as("period", "Other"), ask_period.id(), pressed=period not in _PERIODS))
    most = max((loss.units for loss in losses), default=0) or 1
    rows = [
        [
            loss.text,
            _machines(screen, loss),
            wording.duration(loss.seconds) if loss.seconds else "",
            _bar(loss, most),
        ]
        for loss in losses
    ]
    return ui.card(
        tr("Losses by reason"),
        ui.caption(wording.span(*map(wording.day, days))) if days else None,
        ui.table([tr("Reason"), tr("Machines"), tr("Line stood"), tr("Units lost")], rows)
        if rows
        else ui.caption(tr("Nothing was lost.")),
        ui.row(*download_links(screen, "losses")) if rows else None,
        tools=choices,
    )


def _machines(screen: Screen, loss: Loss) -> str:
    return wording.commas(*map(screen.situation.line.label, loss.machines))


def _bar(loss: Loss, most: float) -> Content:
    bar = ui.span("loss-bar", style={"width": f"{6 * loss.units / most:.1f}em"})
    return ui.div("row-of joined", bar, ui.span("text-nowrap", wording.whole(loss.units)))


def _days(screen: Screen) -> tuple[date, date] | None:
    """The first and last date of the period in the address: a number of days up to the shift's, or two dates."""
    if not (period := screen.address.get("period")):
        return None
    try:
        if period in _PERIODS:
            last = screen.once(chosen_shift.shift).day
            return last - timedelta(int(period) - 1), last
        first, last = map(date.fromisoformat, period.split(","))
        if 0 <= (last - first).days < MOST_DAYS and first.year > 1971 and last <= screen.now.date():
            return first, last
    except ValueError:
        pass
    raise Missing(tr("The period in this address is not complete. Open Shift from the menu."))


def _losses(screen: Screen) -> list[Loss]:
    days = _days(screen)
    return _losses_between(screen, *days) if days else screen.once(chosen_shift.account).losses


def _version(screen: Screen, first: date, last: date) -> Hashable:
    """A long period takes a while, so it follows the machines' counts only once in a quarter of an hour."""
    typed = max((s.entry.number for s in screen.log.recent.standing if not is_from_machine(s.event)), default=0)
    return screen.real.basis, typed, first, last, screen.situation.workdays.clock.seconds(screen.now) // 900


@cached(LRUCache(16), key=_version, condition=threading.Condition())
def _losses_between(screen: Screen, first: date, last: date) -> list[Loss]:
    whole = screen.once(chosen_shift.whole_account)
    if not (shifts := [shift for shift in whole.shifts if first <= shift.day <= last]):
        return []
    return whole.period(shifts[0], shifts[-1], chosen_shift.seen_stops(screen, shifts[0], shifts[-1])).losses


@action("viewer")
def ask_period(tap: Tap) -> Dialog:
    today = tap.screen.now.date()
    first, last = _days(tap.screen) or (today - timedelta(13), today)
    days = fields.group(
        fields.field(tr("From"), "first", first, kind="date"), fields.field(tr("To"), "last", last, kind="date")
    )
    return Dialog(tr("Losses over a period"), [days], [ui.submit(tr("Show"), show_period.id())], None)


@action("viewer")
def show_period(tap: Tap) -> Done:
    first, last = tap.form.day("first"), min(tap.form.day("last"), tap.screen.now.date())
    if not 0 <= (last - first).days < MOST_DAYS or first.year <= 1971:
        problem = plural(
            MOST_DAYS,
            "must lie in the past, and within {count} day before the last day.",
            "must lie in the past, and within {count} days before the last day.",
        )
        raise tap.form.refuse("first", problem)
    return Done(address={"period": f"{first},{last}"})


def losses_table(screen: Screen) -> ExportTable:
    rows = [
        [loss.text, _machines(screen, loss), round(loss.seconds / 60, 1), round(loss.units)] for loss in _losses(screen)
    ]
    return ExportTable([tr("Reason"), tr("Machines"), tr("Line stood, min"), tr("Units lost")], rows)


add_download("losses", losses_table)


def scrap_card(screen: Screen) -> Content:
    account = screen.once(chosen_shift.account)
    label = screen.situation.line.label
    rows = [
        [f"{account.clock.at(s.made_at):%H:%M}", wording.whole(s.units), label(s.machine), shown(s.reason)]
        for s in account.scrap
    ]
    return (
        ui.card(tr("Scrap"), ui.table([tr("Made at"), tr("Units"), tr("Machine"), tr("Reason")], rows))
        if rows
        else None
    )
