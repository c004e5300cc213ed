"""Planning for a machining line. These names are the public interface; every sub-module is internal."""

from solver.answer.solving import Answer, solve
from solver.domain.case import Case
from solver.errors import CaseError
from solver.files.json_case import parse_case
from solver.files.loading import load_case
from solver.orders.book import OrderBook
from solver.orders.sequencing import sequence
from solver.plans.plan import Plan
from solver.tooling.state_builder import build_states, fit_tool_life

__all__ = [
    "Answer",
    "Case",
    "CaseError",
    "OrderBook",
    "Plan",
    "build_states",
    "fit_tool_life",
    "load_case",
    "parse_case",
    "sequence",
    "solve",
]
