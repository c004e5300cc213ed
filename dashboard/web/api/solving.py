"""Answering a case that is not stored."""

import threading
from dataclasses import replace

from flask import request

import solver
from dashboard.errors import TooMany
from dashboard.installation import Services
from dashboard.web.api.route import Parameter, Route, body, number
from solver.answer import DEFAULT_TOLERANCE, Answer
from solver.files import FileImport, read_case

_LONGEST = 120.0
_OPTIONS = {
    "tolerance": Parameter("query", "number", "By default 0.005."),
    "time_limit": Parameter("query", "number", "Seconds, at most 120."),
}
_solving = threading.Semaphore(2)


def solve(_services: Services) -> Answer:
    """Answer a case, sent as JSON or as a workbook. Nothing is stored."""
    tolerance, limit = number("tolerance"), number("time_limit")
    file_import = FileImport(request.args)
    if not _solving.acquire(blocking=False):
        raise TooMany("Two cases are being solved already. Try again when one has finished.")
    try:
        answer = solver.solve(
            read_case(body(), file_import),
            tolerance=DEFAULT_TOLERANCE if tolerance is None else tolerance,
            time_limit=_LONGEST if limit is None else min(limit, _LONGEST),
        )
    finally:
        _solving.release()
    return replace(answer, warnings=(*file_import.remarks, *answer.warnings))


ROUTES = [Route("post", "/api/v1/solve", solve, solver.Case, _OPTIONS)]
