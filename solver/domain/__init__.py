"""The case as users write it: self-validating, frozen, and free of any solver."""

from solver.domain.calendar import MINUTES_A_DAY, WEEKDAYS, WHOLE_DAY_KEYS, Calendar, Shift, minutes
from solver.domain.case import FORMAT, Case, aim_problem, as_json, book_problem
from solver.domain.events import (
    Assignment,
    Count,
    Event,
    Extra,
    Failure,
    HoursChange,
    LineEdit,
    NewStates,
    NextOrder,
    OrderChange,
    PriceChange,
    QueueChange,
    Repair,
    RequirementsChange,
    Scrap,
    SettingsChange,
    Slowdown,
    Stop,
    Structure,
    Switch,
    Wear,
    plan_event,
)
from solver.domain.fields import (
    NOW,
    Amount,
    AtMost,
    Hours,
    Model,
    Moment,
    Name,
    Note,
    Positive,
    Seconds,
    Whole,
    date_of,
    lies_before,
)
from solver.domain.holiday_calendars import holiday_warning, public_holidays
from solver.domain.line import Cover, Line, Machine, Product, State
from solver.domain.order import RINGS, Criterion, Objective, Order, Queue, Requirements
from solver.domain.parsing import explain, findings, parse, parse_event, parse_posted
