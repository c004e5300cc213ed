"""The CP-SAT model and its presolve."""

from solver.search.best import BestSearch, any_plan, best_plan, cheaper_by_cycle, first_choice, ranking
from solver.search.budget import Budget, OutOfTime
from solver.search.pareto import pareto_set
from solver.search.proof import PROOF_EFFORT, Proof
from solver.search.slices import PACE, Box, PlanBatch, Slice
from solver.search.space import Engine, SliceKey, Space
