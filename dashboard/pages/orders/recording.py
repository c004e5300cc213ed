"""Recording a change of the book, worked out from the line as it is at that very moment."""

from collections.abc import Callable, Mapping
from typing import Any

from dashboard.actions import Done, Tap
from dashboard.errors import Conflict
from dashboard.service.line_log import LineLog
from dashboard.service.snapshot import Snapshot
from solver.plans.situation import Situation


def record(
    tap: Tap,
    events: Callable[[Situation], list[dict[str, Any]]],
    toast: str,
    *,
    seen: int | None = None,
    address: Mapping[str, Any] | None = None,
) -> Done:
    """`seen` is the last entry that the screen showed; if more than counts came after it, nothing is recorded."""
    screen, plant = tap.screen, tap.screen.services.plant
    if screen.address.at or screen.in_trial:
        raise Conflict("The order book can be changed only on the line as it is now. Go back to it first.")

    def as_of(log: LineLog) -> list[dict[str, Any]]:
        if seen is not None and log.material > seen:
            raise Conflict("Not recorded: the line has changed since this was shown. Look at it again.")
        return events(Snapshot(log, plant.now(log)).situation)

    numbers = plant.record(screen.log.key, as_of, screen.person, tap.request)
    return Done(toast, numbers, {"plan": None, **(address or {})})
