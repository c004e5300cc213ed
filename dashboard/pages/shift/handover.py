"""One page to print for any shift: what was made, what was lost and why, what is open, and what to set."""

from collections.abc import Iterator

from flask import Blueprint, render_template, request

from dashboard.components import chosen_shift, handover_note, signals
from dashboard.frame import Screen
from dashboard.pages.shift import board
from dashboard.service import Note, Snapshot, floor_settings
from solver import wording
from solver.account import Loss, WorkedShift
from solver.plans import running_plan, structure_text
from solver.timeline import finish_text, overtime_text

_MOST_LOSSES, _MOST_OPEN = 6, 8

handover = Blueprint("handover", __name__)


@handover.get("/handover/<line>")
def sheet(line: str) -> str:
    screen = Screen.of_request({"page": "shift", "line": line, "shift": request.args.get("shift", "")})
    shift, account = screen.once(chosen_shift.shift), screen.once(chosen_shift.account)
    latest = shift == screen.once(chosen_shift.whole_account).shifts[-1]
    at_end = Snapshot(screen.log, screen.now if latest else account.clock.at(account.until))
    applied = screen.log.applied if latest else None
    still_open = [*_open_points(at_end), *(signals.open_points(screen) if latest else ())]
    if len(still_open) > _MOST_OPEN:
        still_open[_MOST_OPEN - 1 :] = [f"{len(still_open) - _MOST_OPEN + 1} more: see Dispatch and History."]
    return render_template(
        "handover.html",
        name=screen.log.name,
        title=chosen_shift.title(shift, account.clock, screen.now),
        as_of=wording.moment(at_end.now),
        figures=board.key_figures(account),
        hours=[(f"{account.clock.at(hour.start):%H:%M}", hour) for hour in account.hours()],
        losses=_largest(account.losses),
        still_open=still_open,
        notes=[(handover_note.heading(screen, note), note.text) for note in _notes(screen, shift)],
        settings=list(floor_settings(at_end).values()),
        unset={change.operation: change.old for change in applied.pending} if applied else {},
        duration=wording.duration,
        wording=wording,
    )


def _notes(screen: Screen, shift: WorkedShift) -> list[Note]:
    """Those written from this shift's start until the next one's."""
    whole = screen.once(chosen_shift.whole_account)
    return [
        note for note in screen.log.notes if (whole.shift_at(whole.clock.seconds(note.at)) or whole.shifts[0]) == shift
    ]


def _largest(losses: list[Loss]) -> list[Loss]:
    if len(losses) <= _MOST_LOSSES:
        return losses
    rest = losses[_MOST_LOSSES - 1 :]
    others = Loss(f"{len(rest)} other reasons", (), sum(x.seconds for x in rest), sum(x.units for x in rest))
    return [*losses[: _MOST_LOSSES - 1], others]


def _open_points(snapshot: Snapshot) -> Iterator[str]:
    situation = snapshot.situation
    order, plan = situation.order, running_plan(situation) if situation.remaining else None
    name = f"Order {order.name or order.id}" if order.name or order.id else "The order"
    if not situation.remaining:
        yield f"{name} is complete."
    else:
        yield wording.sentences(
            f"{name}: {situation.remaining:,} of {order.quantity:,} to go, due {wording.moment(order.due)}.",
            plan and plan.finish_at and f"The plan finishes {finish_text(situation, plan)}.",
        )
        if plan and (overtime := overtime_text(situation, plan)):
            yield f"Overtime: {overtime}."
        if plan is None:
            yield "The line stands: no plan can run. Choose one on Dispatch."
        elif plan.violations:
            yield f"The plan no longer works: {wording.listing(plan.violations)}."
        if plan and plan.structure:
            yield f"Cover: {structure_text(plan.structure, situation.line)}."
    for machine, condition in situation.conditions.items():
        if condition.failed or condition.down:
            count = situation.line.by_id[machine].count
            what = f"{machine} is out" if condition.failed else f"{machine}: {condition.down} of {count} are out"
            back = f"expected back {wording.moment(condition.until)}" if condition.until else "repair time not known"
            yield f"{wording.remarked(what, condition.reason)}, {back}."
        if condition.slowdown:
            yield f"{machine} runs {wording.number(condition.slowdown)} % slower."
        if condition.wear:
            yield f"{machine}'s tools last {wording.number(condition.wear)} % less."
