"""Planning for a machining line. These names are the public interface; every sub-module is internal."""

from solver.answer import Answer, solve
from solver.domain import Case
from solver.errors import CaseError
from solver.files import parse_case
from solver.orders import OrderBook, load_case, sequence
from solver.plans import Plan
from solver.tooling import build_states, fit_tool_life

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
