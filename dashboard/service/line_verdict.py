"""How the line stands: one headline, one sentence, and a tone that means priority."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from dashboard.service import line_status
from dashboard.service.snapshot import Snapshot
from solver import Plan, wording
from solver.analysis import has_poor_chance
from solver.language import marked, plural, shown, tr
from solver.plans import Situation, carried_on, likely_day, overtime_hours, stopped_by
from solver.timeline import (
    count_warnings,
    finish_text,
    is_counted,
    is_late,
    lacks_booked_overtime,
    overtime_text,
    working_days_early,
)

VerdictState = Literal["stopped", "broken", "no_plan", "needs_overtime", "working", "complete", "empty"]
_PAUSES = {
    "break": marked("Break until {time}"),
    "stop": marked("Planned stop until {time}"),
    "off": marked("Off shift until {time}"),
}


@dataclass(frozen=True)
class Verdict:
    """How the line stands. The tone is bad if it stands or will be late, and warn if it needs a person."""

    state: VerdictState
    tone: Literal["bad", "warn", "calm"]
    headline: str
    reason: str


def verdict(snapshot: Snapshot, running: Plan | None, now: datetime | None = None) -> Verdict:
    """`now` is the clock to the minute, which a live snapshot follows less closely."""
    situation = snapshot.situation
    if not situation.line.machines:
        return Verdict("empty", "warn", tr("This line has no machines yet"), tr("Add them in Set-up."))
    if not situation.remaining:
        said = _finished(snapshot)
    elif running is None:
        said = _not_running(snapshot, now or situation.now)
    else:
        said = _at_risk(snapshot, running) or _needs_attention(snapshot, running) or _as_planned(snapshot, running)
    stands = said.state == "stopped" or line_status.waiting_until(situation)
    if not stands and (doubts := count_warnings(snapshot.timeline)):
        return replace(said, tone="warn", headline=tr("The last count looks wrong"), reason=doubts[0])
    return said


def _finished(snapshot: Snapshot) -> Verdict:
    if is_counted(snapshot.timeline):
        made = plural(snapshot.situation.produced, "{count} unit was made.", "{count} units were made.")
        return Verdict("complete", "calm", tr("The order is complete"), made)
    return Verdict(
        "complete", "warn", tr("The order should be done by now"), tr("That is an estimate. Count it, or confirm it.")
    )


def _not_running(snapshot: Snapshot, now: datetime) -> Verdict:
    situation, run = snapshot.situation, snapshot.situation.run
    why = stopped_by(situation, run.structure if run else ())
    if run is None and not why:
        return Verdict("no_plan", "warn", tr("No plan is running yet"), tr("Apply a plan to start the order."))
    if not (failed := situation.failed):
        reason = _sentence(situation, why or tr("a setting of its plan is no longer in the table"))
        return Verdict("stopped", "bad", tr("The line is stopped"), wording.sentences(reason, tr("Apply a new plan.")))
    since = [outage.since for outage in snapshot.timeline.history.lasting if outage.machine in failed]
    covered = bool(run and run.structure and any(cover.mode != "wait" for cover in run.structure))
    lasting = wording.lasting((now - (max if covered else min)(since)).total_seconds()) if since else ""
    cause = (
        plural(len(failed), "{names} has failed", "{names} have failed", names=situation.line.labels(failed))
        if len(failed) <= 3
        else plural(len(failed), "{count} machine has failed", "{count} machines have failed")
    )
    headline = (
        tr("Stopped for {time}: {cause}", time=lasting, cause=cause) if lasting else tr("Stopped: {cause}", cause=cause)
    )
    return Verdict(
        "stopped", "bad", headline, wording.sentences(_repair_outlook(situation), tr("Choose how to go on."))
    )


def _repair_outlook(situation: Situation) -> str:
    untils = {name: until for name in situation.failed if (until := situation.condition(name).until)}
    if unknown := [name for name in situation.failed if name not in untils]:
        return (
            tr("No repair time is known for {machines}.", machines=situation.line.labels(unknown))
            if untils
            else tr("No repair time is known.")
        )
    if min(untils.values()) <= situation.now:
        return tr("The repair is overdue.")
    return tr("Repair expected {when}.", when=wording.moment(max(untils.values())))


def _at_risk(snapshot: Snapshot, running: Plan) -> Verdict | None:
    situation = snapshot.situation
    broken = _sentence(situation, wording.listing(running.violations)) if running.violations else ""
    lacking = _lacking_overtime(situation, running)
    if until := line_status.waiting_until(situation):
        headline = tr(
            "Waiting until {time} for {machines}",
            time=wording.clock_time(until, situation.now),
            machines=situation.line.labels(cover.machine for cover in running.structure if cover.mode == "wait"),
        )
        if lacking:
            return Verdict("needs_overtime", "bad", headline, lacking)
        return Verdict("broken" if broken else "working", "bad", headline, broken or _outlook(situation, running))
    if lacking:
        late = situation.workdays.whole_days or is_late(situation, running)
        headline = tr("The order will be late without more overtime") if late else tr("The order needs more overtime")
        return Verdict("needs_overtime", "bad" if late else "warn", headline, lacking)
    finish = finish_text(situation, running)
    if is_late(situation, running):  # which breaks no rule if the accepted order book has it so
        return Verdict(
            "broken" if broken else "working",
            "bad",
            tr("The order will be late"),
            broken or tr("It finishes {when}.", when=finish),
        )
    if situation.need_by and running.finish_at and running.finish_at > situation.deadline:
        reason = tr(
            "It finishes {when}, and the order book needs it by {deadline}.",
            when=finish,
            deadline=wording.moment(situation.deadline),
        )
        return Verdict("broken", "warn", tr("The order will hold up the next ones"), reason)
    return Verdict("broken", "warn", tr("The running plan no longer works"), broken) if broken else None


def _lacking_overtime(situation: Situation, running: Plan) -> str:
    if not lacks_booked_overtime(situation, running) or (rebooked := carried_on(situation)) is None:
        return ""
    hours = wording.number(overtime_hours(rebooked), 2)
    return wording.sentences(
        not situation.workdays.whole_days
        and tr("As booked, it finishes {when}.", when=finish_text(situation, running)),
        tr("It is on time only with {hours} h of overtime, more than was booked.", hours=hours),
    )


def _needs_attention(snapshot: Snapshot, running: Plan) -> Verdict | None:
    situation, applied = snapshot.situation, line_status.applied_plan(snapshot)
    outlook = _outlook(situation, running)
    if applied and (waiting := {change.by for change in applied.pending}):
        headline = plural(len(waiting), "Set {count} machine to the new plan", "Set {count} machines to the new plan")
        if len(applied.pending) < len(applied.changes):
            headline = plural(
                len(waiting), "Set {count} more machine to the new plan", "Set {count} more machines to the new plan"
            )
        who = tr("Applied {when} by {who}.", when=wording.clock_time(applied.at, situation.now), who=shown(applied.who))
        return Verdict("working", "warn", headline, wording.sentences(who, outlook))
    if running.on_time_chance is not None and has_poor_chance(running):
        chance = wording.percent(running.on_time_chance)
        headline = (
            tr("Only a {chance} chance of keeping the order book's time", chance=chance)
            if situation.need_by
            else tr("Only a {chance} chance of being on time", chance=chance)
        )
        likely, unbroken = finish_text(situation, running), finish_text(situation, running, likely=False)
        finish = (
            tr("It finishes {when}.", when=likely)
            if likely == unbroken
            else tr("It finishes {when}, or {sooner} if nothing breaks.", when=likely, sooner=unbroken)
        )
        return Verdict("working", "warn", headline, wording.sentences(finish, _overtime(situation, running)))
    if line_status.count_is_stale(snapshot):
        last = snapshot.timeline.ledger.last_count
        headline = (
            tr("No count since {when}", when=wording.moment(last.at))
            if last
            else tr("This order has not been counted yet")
        )
        return Verdict(
            "working",
            "warn",
            headline,
            tr("By the estimate, it finishes {when}.", when=finish_text(situation, running)),
        )
    return None


def _as_planned(snapshot: Snapshot, running: Plan) -> Verdict:
    situation, activity = snapshot.situation, snapshot.timeline.activity()
    headline = line_status.activity_text(snapshot)
    if activity == "running":
        headline = tr("Running as planned")
    elif activity == "not_started":
        headline = tr("The order starts {when}", when=wording.moment(situation.start_at))
    elif activity in _PAUSES and (back := situation.workdays.next_working(situation.now)):
        headline = tr(_PAUSES[activity], time=wording.clock_time(back, situation.now))
    return Verdict("working", "warn" if activity == "setup" else "calm", headline, _outlook(situation, running))


def _outlook(situation: Situation, running: Plan) -> str:
    early = working_days_early(situation, likely_day(situation, running) or situation.due_day)
    finish, chance = finish_text(situation, running), running.on_time_chance
    return wording.sentences(
        # Translators: "It" is the order, here and in the other sentences on when it finishes.
        plural(
            early,
            "It finishes {when}, {count} working day early.",
            "It finishes {when}, {count} working days early.",
            when=finish,
        )
        if early > 0
        else tr("It finishes {when}, on time.", when=finish),
        chance is not None and tr("Chance to be on time: {chance}.", chance=wording.percent(chance)),
        _overtime(situation, running),
    )


def _overtime(situation: Situation, running: Plan) -> str:
    text = overtime_text(situation, running, most=1)
    # Translators: as in "Overtime today until 23:30."
    return tr("Overtime {times}.", times=text) if text else ""


def _sentence(situation: Situation, clause: str) -> str:
    return wording.capital(clause, map(situation.line.label, situation.line.by_id)) + "."
