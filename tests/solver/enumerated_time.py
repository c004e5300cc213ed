"""The enumeration's calendar: what it takes to finish at a cycle, from Monday 2 June 2025 at 06:00."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from typing import NamedTuple

START = datetime(2025, 6, 2, 6)
WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def exact(value):
    return Fraction(str(value))


class Work(NamedTuple):
    share: Fraction
    running_h: Fraction
    regular_h: Fraction  # running or standing
    overtime_h: Fraction
    spare_h: Fraction
    units: Fraction  # under the structure itself
    cover_h: Fraction
    bridged_cost: Fraction = Fraction(0)
    booked_h: Fraction | None = None  # where that is more than it needs


def by_whole_days(case, structure):
    """A function from a cycle to its Work with each amount of overtime, from the least. It gives none if late."""
    due = date.fromisoformat(str(case["order"]["due"]))
    dates = [day for i in range((due - START.date()).days + 1) if (day := START + timedelta(i)).weekday() < 5]
    reserve = min(len(dates), case["requirements"].get("reserve_days", 0))
    second_shift = any(cover["mode"] == "second_shift" for cover in structure)
    overtime = 0 if second_shift else exact(case["calendar"].get("max_overtime_h", 0))
    setup = max([exact(cover.get("setup_h", 0)) for cover in structure], default=0)
    until = max([datetime.fromisoformat(c["until"]) for c in structure if "until" in c], default=START)
    days = []
    for day in dates[: len(dates) - reserve]:
        waited = max(0, Fraction(int((until - day).total_seconds()), 3600))
        if setup < 8 and waited < 8 + overtime:
            days.append((8 - max(setup, min(waited, 8)), overtime - max(0, waited - 8)))
        setup = max(0, setup - 8)
    days, quantity = days[second_shift:], case["order"]["quantity"]
    open_h = sum(regular for regular, _ in days)
    stood_h = 8 * (len(dates) - reserve) - open_h

    @cache
    def work_at(cycle):
        unit_h = cycle / 3600 / exact(case["line"].get("availability", 1))
        if sum((regular + extra) // unit_h for regular, extra in days) < quantity:
            return None
        late = max(0, quantity - sum(regular // unit_h for regular, _ in days))
        running = quantity * unit_h
        spare = 8 * reserve + max(0, open_h - running)
        regular = stood_h + running - late * unit_h
        return Work(Fraction(late, quantity), running, regular, late * unit_h, spare, quantity, running)

    return lambda cycle: filter(None, [work_at(cycle)])


def with_shifts(case, structure, bridge):
    """The same, counted in half hours. `bridge` is the last repair, and the nominal plan's cycle and cost a unit."""
    shifts = case["calendar"]["shifts"]
    second_shift = any(cover["mode"] == "second_shift" for cover in structure)
    weekly = [[_halves(shift, START) for shift in shifts if day in shift["days"]] for day in WEEK]
    weekly = [sorted(half for shift in day for half in shift) for day in weekly if day]
    if second_shift and any(day[-1] - day[0] >= timedelta(hours=12) for day in weekly):
        return lambda cycle: []
    setup = 2 * max([cover.get("setup_h", 0) for cover in structure], default=0)
    lost = second_shift * max(map(len, weekly))
    until = max([datetime.fromisoformat(c["until"]) for c in structure if "until" in c], default=START)
    back = datetime.fromisoformat(bridge[0]) if bridge else datetime.max
    halves, in_time, by_due = _working_halves(case)
    hours = {(stretch, overtime): Fraction(0) for stretch in (0, 1) for overtime in (False, True)}
    stood_h = reserve_h = Fraction(0)
    cover_runs, open_halves = False, []
    for at, overtime in halves:
        if at < back and (setup or at < until or lost or (overtime and second_shift)):
            if not overtime:
                stood_h += Fraction(1, 2)
                setup, lost = max(0, setup - 1), lost - (lost and not setup and at >= until)
            continue
        cover_runs |= at < back
        open_halves += [(at >= back, overtime, at not in in_time)] * (at in by_due)
        hours[at >= back, overtime] += Fraction(at in in_time, 2)
        reserve_h += Fraction(at in by_due and at not in in_time and not overtime, 2)

    @cache
    def work_at(cycle):
        availability = exact(case["line"].get("availability", 1))
        unit_h = [each / 3600 / availability for each in (cycle, bridge[1] if bridge else cycle)]
        left, used = Fraction(case["order"]["quantity"]), {}
        faster_first = (1, 0) if unit_h[1] < unit_h[0] else (0, 1)
        for stretch, overtime in [(0, False), (1, False), *((each, True) for each in faster_first)]:
            used[stretch, overtime] = min(hours[stretch, overtime], left * unit_h[stretch])
            left -= used[stretch, overtime] / unit_h[stretch]
        if left or not cover_runs:
            return None
        running, late, cover_h = sum(used.values()), used[0, True] + used[1, True], used[0, False] + used[0, True]
        spare = reserve_h + hours[0, False] + hours[1, False] - (running - late)
        units = cover_h / unit_h[0]
        bridged = (case["order"]["quantity"] - units) * bridge[2] if bridge else 0
        return Work(late / running, running, stood_h + running - late, late, spare, units, cover_h, bridged)

    def with_overtime(cycle, booked):
        """Walks through the half hours. Overtime is booked on the earliest dates, the faster plan's first."""
        availability = exact(case["line"].get("availability", 1))
        unit_h = [each / 3600 / availability for each in (cycle, bridge[1] if bridge else cycle)]
        turn = sorted(range(len(open_halves)), key=lambda n: (open_halves[n][2], unit_h[open_halves[n][0]], n))
        shares = {n: booked - Fraction(place, 2) for place, n in enumerate(n for n in turn if open_halves[n][1])}
        left, running, late, cover_h = Fraction(case["order"]["quantity"]), 0, 0, 0
        for n, (stretch, overtime, _) in enumerate(open_halves):
            worked = max(0, min(Fraction(1, 2), shares.get(n, 1), left * unit_h[stretch]))
            left, running = left - worked / unit_h[stretch], running + worked
            late, cover_h = late + overtime * worked, cover_h + (not stretch) * worked
        spare = Fraction(sum(not overtime for _, overtime, _ in open_halves), 2) + booked - running
        units = cover_h / unit_h[0]
        bridged = (case["order"]["quantity"] - units) * bridge[2] if bridge else 0
        return Work(late / running, running, stood_h + running - late, late, spare, units, cover_h, bridged, booked)

    def bookings(cycle):
        if (needed := work_at(cycle)) is None:
            return
        yield needed
        for quarters in range(2 * sum(overtime for _, overtime, _ in open_halves) + 1):
            if Fraction(quarters, 4) > needed.overtime_h:
                yield with_overtime(cycle, Fraction(quarters, 4))

    return bookings


def _between(start, end):
    return [start + step * timedelta(minutes=30) for step in range((end - start) // timedelta(minutes=30))]


def _halves(shift, day):
    def between(start, end):
        start, end = (datetime.combine(day, time.fromisoformat(clock)) for clock in (start, end))
        return _between(start, end + timedelta(end <= start))

    breaks = [half for pause in shift.get("breaks", ()) for half in between(*pause)]
    return [half for half in between(shift["start"], shift["end"]) if half not in breaks]


def _working_halves(case):
    """Each with whether it is overtime; those that are in time with the reserve kept; and those by the due time."""
    calendar, halves = case["calendar"], {}
    for day in (START.date() + timedelta(i) for i in range(21)):
        own = [
            half for shift in calendar["shifts"] if WEEK[day.weekday()] in shift["days"] for half in _halves(shift, day)
        ]
        end = own and max(own) + timedelta(minutes=30)
        halves |= dict.fromkeys(own, (day, False))
        halves |= dict.fromkeys(own and _between(end, end + timedelta(hours=calendar["max_overtime_h"])), (day, True))
    for event in (event for event in case["events"] if event["type"] in ("stop", "extra")):
        window = _between(*map(datetime.fromisoformat, (event["from"], event["to"])))
        halves = {at: half for at, half in halves.items() if at not in window}
        halves |= {at: (at.date(), False) for at in window if event["type"] == "extra"}
    due = case["order"]["due"]
    by_due = {at for at, (day, _) in halves.items() if (at.isoformat()[:16] < due if "T" in due else str(day) <= due)}
    days = sorted({halves[at][0] for at in by_due if not halves[at][1]})
    kept = days[: len(days) - case["requirements"].get("reserve_days", 0)]
    return (
        sorted((at, overtime) for at, (_, overtime) in halves.items()),
        {at for at in by_due if halves[at][0] in kept},
        by_due,
    )
