"""The whole answer to a case: its parts in the order in which they are worked out, its replay, and its text."""

from solver.answer.case_replay import replay_case
from solver.answer.report import plan_text, replay_text, shifts_text, summary
from solver.answer.solving import (
    DEFAULT_TIME_LIMIT,
    DEFAULT_TOLERANCE,
    Answer,
    check_options,
    prove,
    solve,
    stages,
    with_warnings,
)
