"""The line: machines, their states, and who may cover for whom."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from solver import wording
from solver.domain.fields import (
    Amount,
    AtMost,
    Id,
    LongHours,
    Model,
    Name,
    Note,
    Positive,
    Quantity,
    Seconds,
    Share,
    require_unique,
)
from solver.domain.order import Rings
from solver.errors import quoted, suggestion
from solver.language import marked, stock, tr
from solver.limits import MAX_CHANGEOVERS, MAX_COVERS, MAX_MACHINES, MAX_PARALLEL, MAX_PRODUCTS, MAX_REASONS, MAX_STATES

FAILURE_REASONS = (
    # Translators: why a machine has failed.
    stock("Tool"),
    stock("Mechanical"),
    stock("Electrical"),
    stock("Program"),
    stock("Material"),
    stock("Other"),
)
Parallel = Annotated[Quantity, Field(le=MAX_PARALLEL)]


class State(Model):
    """One way to run a machine. `tool_life` is in units per tool."""

    id: Id
    cycle_s: Annotated[Seconds, Field(gt=0)]
    tool_life: Annotated[Positive, Field(ge=1e-6)]
    power_kw: Amount
    note: Note = ""
    estimated: Annotated[bool, Field(strict=True)] = False
    try_first: Annotated[bool, Field(strict=True)] = False  # an estimate far from the measured setting


def _distinct(states: tuple[State, ...]) -> tuple[State, ...]:
    require_unique(
        (state.id for state in states), marked("the setting id {id} is used more than once. Give each its own")
    )
    return states


States = Annotated[tuple[State, ...], Field(min_length=1), AtMost(MAX_STATES, "states"), AfterValidator(_distinct)]


class Machine(Model):
    """`count` identical machines share its operation, all in one state. Rates and power are those of one."""

    id: Id
    name: Name = ""
    tool_price: Amount
    labour_per_h: Amount
    overtime_per_h: Amount
    fixed_per_h: Amount
    energy_per_kwh: Amount
    tool_change_s: Seconds = 0
    mtbf_h: Annotated[Positive, Field(ge=0.01)] | None = None
    mttr_h: Positive | None = None
    count: Parallel = 1
    reset_cost: Amount = 0
    states: States

    @model_validator(mode="after")
    def _both_reliability_figures(self) -> Self:
        if (self.mtbf_h is None) != (self.mttr_h is None):
            raise ValueError(
                tr("has only one of {first} and {second}. Give both or neither", first="mtbf_h", second="mttr_h")
            )
        return self


class Cover(Model):
    """`by` may take over the operation of `machine` when that has failed."""

    machine: Id
    by: Id
    mode: Literal["second_shift", "merged", "spare"]
    handling_s: Seconds = 0
    setup_h: LongHours = 0
    states: States | None = None

    @model_validator(mode="after")
    def _merged_only(self) -> Self:
        if self.mode != "merged" and (self.states or self.handling_s):
            raise ValueError(
                tr(
                    "only a merged cover takes {states} or {handling}. Remove them, or change the mode",
                    states="states",
                    handling="handling_s",
                )
            )
        return self


class Product(Model):
    """It has its own table for the machines that it names, skips those with None, and uses their own elsewhere."""

    id: Id
    name: Name = ""
    states: Annotated[dict[Id, States | None], AtMost(2 * MAX_MACHINES, "machines")] = Field(default_factory=dict)
    requirements: Rings = Rings()


class Changeover(Model):
    """The hours that it takes to change from one product to another."""

    before: Id = Field(alias="from")
    after: Id = Field(alias="to")
    hours: LongHours


def no_machine(place: str, name: str, known: Iterable[str]) -> str:
    return tr("{place}: no machine {machine}. {mend}", place=place, machine=quoted(name), mend=suggestion(name, known))


class Line(Model):
    name: Name = ""
    note: Note = ""
    sync_margin_s: Seconds | None
    currency: Name = ""
    co2_kg_per_kwh: Amount | None = None
    availability: Share = 1
    labour_basis: Literal["machine", "line"] = "machine"
    machines: Annotated[tuple[Machine, ...], Field(min_length=1), AtMost(MAX_MACHINES, "machines")]
    spares: Annotated[tuple[Machine, ...], AtMost(MAX_MACHINES, "spares")] = ()
    covers: Annotated[tuple[Cover, ...], AtMost(MAX_COVERS, "covers")] = ()
    products: Annotated[tuple[Product, ...], AtMost(MAX_PRODUCTS, "products")] = ()
    changeover_h: LongHours = 0
    changeovers: Annotated[tuple[Changeover, ...], AtMost(MAX_CHANGEOVERS, "changeovers")] = ()
    failure_reasons: Annotated[tuple[Id, ...], AtMost(MAX_REASONS, "reasons")] = FAILURE_REASONS
    late_cost_per_day: Amount | None = None

    @property
    def by_id(self) -> dict[str, Machine]:
        """Machines and spares."""
        return {machine.id: machine for machine in (*self.machines, *self.spares)}

    def label(self, machine_id: str) -> str:
        """What people call a machine: its name, with its id where another has that name too."""
        machines = (*self.machines, *self.spares)
        name = next((machine.name for machine in machines if machine.id == machine_id), "")
        if name and sum(name in (machine.name, machine.id) for machine in machines) == 1:
            return name
        return f"{name} {machine_id}" if name not in ("", machine_id) else machine_id

    def labels(self, machine_ids: Iterable[str]) -> str:
        """'Saw, Mill and Drill'."""
        return wording.listing([self.label(machine_id) for machine_id in machine_ids])

    def cover(self, machine: str, by: str, mode: str) -> Cover | None:
        return next((c for c in self.covers if (c.machine, c.by, c.mode) == (machine, by, mode)), None)

    def product(self, name: str | None) -> Product | None:
        return next((product for product in self.products if product.id == name), None)

    def changeover_hours(self, before: str | None, after: str | None) -> float:
        """From one product to another. None stands for an order without a product."""
        listed = (change.hours for change in self.changeovers if (change.before, change.after) == (before, after))
        return 0 if before == after else next(listed, self.changeover_h)

    def making(self, name: str | None) -> "Line":
        """With this product's tables, and without the machines that it skips or the covers that need them.

        A merged table was measured with the machines' own tables, so it gives way to the derived one.
        """
        product = self.product(name)
        if product is None or not product.states:
            return self
        named = product.states
        skipped = {machine for machine, states in named.items() if states is None}
        line = self.with_tables({machine: states for machine, states in named.items() if states})
        covers = tuple(
            cover.model_copy(update={"states": None}) if cover.machine in named or cover.by in named else cover
            for cover in line.covers
            if cover.machine not in skipped and (cover.by not in skipped or cover.mode == "second_shift")
        )
        machines = tuple(machine for machine in line.machines if machine.id not in skipped)
        return line.model_copy(update={"machines": machines, "covers": covers})

    def with_tables(self, tables: Mapping[str, Sequence[State]]) -> "Line":
        """With these tables in place of those of the machines and spares that they are named after."""
        return self.with_machines({name: {"states": tuple(states)} for name, states in tables.items()})

    def with_machines(self, changes: Mapping[str, Mapping[str, object]]) -> "Line":
        """With these fields changed, by the id of a machine or spare."""

        def changed(machines: tuple[Machine, ...]) -> tuple[Machine, ...]:
            return tuple(m.model_copy(update=changes[m.id]) if m.id in changes else m for m in machines)

        return self.model_copy(update={"machines": changed(self.machines), "spares": changed(self.spares)})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_unique(
            (machine.id for machine in (*self.machines, *self.spares)),
            marked("the machine id {id} is used more than once. Give each its own"),
        )
        places = {machine.id: place for place, machine in enumerate(self.machines)}
        spares = [spare.id for spare in self.spares]
        seen = set()
        for index, cover in enumerate(self.covers):
            where = f"covers[{index}]"
            if cover.machine not in places:
                raise ValueError(no_machine(where, cover.machine, places))
            if cover.mode == "spare" and cover.by not in spares:
                raise ValueError(
                    tr(
                        "{place}: {machine} is no spare. List it under {key}, or change the mode",
                        place=where,
                        machine=quoted(cover.by),
                        key="spares",
                    )
                )
            neighbours = [name for name, place in places.items() if abs(place - places[cover.machine]) == 1]
            if cover.mode != "spare" and cover.by not in neighbours:
                raise ValueError(
                    tr(
                        "{place}: {other} is no neighbour of {machine}. {mend}",
                        place=where,
                        other=quoted(cover.by),
                        machine=cover.machine,
                        mend=suggestion("", neighbours),
                    )
                )
            if (key := (cover.machine, cover.by, cover.mode)) in seen:
                raise ValueError(tr("{place}: this cover is listed twice. Remove one", place=where))
            seen.add(key)
        return self

    @model_validator(mode="after")
    def _products_fit(self) -> Self:
        require_unique(
            (product.id for product in self.products),
            marked("the product id {id} is used more than once. Give each its own"),
        )
        require_unique(
            self.failure_reasons, marked("the failure reason {id} is used more than once. Give each its own")
        )
        machines, products = self.by_id, dict.fromkeys(product.id for product in self.products)
        for index, product in enumerate(self.products):
            where = f"products[{index}] ({product.id})"
            for name in product.states:
                if name not in machines:
                    raise ValueError(no_machine(where, name, machines))
            if all(product.states.get(machine.id, ()) is None for machine in self.machines):
                raise ValueError(tr("{place}: it skips every machine. Let at least one work on it", place=where))
        seen = set()
        for index, change in enumerate(self.changeovers):
            where = f"changeovers[{index}]"
            for name in (pair := (change.before, change.after)):
                if name not in products:
                    raise ValueError(
                        tr(
                            "{place}: no product {product}. {mend}",
                            place=where,
                            product=quoted(name),
                            mend=suggestion(name, products),
                        )
                    )
            if pair in seen:
                raise ValueError(
                    tr(
                        "{place}: the change from {first} to {second} is listed twice. Remove one",
                        place=where,
                        first=pair[0],
                        second=pair[1],
                    )
                )
            seen.add(pair)
        return self
