"""Each shift's output and OEE, for a plant's own reports."""

import math
from datetime import date, datetime

from flask import request

from dashboard.installation import Services
from dashboard.service import Snapshot
from dashboard.web.api.route import LINE, Parameter, Route
from solver.account import ShiftReport
from solver.errors import CaseError, quoted
from solver.timeline import shift_report

_DAY_S = 86_400
_RANGE = {
    "from": Parameter("query", "string", "A date or an instant. Without it, the first order's start."),
    "to": Parameter("query", "string", "A date, which is included, or an instant. Without it, now."),
}


def shifts(services: Services, line: str) -> ShiftReport:
    """The shifts that overlap a period. Dates take the shifts that belong to them."""
    log = services.store.log(line)
    timeline = Snapshot(log, services.store.now(log)).timeline
    workdays, worked = timeline.situation.workdays, timeline.history.shifts

    def second(name: str, unless_given: float) -> float:
        if (when := _moment(name)) is None:
            return unless_given
        if isinstance(when, datetime):
            return workdays.clock.seconds(workdays.instant(when))
        later = (shift.start for shift in worked if (shift.day > when if name == "to" else shift.day >= when))
        return next(later, math.inf)

    since, until = second("from", -math.inf), second("to", math.inf)
    if (first := _moment("from")) and (last := _moment("to")) and workdays.end_of(last) < workdays.instant(first):
        raise CaseError("to: lies before from. Swap them.")
    stops = services.signals.seen_stops(
        log, min(max(0, since - _DAY_S), timeline.second), min(until + 7 * _DAY_S, timeline.second)
    )
    return shift_report(timeline, since, until, stops)


def _moment(name: str) -> date | None:
    if not (text := request.args.get(name)):
        return None
    try:
        # An unescaped + of an offset arrives as a space.
        when = (
            date.fromisoformat(text)
            if len(text) <= 10
            else datetime.fromisoformat(text[:11] + text[11:].replace(" ", "+"))
        )
        if 1971 <= when.year <= 2200:
            return when
    except ValueError:
        pass
    raise CaseError(
        f"{name}: {quoted(text)} is no date or time from 1971 to 2200. Write it like 2026-03-02 or 2026-03-02T06:00."
    )


ROUTES = [Route("get", f"{LINE}/shifts", shifts, parameters=_RANGE)]
