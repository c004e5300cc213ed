"""How a finished order went, beside its first plan."""

from collections.abc import Callable
from typing import Any

from dashboard.components import ui
from dashboard.screen import Screen
from solver import wording
from solver.timeline.ledger import Outcome
from solver.timeline.progress import is_counted, outcomes


def figures(screen: Screen) -> list[Any]:
    timeline = screen.snapshot.timeline
    planned, actual = outcomes(timeline.ledger)
    shown: dict[str, Callable[[Outcome], str]] = {
        "Finished" if is_counted(timeline) else "Finished, by the estimate": lambda outcome: (
            wording.day(outcome.finish) if outcome.finish else "–"
        ),
        ", ".join(filter(None, ["Cost", screen.situation.line.currency])): lambda outcome: wording.money(outcome.cost),
        "Energy": lambda outcome: f"{outcome.kwh:,.0f} kWh",
    }
    return [ui.stat(label, text(actual), planned and f"planned: {text(planned)}") for label, text in shown.items()]
