"""How the line stands: one headline, one sentence, and a tone that means priority."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from dashboard.service import line_status
from dashboard.service.snapshot import Snapshot
from solver import Plan, wording
from solver.analysis import has_poor_chance
from solver.language import plural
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
        return Verdict("empty", "warn", "This line has no machines yet", "Add them in Set-up.")
    if not situation.remaining:
        said = _finished(snapshot)
    elif running is None:
        said = _not_running(snapshot, now or situation.now)
    else:
        said = _at_risk(snapshot, running) or _needs_attention(snapshot, running) or _as_planned(snapshot, running)
    stands = said.state == "stopped" or line_status.waiting_until(situation)
    if not stands and (doubts := count_warnings(snapshot.timeline)):
        return replace(said, tone="warn", headline="The last count looks wrong", reason=doubts[0])
    return said


def _finished(snapshot: Snapshot) -> Verdict:
    if is_counted(snapshot.timeline):
        return Verdict("complete", "calm", "The order is complete", f"{snapshot.situation.produced:,} units were made.")
    return Verdict(
        "complete", "warn", "The order should be done by now", "That is an estimate. Count it, or confirm it."
    )


def _not_running(snapshot: Snapshot, now: datetime) -> Verdict:
    situation, run = snapshot.situation, snapshot.situation.run
    why = stopped_by(situation, run.structure if run else ())
    if run is None and not why:
        return Verdict("no_plan", "warn", "No plan is running yet", "Apply a plan to start the order.")
    if not (failed := situation.failed):
        reason = _sentence(situation, why or "a state of its plan has left the table")
        return Verdict("stopped", "bad", "The line is stopped", f"{reason} Apply a new plan.")
    since = [outage.since for outage in snapshot.timeline.history.lasting if outage.machine in failed]
    covered = bool(run and run.structure and any(cover.mode != "wait" for cover in run.structure))
    lasting = wording.lasting((now - (max if covered else min)(since)).total_seconds()) if since else ""
    names = wording.listing(failed) if len(failed) <= 3 else wording.count(len(failed), "machine")
    cause = plural(len(failed), "{names} has failed", "{names} have failed", names=names)
    headline = f"Stopped for {lasting}: {cause}" if lasting else f"Stopped: {cause}"
    return Verdict("stopped", "bad", headline, f"{_repair_outlook(situation)} Choose how to go on.")


def _repair_outlook(situation: Situation) -> str:
    untils = {name: until for name in situation.failed if (until := situation.condition(name).until)}
    if unknown := [name for name in situation.failed if name not in untils]:
        return f"No repair time is known for {wording.listing(unknown)}." if untils else "No repair time is known."
    if min(untils.values()) <= situation.now:
        return "The repair is overdue."
    return f"Repair expected {wording.moment(max(untils.values()))}."


def _at_risk(snapshot: Snapshot, running: Plan) -> Verdict | None:
    situation = snapshot.situation
    broken = _sentence(situation, wording.listing(running.violations)) if running.violations else ""
    lacking = _lacking_overtime(situation, running)
    if until := line_status.waiting_until(situation):
        headline = f"Waiting until {wording.clock_time(until, situation.now)} for {wording.listing(situation.failed)}"
        if lacking:
            return Verdict("needs_overtime", "bad", headline, lacking)
        return Verdict("broken" if broken else "working", "bad", headline, broken or _outlook(situation, running))
    if lacking:
        late = situation.workdays.whole_days or is_late(situation, running)
        headline = "The order will be late without more overtime" if late else "The order needs more overtime"
        return Verdict("needs_overtime", "bad" if late else "warn", headline, lacking)
    finish = finish_text(situation, running)
    if is_late(situation, running):  # which breaks no rule if the accepted order book has it so
        return Verdict(
            "broken" if broken else "working", "bad", "The order will be late", broken or f"It finishes {finish}."
        )
    if situation.need_by and running.finish_at and running.finish_at > situation.deadline:
        reason = f"It finishes {finish}, and the order book needs it by {wording.moment(situation.deadline)}."
        return Verdict("broken", "warn", "The order will hold up the next ones", reason)
    return Verdict("broken", "warn", "The running plan no longer works", broken) if broken else None


def _lacking_overtime(situation: Situation, running: Plan) -> str:
    if not lacks_booked_overtime(situation, running) or (rebooked := carried_on(situation)) is None:
        return ""
    hours = wording.number(overtime_hours(rebooked), 2)
    return wording.sentences(
        not situation.workdays.whole_days and f"As booked, it finishes {finish_text(situation, running)}.",
        f"It is on time only with {hours} h of overtime, more than was booked.",
    )


def _needs_attention(snapshot: Snapshot, running: Plan) -> Verdict | None:
    situation, applied = snapshot.situation, line_status.applied_plan(snapshot)
    outlook = _outlook(situation, running)
    if applied and (waiting := {change.by for change in applied.pending}):
        headlines = "Set {count} machine to the new plan", "Set {count} machines to the new plan"
        if len(applied.pending) < len(applied.changes):
            headlines = "Set {count} more machine to the new plan", "Set {count} more machines to the new plan"
        who = f"Applied {wording.clock_time(applied.at, situation.now)} by {applied.who}."
        return Verdict("working", "warn", plural(len(waiting), *headlines), f"{who} {outlook}")
    if running.on_time_chance is not None and has_poor_chance(running):
        chance = wording.percent(running.on_time_chance)
        headline = (
            f"Only a {chance} chance of keeping the order book's time"
            if situation.need_by
            else f"Only a {chance} chance of being on time"
        )
        likely, unbroken = finish_text(situation, running), finish_text(situation, running, likely=False)
        finish = (
            f"It finishes {likely}."
            if likely == unbroken
            else f"It finishes {likely}, or {unbroken} if nothing breaks."
        )
        return Verdict("working", "warn", headline, wording.sentences(finish, _overtime(situation, running)))
    if line_status.count_is_stale(snapshot):
        last = snapshot.timeline.ledger.last_count
        headline = f"No count since {wording.moment(last.at)}" if last else "This order has not been counted yet"
        return Verdict("working", "warn", headline, f"By the estimate, it finishes {finish_text(situation, running)}.")
    return None


def _as_planned(snapshot: Snapshot, running: Plan) -> Verdict:
    situation, activity = snapshot.situation, snapshot.timeline.activity()
    headline = line_status.activity_text(snapshot)
    if activity == "running":
        headline = "Running as planned"
    elif activity == "not_started":
        headline = f"The order starts {wording.moment(situation.start_at)}"
    elif activity in ("break", "stop", "off") and (back := situation.workdays.next_working(situation.now)):
        headline = f"{headline} until {wording.clock_time(back, situation.now)}"
    return Verdict("working", "warn" if activity == "setup" else "calm", headline, _outlook(situation, running))


def _outlook(situation: Situation, running: Plan) -> str:
    early = working_days_early(situation, likely_day(situation, running) or situation.due_day)
    finish, days = finish_text(situation, running), wording.count(early, "working day")
    return wording.sentences(
        f"It finishes {finish}, {days} early." if early > 0 else f"It finishes {finish}, on time.",
        running.on_time_chance is not None and f"Chance to be on time: {wording.percent(running.on_time_chance)}.",
        _overtime(situation, running),
    )


def _overtime(situation: Situation, running: Plan) -> str:
    text = overtime_text(situation, running, most=1)
    return f"Overtime {text}." if text else ""


def _sentence(situation: Situation, clause: str) -> str:
    return wording.capital(clause, situation.line.by_id) + "."
