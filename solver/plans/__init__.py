"""What a plan costs and when it finishes: prices, production through working time, the evaluator and the rules."""

from solver.plans.arrays import Floats, Ints, Mask
from solver.plans.capacity import Bridge
from solver.plans.chance import POOR_CHANCE, FailureRates, certain_days_late
from solver.plans.evaluator import PlanEvaluator, capacity_of, evaluators_for
from solver.plans.given_plan import (
    Setting,
    carried_on,
    cost_basis,
    cost_of,
    evaluate,
    evaluator_of,
    likely_day,
    running_plan,
    settings,
    stopped_by,
    unit_figures,
)
from solver.plans.overtime import STEP_S
from solver.plans.plan import Plan, WithViolations, overtime_hours
from solver.plans.prices import (
    LinePrices,
    PaidTime,
    cost_of_lateness,
    has_cheap_overtime,
    late_cost_per_day,
    repriced,
    reset_cost,
    tool_cost,
)
from solver.plans.production import Activity, Interval, Production, Standstill, preparation, unit_seconds, wait_end
from solver.plans.rules import EPSILON, TIME_RULES, admissible, at_least, at_most
from solver.plans.situation import HEALTHY, Condition, Decision, Progress, Run, Situation
from solver.plans.stations import Option, Station, UnitFigures, build_stations, tenths_down
from solver.plans.structures import (
    bridge_end,
    candidates,
    cover_of,
    is_measured,
    obstacle,
    offers,
    performers,
    state_keys,
    structure_text,
    with_waits,
)
from solver.plans.time_ahead import HORIZON, Slot, allows_overtime, booked_periods, slots, worked_slots
