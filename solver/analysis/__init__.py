"""Questions beyond the best plans: ways out, alternatives, safety, and what each requirement costs."""

from solver.analysis.advice import advise, cheapest_if_late, has_poor_chance, is_date_lost, may_run_late
from solver.analysis.alternatives import StructureChoice, fewest_changes, proven_best, safest, structure_choices
from solver.analysis.comparison import cheapest_plan, cost_of_due_date, cost_of_edge, named_plans, needs
from solver.analysis.failures import Fallback, fallbacks, why_no_plan, worth_waiting_until
from solver.analysis.plan_cloud import Cloud, cloud
from solver.analysis.price_tags import RingCost, cheapest_sooner, ring_costs
from solver.analysis.relaxations import Relaxation, Relaxer, events_for, way_title, with_change
from solver.analysis.safety import breakdown_risk, slowdown_headroom, spare_hours
