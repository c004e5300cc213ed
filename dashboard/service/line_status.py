"""What is true on the shop floor at one moment."""

from dataclasses import replace
from datetime import datetime

from dashboard.service.checklist import Applied
from dashboard.service.snapshot import Snapshot
from solver import wording
from solver.language import marked, tr
from solver.plans import Setting, Situation, settings, wait_end
from solver.timeline import is_counted

_STALE_AFTER = 1.5  # working days without a count, so that one count a day is enough
_PAUSES = {
    "break": marked("Break"),
    "stop": marked("Planned stop"),
    "off": marked("Off shift"),
    "overtime": marked("Off shift"),
}
_ACTIVITIES = _PAUSES | {
    "running": marked("Running"),
    "setup": marked("Setting up"),
    "changeover": marked("Changeover"),
}


def shift_name(snapshot: Snapshot) -> str:
    """The present shift's name, or the kind of pause. Empty on a calendar without shifts."""
    workdays, now = snapshot.situation.workdays, snapshot.situation.now
    if (status := workdays.status(now)) == "overtime" and snapshot.timeline.activity() == "running":
        return tr("Overtime")
    shift = None if workdays.whole_days else workdays.shift_at(now)
    return tr(_PAUSES.get(status, "")) or (wording.shift(shift.name) if shift else "")


def activity_text(snapshot: Snapshot) -> str:
    """What each machine at work is doing, as far as the log knows."""
    situation, activity = snapshot.situation, snapshot.timeline.activity()
    if until := waiting_until(situation):
        return tr("Waiting until {time}", time=wording.clock_time(until, situation.now))
    # Translators: a machine stands still.
    return tr(_ACTIVITIES[activity]) if activity in _ACTIVITIES else tr("Standing")


def waiting_until(situation: Situation) -> datetime | None:
    """When the repairs that the running plan waits for should be done. None if it waits for none, or they are late."""
    clock, end = situation.workdays.clock, wait_end(situation, situation.run.structure if situation.run else ())
    return clock.at(end) if situation.remaining and end > clock.seconds(situation.now) else None


def count_is_stale(snapshot: Snapshot) -> bool:
    situation, last = snapshot.situation, snapshot.timeline.ledger.last_count
    if is_counted(snapshot.timeline) or not situation.produced:
        return False
    worked_s = situation.workdays.regular_seconds(last.at if last else situation.start_at, situation.now)
    return bool(worked_s > _STALE_AFTER * situation.workdays.longest_day_h * 3600)


def applied_plan(snapshot: Snapshot) -> Applied | None:
    """The log's last plan, if that is the one which this snapshot runs."""
    last, run = snapshot.log.applied, snapshot.situation.run
    tried = any(event.type == "plan" for event in snapshot.trial)
    return last if last and run and last.at <= snapshot.situation.now and not tried else None


def floor_settings(snapshot: Snapshot) -> dict[str, Setting]:
    """How the machines are set, by operation. During a failure they stay as the applied plan has them."""
    situation, run = snapshot.situation, snapshot.situation.run
    if run is None:
        return {}
    for name in [name for name, condition in situation.conditions.items() if condition.failed]:
        situation = situation.with_condition(name, failed=False, down=0)
    return settings(situation, replace(run, structure=tuple(cover for cover in run.structure if cover.mode != "wait")))
