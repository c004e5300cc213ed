"""What is true on the shop floor at one moment."""

from dataclasses import replace
from datetime import datetime

from dashboard.service.snapshot import Snapshot
from solver.plans.evaluate import Setting, settings
from solver.plans.situation import Situation


def shift_name(situation: Situation, now: datetime) -> str:
    day, elapsed = situation.workdays.locate(now)
    return "" if elapsed < situation.workdays.seconds(day)[0] else "Off shift"


def floor_settings(snapshot: Snapshot) -> dict[str, Setting]:
    """By operation. While a failure stops the line, the machines are still set as the last applied plan had them."""
    situation, stretches = snapshot.situation, snapshot.timeline.ledger.stretches
    working = {name: replace(condition, failed=False) for name, condition in situation.conditions.items()}
    return settings(replace(situation, conditions=working), stretches[-1].plan) if stretches else {}
