"""Scrap, entered at once or afterwards. It comes off the count, and is made again."""

from datetime import datetime, timedelta

from dash import html

from dashboard.components import chosen_shift
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import Snapshot
from dashboard.widgets import Dialog, fields, ui
from solver import wording
from solver.domain import NOW, Scrap
from solver.language import plural, tr, tr_as


@action("operator")
def ask(tap: Tap) -> Dialog:
    screen, line = tap.screen, tap.screen.situation.line
    machines = {"": tr("Not known")} | {machine.id: line.label(machine.id) for machine in line.machines}
    details = [
        fields.select(tr("Machine"), "machine", machines),
        fields.field(tr("Reason"), "reason", kind="text", hint=tr("Such as: bore too small")),
        # Translators: the day on which the scrapped units were made.
        *fields.instant(tr("Made on"), tr_as("time of day", "At"), "made", _usual_time(screen)),
    ]
    body = [
        html.P(
            tr("These units come off the count and are made again. Leave out any that a count has left out already.")
        ),
        fields.field(tr("Units"), "units", keyed=True),
        fields.keypad("units"),
        fields.group(*details),
    ]
    return Dialog(tr("Enter scrap"), body, [ui.submit(tr_as("verb", "Record"), record.id())])


@action("operator")
def record(tap: Tap) -> Done:
    """Records scrap now, so that no earlier count overrides it. Only scrap of an earlier order is dated back."""
    form, screen = tap.form, tap.screen
    units, made_at = form.count("units"), screen.log.instant(form.instant("made"))
    machine, reason = form.text("machine") or None, form.text("reason")
    event = Scrap(type="scrap", at=NOW, units=units, machine=machine, reason=reason, made_at=made_at)
    if made_at > screen.now:
        raise form.refuse(
            "made_day", tr("lies in the future; on this line it is {now}.", now=wording.moment(screen.now))
        )
    at = _end_of_order(screen, made_at)
    if units > (produced := Snapshot(screen.log, at).situation.produced):
        raise form.refuse(
            "units", tr("is more than the {made} that the order has made. Give fewer.", made=wording.whole(produced))
        )
    said = (
        plural(units, "{count} unit scrapped, to be made again", "{count} units scrapped, to be made again")
        if at == screen.now
        else plural(units, "{count} unit scrapped", "{count} units scrapped")
    )
    return tap.record([event.dated(at)], said)


def _usual_time(screen: Screen) -> datetime:
    """Now, or the last minute of a shift that is over."""
    account = screen.once(chosen_shift.account)
    return min(screen.now, account.clock.at(account.until - 60)) if account.now >= account.until else screen.now


def _end_of_order(screen: Screen, when: datetime) -> datetime:
    """The last second of the order that ran then, or now."""
    changes = (at for at, _, event in screen.log.reaching(when).standing if event.type in ("next_order", "switch"))
    return next((at - timedelta(seconds=1) for at in changes if at.replace(second=0) > when), screen.now)
