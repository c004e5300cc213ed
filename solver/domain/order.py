"""What is to be made, when the plant works, and what a plan must meet."""

from datetime import date, time
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, field_validator, model_validator

from solver.domain.fields import Amount, ClockTime, Day, Hours, Id, Model, Name, Quantity, Whole
from solver.errors import quoted
from solver.limits import MAX_ORDER_DAYS

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Criterion = Literal["cycle_s", "tool_cost", "energy_cost", "total_cost"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
RINGS: tuple[Criterion, ...] = get_args(Criterion)


class Order(Model):
    name: Name = ""
    quantity: Quantity
    start: Day
    due: Day

    @model_validator(mode="after")
    def _span(self) -> Self:
        if self.due < self.start:
            raise ValueError(f"due ({self.due}) lies before start ({self.start}). Move one of them")
        if (self.due - self.start).days > MAX_ORDER_DAYS:
            raise ValueError("from start to due is over the limit of 3 years. Split the order")
        return self


class Calendar(Model):
    shift_h: Hours = 8
    shift_start: ClockTime = time(6)
    max_overtime_h: Hours = 0
    weekdays: tuple[Weekday, ...] = WEEKDAYS[:5]
    closed: tuple[Day, ...] = ()
    country: Name | None = None

    @field_validator("country")
    @classmethod
    def _known_country(cls, country: str | None) -> str | None:
        if country is not None:
            public_holidays(country, 2025)
        return country

    @model_validator(mode="after")
    def _fits_a_day(self) -> Self:
        if self.shift_h == 0:
            raise ValueError("shift_h is 0. Give the regular hours of a working day")
        if not self.weekdays:
            raise ValueError("weekdays is empty. Name at least one, such as 'mon'")
        if self.shift_h + self.max_overtime_h > 24 + 1e-9:
            raise ValueError("shift_h and max_overtime_h add up to more than 24 hours. Lower one of them")
        return self


def public_holidays(country: str, year: int) -> frozenset[date]:
    """`country` is an ISO code, with a region where it matters: PL, DE-BY."""
    import holidays  # slow to load, and most cases name no country

    code, _, region = country.upper().partition("-")
    regions = holidays.list_supported_countries().get(code)
    if regions is None or (region and region not in regions):
        raise ValueError(f"no holidays are known for {quoted(country)}. Use a country code such as PL or DE-BY")
    return frozenset(holidays.country_holidays(code, subdiv=region or None, years=year))


def _ordered(ring: tuple[float | None, float | None]) -> tuple[float | None, float | None]:
    low, high = ring
    if low is not None and high is not None and low > high:
        raise ValueError(f"the lower edge ({low:g}) is above the upper edge ({high:g}). Swap them, or change one")
    return ring


Ring = Annotated[tuple[Amount | None, Amount | None], AfterValidator(_ordered)]


class Requirements(Model):
    """Every requirement is optional, and None means that it is not set."""

    cycle_s: Ring | None = None
    tool_cost: Ring | None = None
    energy_cost: Ring | None = None
    total_cost: Ring | None = None
    minimise: Criterion | None = None
    pinned: dict[Id, Id] | None = None
    max_changes: Whole | None = None
    max_power_kw: Amount | None = None
    reserve_days: Whole | None = None

    def ring(self, criterion: str) -> tuple[float | None, float | None]:
        return getattr(self, criterion) or (None, None)

    def replaced(self, changes: "Requirements") -> "Requirements":
        """These requirements, with those that `changes` names put in their place."""
        return self.model_copy(update={name: getattr(changes, name) for name in changes.model_fields_set})
