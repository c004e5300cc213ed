"""The upper part of the Shift page: which shift it is, its figures, and its two charts."""

from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from dash import html

from dashboard.charts.shift import Mark, by_hour, is_behind, stop_lanes
from dashboard.charts.style import Figure
from dashboard.components import chosen_shift
from dashboard.frame import Done, Screen, Tap, action, add_download, download_links, go
from dashboard.pages.shift import measured_cycle
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.account import PeriodAccount, WorkedShift
from solver.files import ExportTable
from solver.language import plural, shown, tr, tr_as


class KeyFigure(NamedTuple):
    label: str
    value: str
    remark: str
    attention: bool = False


def head(screen: Screen) -> Content:
    shift, whole = screen.once(chosen_shift.shift), screen.once(chosen_shift.whole_account)
    place = whole.shifts.index(shift)
    earlier, later = whole.shifts[:place], whole.shifts[place + 1 :]
    back = _address_of(screen, earlier[-1]) if earlier else None
    forward = _address_of(screen, later[0]) if len(later) > 1 else None  # the latest needs no address
    tools = [
        ui.button(ui.icon("chevron-left"), go.id(to={"shift": back}), enabled=bool(earlier), hint=tr("Earlier shift")),
        ui.button(ui.icon("chevron-right"), go.id(to={"shift": forward}), enabled=bool(later), hint=tr("Later shift")),
        ui.button(ui.icon("calendar3"), ask_shift.id(), hint=tr("Choose a shift")),
        screen.address.get("shift") and ui.button(tr("Now"), go.id(to={"shift": None, "before": None})),
    ]
    return ui.div("card-head", html.H2(chosen_shift.title(shift, whole.clock, screen.now)), ui.row(*tools))


def _address_of(screen: Screen, shift: WorkedShift) -> str:
    return screen.once(chosen_shift.whole_account).clock.at(shift.start).isoformat()


def key_figures(account: PeriodAccount) -> list[KeyFigure]:
    gap, whole, share = account.good - account.target_so_far, wording.whole, wording.share
    # Translators: how many units have been made over or under the target.
    standing = tr("{units} ahead", units=whole(gap)) if gap > 0 else tr("{units} behind", units=whole(-gap))
    estimated = tr("estimated") if account.estimated else ""
    made = wording.commas(estimated, standing if gap else tr("on target"))
    over = account.now >= account.until
    aim = tr("by the applied plan") if over else tr("of {units} in the shift", units=whole(account.target))
    stood = tr("stood {time}", time=wording.duration(account.stood_s)) if account.stood_s >= 1 else tr("no stop")
    pace = tr("cycle looks too long") if account.outran_its_cycle else estimated or tr("of the plan's pace")
    scrap = plural(account.scrapped, "{count} scrapped", "{count} scrapped") if account.scrap else tr("no scrap")
    return [
        KeyFigure(tr("Made"), whole(account.good), made, is_behind(account.good, account.target_so_far)),
        KeyFigure(tr("Target") if over else tr("Target so far"), whole(account.target_so_far), aim),
        KeyFigure(tr("OEE"), share(account.oee), estimated or tr("overall effectiveness")),
        KeyFigure(tr("Availability"), share(account.availability), stood),
        KeyFigure(tr("Performance"), share(account.performance), pace),
        KeyFigure(tr("Quality"), share(account.quality), scrap),
    ]


def figures(screen: Screen) -> Content:
    account = screen.once(chosen_shift.account)
    if not (account.spells or account.ahead or account.scrap):
        if account.now < screen.once(chosen_shift.shift).end and screen.situation.run is None:
            return ui.note(tr("No plan is running, so this shift has no target. Apply one on Dispatch."))
        return ui.note(tr("No order ran in this shift. Go to an earlier or a later one."))
    stats = (
        ui.stat(label, value, ui.status(remark, "warn" if attention else "calm"))
        for label, value, remark, attention in key_figures(account)
    )
    return [ui.div("shift-figures", *stats), measured_cycle.hint(screen)]


def chart_places(screen: Screen) -> Content:
    lanes = max(len(screen.situation.line.machines), len(screen.services.signals.links(screen.log.key)))
    return ui.div(
        "shift-charts",
        ui.chart("hours", tr("Made against target, by the hour"), css="hours"),
        ui.div("", ui.chart("stops", tr("Each machine's stops"), css="lanes"), style={"height": 36 * lanes + 36}),
        tabIndex=0,
    )


def hours(screen: Screen) -> Figure:
    account = screen.once(chosen_shift.account)
    return by_hour(account, list(_lanes(screen, account).values()))


def stops(screen: Screen) -> Figure:
    account = screen.once(chosen_shift.account)
    lanes = _lanes(screen, account)
    return stop_lanes(account, list(lanes.values()), list(_marks(account, lanes)))


def foot(screen: Screen) -> Content:
    said = tr("Bars are good units, and outlines their targets. A hatched hour is an estimate. ▼ is well behind.")
    return ui.div("card-head", ui.caption(said), ui.row(*download_links(screen, "hours")))


def stops_version(screen: Screen) -> Hashable:
    """Changes when a stop or a silence begins to show, or ends. In between, the page follows the minute."""
    links = screen.services.signals.links(screen.log.key)
    now = screen.services.signals.now() if links else 0
    return tuple(
        (stop.since, stop.kind)
        for link in links
        for stop in link.tracker.open_stops(now)
        if stop.until - stop.since >= link.short_s
    )


def _lanes(screen: Screen, account: PeriodAccount) -> dict[tuple[str, int], str]:
    """A label for each machine, or for each parallel one that has a source. A spare has one if it was in use."""
    line = screen.situation.line
    machines = [machine.id for machine in line.machines]
    machines += [machine for spell in account.spells for machine in spell.setup.machines]
    units = {(stop.machine, stop.unit) for stop in account.stops.between(account.since, account.until)}
    units |= {(link.key.machine, link.key.unit) for link in screen.services.signals.links(screen.log.key)}
    return {
        (machine, unit): f"{line.label(machine)} #{unit}" if unit else line.label(machine)
        for machine in dict.fromkeys(machines)
        for unit in sorted({unit for name, unit in units if name == machine} or {0})
    }


def _marks(account: PeriodAccount, lanes: dict[tuple[str, int], str]) -> Iterator[Mark]:
    worked = (spell for spell in (*account.spells, *account.ahead) if spell.worked_s)
    edges = [account.since, *(at for spell in worked for at in (spell.start, spell.start + spell.worked_s))]
    for since, until in list(pairwise([*edges, account.until]))[::2]:
        if until - since >= 60:
            yield from (Mark(lane, "pause", since, until) for lane in lanes.values())
    for stop in account.stops.between(account.since, account.until):
        if (stop.machine, stop.unit) in lanes:
            yield Mark(lanes[stop.machine, stop.unit], stop.kind, stop.since, stop.until)
    for outage in account.outages:
        since = account.clock.seconds(outage.since)
        until = min(account.now, account.clock.seconds(outage.until)) if outage.until else account.now
        own = [lane for (machine, _), lane in lanes.items() if machine == outage.machine]
        if len(own) == 1 or outage.last_report.down >= len(own):  # else the signals say which
            yield from (Mark(lane, "failure", since, until, shown(outage.reason)) for lane in own)


@action("viewer")
def ask_shift(tap: Tap) -> Dialog:
    day = fields.field(tr_as("date", "Day"), "day", tap.screen.once(chosen_shift.shift).day, kind="date")
    return Dialog(tr("Choose a shift"), [day], [ui.submit(tr("Show its first shift"), show_day.id())], None)


@action("viewer")
def show_day(tap: Tap) -> Done:
    day, screen = tap.form.day("day"), tap.screen
    if not 1971 < day.year <= screen.now.year or day > screen.now.date():
        raise tap.form.refuse("day", tr("has no shift that has begun. Choose today or an earlier day."))
    if not (shifts := [shift for shift in screen.once(chosen_shift.whole_account).shifts if shift.day == day]):
        raise tap.form.refuse(
            "day", tr("{day} has no shift on this line. Choose a day on which it worked.", day=wording.day(day))
        )
    return Done(address={"shift": _address_of(screen, shifts[0])})


def hours_table(screen: Screen) -> ExportTable:
    account = screen.once(chosen_shift.account)
    rows = [
        [
            *(f"{account.clock.at(at):%Y-%m-%d %H:%M}" for at in hour[:2]),
            hour.target,
            hour.made,
            basis,
            round(hour.cost, 2),
        ]
        for hour in account.hours()
        for basis in ["" if hour.made is None else tr("counted") if hour.counted else tr("estimated")]
    ]
    cost = wording.commas(tr("Cost"), screen.situation.line.currency)
    # Translators: "Basis" heads a column that says "counted" or "estimated".
    return ExportTable([tr("From"), tr("To"), tr("Target"), tr("Good units"), tr("Basis"), cost], rows)


add_download("hours", hours_table)
