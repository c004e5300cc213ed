"""Log entries in words, and what each did to the running plan."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any, NotRequired, TypedDict

from dashboard.service.checklist import changes_between
from dashboard.service.line_log import LineLog
from dashboard.service.snapshot import Snapshot
from dashboard.storage import Entry
from solver import wording
from solver.domain import Case, Line, as_json, parse_event
from solver.language import tr
from solver.plans import Situation, cost_of, likely_day, running_plan
from solver.timeline import Timeline, event_text, in_time_order

_MOST_WITH_EFFECTS = 200


def effect_of(entry: Entry, before: LineLog, after: LineLog, now: datetime, *, checklist: bool) -> dict[str, Any]:
    """What the entry did to the running plan. It is stored with the entry, so History shows what was known then."""
    if entry.kind in ("done", "note", "read"):
        return {}
    effect = _effect(Snapshot(before, now).timeline, Snapshot(after, now).timeline)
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
        before = timeline.copy()
        timeline.apply(event, at)
        entries.append(Entry("event", as_json(event), who, _effect(before, timeline)))
    return entries


class _Outlook(TypedDict):
    """The running plan, as it is stored in an entry's effect."""

    cost: float  # per unit
    order_cost: NotRequired[float]  # versions before 0.3 did not store it
    finish: str | None
    works: bool


def _effect(before: Timeline, after: Timeline) -> dict[str, Any]:
    resets = max(0, after.ledger.spent_on_resets - before.ledger.spent_on_resets)
    return {
        "at": after.situation.now.isoformat(),
        "before": _outlook(before.situation),
        "after": _outlook(after.situation, resets),
        "done": not after.situation.remaining,
    }


def _outlook(situation: Situation, resets: float = 0) -> _Outlook | None:
    """`resets` is what the entry itself has cost, which its card counted too."""
    if (plan := running_plan(situation) if situation.remaining else None) is None:
        return None
    finish = str(day) if (day := likely_day(situation, plan)) else None
    return _Outlook(
        cost=plan.total_cost, order_cost=cost_of(situation, plan) + resets, finish=finish, works=not plan.violations
    )


def effect_text(entry: Entry, line: Line) -> str:
    if "after" not in entry.effect:
        return ""
    before, after = entry.effect["before"], entry.effect["after"]
    if after is None:
        return (
            tr("The order is complete")
            if entry.effect["done"]
            else tr("The line stops")
            if before
            else tr("No plan is running")
        )

    def change(text: Callable[[_Outlook], str]) -> str:
        return " → ".join(dict.fromkeys(text(outlook) for outlook in (before, after) if outlook))

    finish = change(lambda outlook: wording.day(date.fromisoformat(outlook["finish"]) if outlook["finish"] else None))
    if "order_cost" in after:
        cost = change(lambda outlook: wording.amount(outlook["order_cost"], line.currency))
        parts = [tr("{cost} to finish, ends {finish}", cost=cost, finish=finish)]
    else:
        cost = change(lambda outlook: wording.money(outlook["cost"], line.currency))
        parts = [tr("{cost} per unit, ends {finish}", cost=cost, finish=finish)]
    return "; ".join(parts if after["works"] else [*parts, tr("breaks a requirement")])


def entry_text(entry: Entry, line: Line) -> str:
    match entry.kind:
        case "event":
            changes = entry.effect.get("changes")
            notes = changes and {name: change["new"].get("note", "") for name, change in changes.items()}
            return event_text(parse_event(entry.body), line, notes)
        case "undo":
            return tr("Undid entry {entry}", entry=entry.body["entry"])
        case "clock":
            return tr("Moved the clock to {when}", when=wording.moment(datetime.fromisoformat(entry.body["to"])))
        case "done":
            machine = line.label(entry.body["machine"])
            return tr("Set {machine} as the plan of entry {entry} asks", machine=machine, entry=entry.body["plan"])
        case "rewind":
            when = wording.moment(datetime.fromisoformat(entry.body["to"]))
            return tr("Brought the log back to the clock, {when}", when=when)
        case "note":
            return tr("Note for the next shift: {text}", text=entry.body["text"])
        case "read":
            return tr("Read the note of entry {entry}", entry=entry.body["note"])
        case "restart":
            return tr("Started again")
        case "lock":
            return tr("Locked the rings") if entry.body["on"] else tr("Unlocked the rings")
        case "archive":
            return tr("Archived the line") if entry.body["on"] else tr("Brought the line back")
