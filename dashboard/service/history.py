"""Log entries in words, and what each did to the running plan."""

from datetime import date, datetime
from typing import Any

from dashboard.service.snapshot import Snapshot
from dashboard.storage.logs import Entry
from solver import wording
from solver.domain.parsing import parse_event
from solver.plans.evaluate import running_plan
from solver.report import event_text


def effect(before: Snapshot, after: Snapshot) -> dict[str, Any]:
    """Kept with the entry, so that History shows what was known at the time."""

    def outlook(snapshot: Snapshot) -> dict[str, Any] | None:
        plan = running_plan(snapshot.situation) if snapshot.situation.remaining else None
        if plan is None:
            return None
        return {"cost": plan.total_cost, "finish": plan.finish and str(plan.finish), "works": not plan.violations}

    return {
        "at": after.now.isoformat(),
        "before": outlook(before),
        "after": outlook(after),
        "done": not after.situation.remaining,
    }


def effect_text(entry: Entry) -> str:
    if not entry.effect:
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
        case "restart":
            return "Started again"
        case "lock":
            return "Locked the rings" if entry.body["on"] else "Unlocked the rings"
        case "archive":
            return "Archived the line" if entry.body["on"] else "Brought the line back"
