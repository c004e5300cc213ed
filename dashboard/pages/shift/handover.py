"""One page to print for any shift: what was made, what was lost and why, what is open, and what to set."""

from collections.abc import Iterator

from flask import Blueprint, render_template, request

from dashboard.components import chosen_shift, handover_note, signals
from dashboard.frame import Screen
from dashboard.pages.shift import board
from dashboard.service import Note, Snapshot, floor_settings
from solver import wording
from solver.account import Loss, WorkedShift
from solver.language import plural, shown, tr
from solver.plans import Situation, running_plan, structure_text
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
        more = len(still_open) - _MOST_OPEN + 1
        still_open[_MOST_OPEN - 1 :] = [
            plural(more, "{count} more: see Dispatch and History.", "{count} more: see Dispatch and History.")
        ]
    return render_template(
        "handover.html",
        name=shown(screen.log.name),
        label=at_end.situation.line.label,
        labels=at_end.situation.line.labels,
        title=chosen_shift.title(shift, account.clock, screen.now),
        as_of=wording.moment(at_end.now),
        figures=board.key_figures(account),
        hours=[(f"{account.clock.at(hour.start):%H:%M}", hour) for hour in account.hours()],
        losses=_largest(account.losses),
        still_open=still_open,
        notes=[(handover_note.heading(screen, note), note.text) for note in _notes(screen, shift)],
        settings=list(floor_settings(at_end).values()),
        unset={change.operation: change.old for change in applied.pending} if applied else {},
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
    reasons = plural(len(rest), "{count} other reason", "{count} other reasons")
    others = Loss(reasons, (), sum(x.seconds for x in rest), sum(x.units for x in rest))
    return [*losses[: _MOST_LOSSES - 1], others]


def _open_points(snapshot: Snapshot) -> Iterator[str]:
    yield from _about_the_order(snapshot.situation)
    yield from _about_the_machines(snapshot.situation)


def _about_the_order(situation: Situation) -> Iterator[str]:
    order = situation.order
    name = order.name or order.id
    if not situation.remaining:
        yield tr("Order {name} is complete.", name=name) if name else tr("The order is complete.")
        return
    plan = running_plan(situation)
    yield wording.sentences(
        (tr("Order {name}", name=name) if name else tr("The order")) + ":",
        tr(
            "{left} of {quantity} to go, due {due}.",
            left=wording.whole(situation.remaining),
            quantity=wording.whole(order.quantity),
            due=wording.moment(order.due),
        ),
        plan and plan.finish_at and tr("The plan finishes {finish}.", finish=finish_text(situation, plan)),
    )
    if plan is None:
        yield tr("The line stands: no plan can run. Choose one on Dispatch.")
        return
    if overtime := overtime_text(situation, plan):
        yield tr("Overtime: {times}.", times=overtime)
    if plan.violations:
        yield tr("The plan no longer works: {problems}.", problems=wording.listing(plan.violations))
    if plan.structure:
        yield tr("Cover: {cover}.", cover=structure_text(plan.structure, situation.line))


def _about_the_machines(situation: Situation) -> Iterator[str]:
    for key, condition in situation.conditions.items():
        machine, total = situation.line.label(key), situation.line.by_id[key].count
        if condition.failed or condition.down:
            what = (
                tr("{machine} is out", machine=machine)
                if condition.failed
                else plural(
                    condition.down,
                    "{machine}: {count} of {total} is out",
                    "{machine}: {count} of {total} are out",
                    machine=machine,
                    total=total,
                )
            )
            back = condition.until and tr("expected back {when}", when=wording.moment(condition.until))
            yield (
                wording.commas(wording.remarked(what, shown(condition.reason)), back or tr("repair time not known"))
                + "."
            )
        if condition.slowdown:
            yield (
                tr("{machine} runs {percent} % slower", machine=machine, percent=wording.number(condition.slowdown))
                + "."
            )
        if condition.wear:
            yield (
                tr("{machine}'s tools last {percent} % less", machine=machine, percent=wording.number(condition.wear))
                + "."
            )
