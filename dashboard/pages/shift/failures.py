"""A shift's failures with their reasons, which can be given afterwards, and the line's list of reasons."""

from datetime import datetime

from dashboard.components import chosen_shift
from dashboard.components.line_edits import edit_line
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.account import Outage
from solver.domain import Name
from solver.language import as_stored, shown, stock, tr
from solver.limits import MAX_REASONS

_CHANGED = stock("Changed the reasons for a failure")


def card(screen: Screen) -> Content:
    rows = [
        [screen.situation.line.label(outage.machine), when(outage, screen), _reason_button(screen, outage)]
        for outage in screen.once(chosen_shift.account).outages
    ]
    edit = ui.button(tr("Edit the reasons"), ask_reasons.id(), enabled=screen.may("supervisor"))
    table = (
        ui.table([tr("Machine"), tr("Out of action"), tr("Reason")], rows)
        if rows
        else ui.caption(tr("None in this shift."))
    )
    return ui.card(tr("Failures"), table, tools=[edit])


def when(outage: Outage, screen: Screen) -> str:
    day = screen.once(chosen_shift.shift).day

    def time(at: datetime) -> str:
        return f"{at:%H:%M}" if at.date() == day else wording.moment(at)

    since = time(outage.since)
    return wording.span(since, time(outage.until)) if outage.until else tr("since {time}", time=since)


def _reason_button(screen: Screen, outage: Outage) -> Content:
    target = ask_reason.id(machine=outage.machine, since=outage.since)
    label = ui.span("clip", shown(outage.reason)) if outage.reason else ui.status(tr("Give a reason"), "warn")
    return ui.button(label, target, enabled=screen.may("operator"))


def _outage(screen: Screen, machine: str, since: datetime) -> Outage:
    for outage in screen.once(chosen_shift.account).outages:
        if (outage.machine, outage.since) == (machine, since):
            return outage
    raise Conflict(tr("This failure is no longer in the log."))


@action("operator")
def ask_reason(tap: Tap, machine: str, since: datetime) -> Dialog:
    line = tap.screen.situation.line
    reasons = {
        shown(reason): give_reason.id(machine=machine, since=since, reason=reason) for reason in line.failure_reasons
    }
    empty = ui.note(tr("This line has no reasons. A supervisor can add some with Edit the reasons."))
    return Dialog(
        tr("Why was {machine} out?", machine=line.label(machine)), [ui.presets(reasons) if reasons else empty]
    )


@action("operator")
def give_reason(tap: Tap, machine: str, since: datetime, reason: Name) -> Done:
    """Repeats the failure's last report, at its own time, with the reason."""
    outage = _outage(tap.screen, machine, since)
    instant = tap.screen.situation.workdays.instant
    if outage.until and instant(outage.last_report.at) >= outage.until:
        raise Conflict(tr("Give the reason on the page of the shift in which this failure was reported."))
    toast = f"{tap.screen.situation.line.label(machine)}: {shown(reason)}"
    return tap.record([outage.last_report.model_copy(update={"reason": reason})], toast=toast)


@action("operator")
def ask_reasons(tap: Tap) -> Dialog:
    text = "\n".join(map(shown, tap.screen.situation.line.failure_reasons))
    hint = tr("One a row, at most {most}. Earlier failures keep the reason that they were given.", most=MAX_REASONS)
    body = [fields.text_area(tr("Reasons"), "failure_reasons", text, hint)]
    return Dialog(tr("Reasons for a failure"), body, [ui.submit(tr("Save"), save_reasons.id())])


@action("supervisor")
def save_reasons(tap: Tap) -> Done:
    typed = tap.form.text("failure_reasons", needed=True).splitlines()
    reasons = list(dict.fromkeys(as_stored(text.strip()) for text in typed if text.strip()))
    return edit_line(tap, _CHANGED, {"failure_reasons": reasons})
