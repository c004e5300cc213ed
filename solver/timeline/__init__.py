"""Applies events in order, runs the line between them, and keeps the ledger of what was made."""

from solver.timeline.effects import after_event, with_orders_checked
from solver.timeline.event_wording import event_text, ring_text
from solver.timeline.ledger import Ledger, Outcome, Spell
from solver.timeline.progress import (
    ScheduleRow,
    count_warnings,
    daily_schedule,
    finish_text,
    if_nothing_changes,
    implied_availability,
    intervals_ahead,
    is_counted,
    is_implausible,
    is_late,
    lacks_booked_overtime,
    made_before_shift,
    outcomes,
    overtime_text,
    tenths_of,
    units_ahead,
    working_days_early,
)
from solver.timeline.timeline import Timeline, in_time_order, timed_events
