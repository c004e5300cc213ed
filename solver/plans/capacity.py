"""What a structure can make on each day to come, at a given cycle. Cycles are in tenths of a second."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from solver.domain.events import Assignment, Structure
from solver.lazy import lazy
from solver.plans.situation import Situation
from solver.plans.structures import cover_of
from solver.worktime.workdays import exact

HORIZON = timedelta(days=3653)  # no finish date is looked for beyond this
_NONE = Fraction(0)


class Shift(NamedTuple):
    """A day's productive time in whole numbers: at cycle T it makes (part × T + time) // (scale × T) units."""

    regular: int
    with_overtime: int
    part: int
    scale: int

    @classmethod
    def of(cls, regular_s: Fraction, overtime_s: Fraction, part: Fraction) -> "Shift":
        scale = regular_s.denominator * overtime_s.denominator * part.denominator
        return cls(int(regular_s * 10 * scale), int((regular_s + overtime_s) * 10 * scale), int(part * scale), scale)

    def units(self, tenths: int) -> tuple[int, int]:
        """Regular units, and the most that overtime can add."""
        head, unit = self.part * tenths, self.scale * tenths
        regular = (head + self.regular) // unit
        return regular, (head + self.with_overtime) // unit - regular


class DayPlan(NamedTuple):
    day: date
    regular: int
    overtime: int


@dataclass(frozen=True)
class Outlook:
    on_time: bool
    overtime_units: int
    finish: date | None


def changeover(situation: Situation, structure: Structure) -> tuple[dict[Assignment, Fraction], bool]:
    """Set-up seconds left for each cover, and whether a second shift's lost day still lies ahead."""
    run = situation.run
    running = run.structure if run else ()
    setup = {}
    for assignment in structure:
        if run and assignment in running:
            setup[assignment] = run.setup_left_s.get(assignment, _NONE)
        elif cover := cover_of(situation.line, assignment):
            setup[assignment] = exact(cover.setup_h) * 3600
    pending = bool(run and run.lost_day_ahead)
    return setup, any(a.mode == "second_shift" and (pending or a not in running) for a in structure)


def allows_overtime(structure: Structure) -> bool:
    return all(assignment.mode != "second_shift" for assignment in structure)


class Capacity:
    def __init__(self, situation: Situation, structure: Structure) -> None:
        self._situation, self._structure = situation, structure
        self._quantity = situation.remaining
        self._outlooks: dict[int, Outlook] = {}
        days = list(situation.workdays.working(max(situation.today, situation.order.start), situation.order.due))
        usable = days[: max(0, len(days) - (situation.requirements.reserve_days or 0))]
        self._shifts = list(self.shifts(usable[-1])) if usable else []
        self._kinds = Counter(shift for _, shift in self._shifts)

    def shifts(self, last: date) -> Iterator[tuple[date, Shift]]:
        """Each day up to `last` on which the structure can work, after any wait, set-up and lost day."""
        situation, workdays = self._situation, self._situation.workdays
        today, elapsed = workdays.locate(situation.now)
        waits = [situation.condition(a.machine).until for a in self._structure if a.mode == "wait"]
        free_day, free_from = workdays.locate(max([situation.now, *filter(None, waits)]))
        setups, lost_day = changeover(situation, self._structure)
        setup = max(setups.values(), default=_NONE)
        share, overtime = exact(situation.line.availability), allows_overtime(self._structure)
        whole_days: dict[float, Shift] = {}
        for day in workdays.working(max(today, situation.order.start), last):
            plain = day > free_day and not setup and not lost_day
            if plain and (known := whole_days.get(workdays.hours(day))):
                yield day, known
                continue
            regular, extra = workdays.seconds(day)
            start = Fraction(elapsed if day == today else 0)
            if setup:
                spent = min(setup, max(_NONE, regular - start))
                setup, start = setup - spent, start + spent
                if start >= regular:
                    continue
            start = max(start, Fraction(free_from if day == free_day else 0))
            end = regular + extra if overtime else regular
            if day < free_day or start >= end:
                continue
            if lost_day:
                lost_day = False
                continue
            left = max(_NONE, regular - start)
            shift = Shift.of(left * share, (end - start - left) * share, situation.part_made if day == today else _NONE)
            if plain:
                whole_days[workdays.hours(day)] = shift
            yield day, shift

    def output(self, tenths: int) -> tuple[int, int]:
        """Regular units by the due date, less any reserve, and the most that overtime can add."""
        regular = extra = 0
        for shift, days in self._kinds.items():
            units = shift.units(tenths)
            regular, extra = regular + days * units[0], extra + days * units[1]
        return regular, extra

    def on_time(self, tenths: int) -> bool:
        return sum(self.output(tenths)) >= self._quantity

    def overtime_share(self, tenths: int) -> float:
        """The share of the remaining units that is made in overtime."""
        regular, extra = self.output(tenths)
        late = regular + extra < self._quantity
        units = self.outlook(tenths).overtime_units if late else max(0, self._quantity - regular)
        return units / max(1, self._quantity)

    def outlook(self, tenths: int) -> Outlook:
        if tenths in self._outlooks:
            return self._outlooks[tenths]
        if len(self._kinds) == 1 and 0 < self._quantity <= self.output(tenths)[0]:  # like days and no overtime
            daily = self._shifts[0][1].units(tenths)[0]
            self._outlooks[tenths] = Outlook(True, 0, self._shifts[(self._quantity - 1) // daily][0])
        else:
            days = self.schedule(tenths)
            done = sum(day.regular + day.overtime for day in days) >= self._quantity
            finish = (days[-1].day if days else self._situation.today) if done else None
            self._outlooks[tenths] = Outlook(self.on_time(tenths), sum(day.overtime for day in days), finish)
        return self._outlooks[tenths]

    def schedule(self, tenths: int) -> list[DayPlan]:
        """Units on each day until the order is done. A late plan works overtime at the cap."""
        regular, extra = self.output(tenths)
        if regular < self._quantity <= regular + extra:
            units = [shift.units(tenths) for _, shift in self._shifts]
            spread = _spread(self._quantity - regular, [cap for _, cap in units])
            return [
                DayPlan(day, made, more) for (day, _), (made, _), more in zip(self._shifts, units, spread, strict=True)
            ]
        late = regular < self._quantity
        left, days = self._quantity, []
        for day, shift in self.shifts(self._horizon) if late else self._shifts:
            if left <= 0:
                break
            made, cap = shift.units(tenths)
            made = min(made, left)
            more = min(cap, left - made) if late else 0
            days.append(DayPlan(day, made, more))
            left -= made + more
        return days

    @lazy
    def _horizon(self) -> date:
        return max(self._situation.today, self._situation.order.due) + HORIZON


def _spread(units: int, caps: list[int]) -> list[int]:
    """As evenly as the caps allow, with the odd units earliest."""
    level, left = 0, units
    for filled, cap in enumerate(sorted(caps)):
        open_days = len(caps) - filled
        rise = min(cap - level, left // open_days)
        level, left = level + rise, left - rise * open_days
        if level < cap:
            break
    shares = []
    for cap in caps:
        odd = int(left > 0 and cap > level)
        shares.append(min(cap, level) + odd)
        left -= odd
    return shares
