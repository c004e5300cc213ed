"""The CP-SAT model and its presolve."""

from solver.search.best import BestSearch, any_plan, best_plan, first_choice, ranking
from solver.search.budget import Budget, OutOfTime
from solver.search.menu import cheaper_by_cycle
from solver.search.pareto import pareto_set
from solver.search.proof import PROOF_EFFORT, Proof
from solver.search.slices import PACE, Box, PlanBatch, Slice
from solver.search.space import Engine, SliceKey, Space, chance
