"""Log entries in words, and what each did to the running plan."""

from datetime import date, datetime
from typing import Any

from dashboard.service.checklist import changes_between
from dashboard.service.line_log import LineLog
from dashboard.service.snapshot import Snapshot
from dashboard.storage.entries import Entry
from solver import wording
from solver.domain.case import Case, as_json
from solver.domain.parsing import parse_event
from solver.plans.evaluate import running_plan
from solver.plans.situation import Situation
from solver.report import event_text
from solver.timeline.timeline import Timeline, in_time_order

_MOST_WITH_EFFECTS = 200


def effect_of(entry: Entry, before: LineLog, after: LineLog, now: datetime, *, checklist: bool) -> dict[str, Any]:
    """Kept with the entry, so that History shows what was known at the time."""
    if entry.kind == "done":
        return {}
    effect = _effect(Snapshot(before, now).situation, Snapshot(after, now).situation)
    if checklist and (plan := after.last_plan) and plan.entry.number == entry.number:
        pending = before.applied.pending if before.applied else []
        effect["changes"] = changes_between(before.last_plan and before.last_plan.situation, plan.situation, pending)
    return effect


def opening_entries(case: Case, who: str) -> list[Entry]:
    """A case's events as entries. Those of a short history get their effect too."""
    if len(case.events) > _MOST_WITH_EFFECTS:
        return [Entry("event", as_json(event), who) for _, _, event in in_time_order(case)]
    entries, timeline = [], None
    for at, _, event in in_time_order(case):
        timeline = timeline or Timeline(case.model_copy(update={"events": ()}), at)
        timeline.advance(at)
        before = timeline.situation
        timeline.apply(event, at)
        entries.append(Entry("event", as_json(event), who, _effect(before, timeline.situation)))
    return entries


def _effect(before: Situation, after: Situation) -> dict[str, Any]:
    def outlook(situation: Situation) -> dict[str, Any] | None:
        plan = running_plan(situation) if situation.remaining else None
        if plan is None:
            return None
        return {"cost": plan.total_cost, "finish": plan.finish and str(plan.finish), "works": not plan.violations}

    return {
        "at": after.now.isoformat(),
        "before": outlook(before),
        "after": outlook(after),
        "done": not after.remaining,
    }


def effect_text(entry: Entry) -> str:
    if "after" not in entry.effect:
        return ""
    before, after = entry.effect["before"], entry.effect["after"]
    if after is None:
        return "The order is complete" if entry.effect["done"] else "The line stops" if before else "No plan is running"

    def change(shown: Any) -> str:
        return " → ".join(dict.fromkeys(shown(outlook) for outlook in (before, after) if outlook))

    cost = change(lambda outlook: wording.money(outlook["cost"]))
    finish = change(lambda outlook: wording.day(outlook["finish"] and date.fromisoformat(outlook["finish"])))
    return f"{cost} per unit, finish {finish}" + ("" if after["works"] else "; breaks a requirement")


def entry_text(entry: Entry) -> str:
    match entry.kind:
        case "event":
            return event_text(parse_event(entry.body))
        case "undo":
            return f"Undid entry {entry.body['entry']}"
        case "clock":
            return f"Moved the clock to {wording.moment(datetime.fromisoformat(entry.body['to']))}"
        case "done":
            return f"Set {entry.body['machine']} as the plan of entry {entry.body['plan']} asks"
        case "rewind":
            return f"Brought the log back to the clock, {wording.moment(datetime.fromisoformat(entry.body['to']))}"
        case "restart":
            return "Started again"
        case "lock":
            return "Locked the rings" if entry.body["on"] else "Unlocked the rings"
        case "archive":
            return "Archived the line" if entry.body["on"] else "Brought the line back"
