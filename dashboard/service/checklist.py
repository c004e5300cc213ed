"""What an applied plan asks people to set on the machines, and who has done it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from dashboard.storage import Entry
from solver.domain import State, as_json
from solver.plans import Situation, build_stations, is_measured


class Confirmation(NamedTuple):
    who: str
    at: datetime  # on the line's clock
    entry: int


class SettingChange(NamedTuple):
    """Of one operation, which is named after its own machine. `by` is the machine to set: the same, or its cover."""

    operation: str
    by: str
    old: State | None  # None for a line's first plan, and for an operation that the last plan did not have
    new: State
    done: Confirmation | None


@dataclass(frozen=True)
class Applied:
    """The running plan's entry and checklist. A plan that came with a case file has no changes to set."""

    entry: int
    who: str
    at: datetime
    changes: tuple[SettingChange, ...]  # in line order

    @property
    def pending(self) -> list[SettingChange]:
        return [change for change in self.changes if change.done is None]


class LastPlan(NamedTuple):
    entry: Entry  # its effect holds what `changes_between` gave
    situation: Situation  # just after it was applied

    def applied(self, confirmations: Mapping[str, Confirmation]) -> Applied:
        changes = (
            SettingChange(
                key, kept["by"], kept["old"] and State(**kept["old"]), State(**kept["new"]), confirmations.get(key)
            )
            for key, kept in self.entry.effect.get("changes", {}).items()
        )
        return Applied(self.entry.number, self.entry.who, self.situation.now, tuple(changes))


class _Setting(NamedTuple):
    by: str
    table: tuple[object, ...]  # tells apart the tables in which the same id may mean different settings
    state: State


def changes_between(before: Situation | None, after: Situation, pending: list[SettingChange]) -> dict[str, Any]:
    """The settings that a new plan changes, by operation, with those still unset from the plan before."""
    old_settings = _settings(before) if before else {}
    unset = {change.operation: change for change in pending}
    changes = {}
    for key, new in _settings(after).items():
        old = old_settings.get(key)
        if old is None or (old.by, old.table, old.state.id) != (new.by, new.table, new.state.id):
            was = old.state if old else None
        elif key in unset:
            was = unset[key].old
        else:
            continue
        changes[key] = {"by": new.by, "old": was and as_json(was), "new": as_json(new.state)}
    return changes


def _settings(situation: Situation) -> dict[str, _Setting]:
    if (run := situation.run) is None:
        return {}
    settings = {}
    for station in build_stations(situation, run.structure, run.states):
        measured = (
            station.assignment if station.assignment and is_measured(situation.line, station.assignment) else None
        )
        for operation in station.operations:
            if operation.states:
                table = (situation.order.product, measured)
                settings[operation.key] = _Setting(station.machine.id, table, operation.states[0])
    return settings
