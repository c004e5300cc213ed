"""Applies events in order, runs the line between them, and writes the account of what was made."""

from solver.timeline.accounts import (
    daily_output,
    line_account,
    made_this_shift,
    shift_account,
    shift_report,
    shift_to_count,
)
from solver.timeline.counting import count_slot, shift_changes
from solver.timeline.effects import after_event, with_orders_checked
from solver.timeline.event_wording import event_text, ring_text
from solver.timeline.order_status import OrderLife, OrderLives, order_lives
from solver.timeline.progress import (
    ScheduleRow,
    count_warnings,
    daily_schedule,
    finish_text,
    if_nothing_changes,
    implied_availability,
    intervals_ahead,
    is_counted,
    is_late,
    lacks_booked_overtime,
    outcomes,
    overtime_text,
    tenths_of,
    units_ahead,
    working_days_early,
)
from solver.timeline.timeline import Timeline, in_time_order, timed_events
