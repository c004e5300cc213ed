"""Someone has counted the good units: of this shift, or of the whole order."""

from datetime import datetime

from dash import html

from dashboard.components.aside import Prompt
from dashboard.components.reports.common import annotated, submit, when_and_note
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import Snapshot
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.domain import NOW, Count
from solver.language import plural, stock, tr
from solver.timeline import count_warnings, is_counted, made_this_shift, shift_to_count

_SHIFTS_START = stock("The estimate when the shift began")


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    screen = tap.screen
    total, this_shift = screen.situation.produced, made_this_shift(screen.snapshot.timeline)
    hint = tr(
        "Estimated: {order} of the order, {shift} this shift.",
        order=wording.whole(total),
        shift=wording.whole(this_shift),
    )
    scopes = {"order": tr("The whole order"), "shift": tr("This shift")}
    tried = screen.services.signals.test_pieces(screen.log)
    body = [
        # Translators: the label of a choice between "The whole order" and "This shift".
        fields.choices(tr("Count of"), "of", scopes, "shift" if screen.address.page == "shift" else "order"),
        fields.field(tr("Good units"), "produced", hint=hint, keyed=True),
        ui.caption(
            plural(
                tried,
                "{count} test piece of the changeover is not in the estimate.",
                "{count} test pieces of the changeover are not in the estimate.",
            )
        )
        if tried
        else None,
        fields.keypad("produced"),
        when_and_note(screen),
    ]
    return Dialog(tr("Enter the count"), body, [submit(screen, tr("Record the count"), count.id())], None)


@action("operator", in_trial=True)
def count(tap: Tap) -> Done | Dialog:
    screen, typed = tap.screen, tap.form.count("produced")
    event = annotated(tap, Count(type="count", at=NOW, produced=typed))
    at = event.at if isinstance(event.at, datetime) else None
    then = Snapshot(screen.log, min(at, screen.now)) if at else screen.snapshot
    with_shift, of_shift = (
        then.situation.produced - made_this_shift(then.timeline) + typed,
        tap.form.text("of") == "shift",
    )
    total = with_shift if of_shift else typed
    if screen.in_trial or then.timeline.is_plausible(total):
        counted = Count(type="count", at=event.at, note=event.note, produced=total)
        return tap.record([*_shifts_start(screen, at), counted] if of_shift else [counted])
    yes = confirm.id(produced=total, at=at, note=event.note, of_shift=of_shift)
    buttons = [ui.button(tr("Yes, {units} in all", units=wording.whole(total)), yes, look="danger")]
    if total != with_shift and then.timeline.is_plausible(with_shift):
        meant = confirm.id(produced=with_shift, at=at, note=event.note, of_shift=True)
        buttons.append(ui.button(tr("{units} is this shift's", units=wording.whole(typed)), meant))
    said = tr(
        "That makes {units} for the whole order, and the estimate is {estimate}.",
        units=wording.whole(total),
        estimate=wording.whole(then.situation.produced),
    )
    return Dialog(tr("Is this count right?"), [html.P(said)], [*buttons, ui.submit(tr("Count again"), ask.id())])


@action("operator")
def confirm(tap: Tap, produced: int, at: datetime | None = None, note: str = "", of_shift: bool = False) -> Done:
    counted = Count(type="count", at=at or NOW, note=note, produced=produced, confirmed=True)
    return tap.record([*_shifts_start(tap.screen, at), counted] if of_shift else [counted])


def _shifts_start(screen: Screen, at: datetime | None) -> list[Count]:
    """The estimate at the shift's start as a count, if there is none: else earlier shifts would share this one's."""
    timeline = Snapshot(screen.log, min(at or screen.now, screen.now)).timeline
    ledger, shift = timeline.ledger, shift_to_count(timeline)
    if screen.in_trial or not shift or ledger.since >= shift.start:
        return []
    if not any(spell.start < shift.start for spell in ledger.uncounted):
        return []
    start = timeline.situation.workdays.clock.at(shift.start)
    produced = Snapshot(screen.log, start).situation.produced
    return [Count(type="count", at=start, produced=produced, note=_SHIFTS_START)]


def _confirm_button(screen: Screen, label: str, total: int) -> Content:
    return ui.button(label, confirm.id(produced=total), enabled=screen.may("operator"))


def doubtful_count(screen: Screen) -> Prompt | None:
    timeline = screen.snapshot.timeline
    if not count_warnings(timeline) or (last := timeline.ledger.last_count) is None:
        return None
    again = ui.button(tr("No, count again"), ask.id(), enabled=screen.may("operator"))
    text = tr(
        "A count of {units} came in when the estimate was {estimate}. Is it right?",
        units=wording.whole(last.produced),
        estimate=wording.whole(last.estimate),
    )
    return Prompt(text, [_confirm_button(screen, tr("Yes, it is right"), screen.situation.produced), again])


def uncounted_finish(screen: Screen) -> Prompt | None:
    quantity = screen.situation.order.quantity
    if screen.situation.remaining or is_counted(screen.snapshot.timeline):
        return None
    other = ui.button(tr("No, enter the count"), ask.id(), enabled=screen.may("operator"))
    text = plural(
        quantity,
        "By the estimate, the {count} unit is made. Is it?",
        "By the estimate, all {count} units are made. Are they?",
    )
    return Prompt(text, [_confirm_button(screen, tr("Yes, all made"), quantity), other])
