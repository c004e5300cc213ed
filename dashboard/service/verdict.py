"""Does the running plan still work? One headline and one sentence."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from dashboard.service.snapshot import Snapshot
from solver import Plan, wording
from solver.analysis import progress
from solver.plans.evaluate import stopped_by

State = Literal["stopped", "broken", "no_plan", "needs_overtime", "working", "complete", "empty"]


@dataclass(frozen=True)
class Verdict:
    state: State
    headline: str
    reason: str
    pace: str = ""

    @property
    def tone(self) -> Literal["bad", "warn", "calm"]:
        return (
            "bad"
            if self.state in ("stopped", "broken")
            else "calm"
            if self.state in ("working", "complete")
            else "warn"
        )


def verdict(snapshot: Snapshot, running: Plan | None, now: datetime | None = None) -> Verdict:
    situation, run = snapshot.situation, snapshot.situation.run
    if not situation.line.machines:
        return Verdict("empty", "This line has no machines yet", "Add them on the Line page.")
    if not situation.remaining:
        return Verdict("complete", "The order is complete", f"{situation.produced:,} units were made.")
    pace = _pace(snapshot)
    if running is None:
        why = stopped_by(situation, run.structure if run else ())
        if run is None and not why:
            return Verdict("no_plan", "No plan is running yet", "Apply a plan to start the order.", pace)
        return Verdict(
            "stopped", "The line is stopped", _sentence(why or "a state of its plan has left the table"), pace
        )
    if running.violations:
        return Verdict(
            "broken", "The running plan no longer works", _sentence(wording.listing(running.violations)), pace
        )
    if progress.lacks_booked_overtime(snapshot.timeline, running):
        reason = f"It is on time only with {wording.number(running.overtime_h)} h of overtime, more than was booked."
        return Verdict("needs_overtime", "The running plan needs more overtime", reason, pace)
    early = progress.working_days_early(situation, running.finish or situation.order.due)
    reason = f"It finishes {wording.day(running.finish, situation.today)}"
    reason += f", {wording.count(early, 'working day')} early." if early else ", on time."
    waits = any(assignment.mode == "wait" for assignment in running.structure)
    return Verdict("working", "Waiting for the repair still works" if waits else "The running plan works", reason, pace)


def _pace(snapshot: Snapshot) -> str:
    ahead = progress.units_ahead(snapshot.situation)
    if not ahead:
        return "On pace"
    return f"{wording.count(abs(ahead), 'unit')} {'ahead of' if ahead > 0 else 'behind'} an even pace"


def _sentence(text: str) -> str:
    """Only our own opening words get a capital: a machine's id keeps its spelling."""
    ours = text.startswith(("cycle time", "tool cost", "energy cost", "total cost", "the ", "a ", "it ", "power "))
    return (wording.capital(text) if ours else text) + "."
