"""Fields that Set-up and New line share."""

from collections.abc import Mapping
from typing import TypeVar

from dashboard.components.plans import rings
from dashboard.service import suggested_rings
from dashboard.storage import ClockKind
from dashboard.widgets import Content, Form, fields
from solver import Plan, wording
from solver.domain import RINGS, Order
from solver.files import doubt
from solver.language import marked, plural, tr

Key = TypeVar("Key", bound=str)
RATES = {
    "labour_per_h": marked("Labour, an hour"),
    "overtime_per_h": marked("Overtime, an hour"),
    "fixed_per_h": marked("Fixed cost, an hour"),
    "energy_per_kwh": marked("Energy, a kWh"),
    "tool_price": marked("Price of a tool"),
}


def translated(labels: Mapping[Key, str]) -> dict[Key, str]:
    """Of labels that are `marked`."""
    return {key: tr(label) for key, label in labels.items()}


def buffers_field(has_buffers: bool, *, kept: bool = False) -> Content:
    options = {"yes": tr("Yes: parts can wait"), "no": tr("No: machines run in step")}
    label = tr("Are there buffers between the machines?")
    return fields.choices(label, "buffers", options, "yes" if has_buffers else "no", kept=kept)


def clock_field(kind: ClockKind) -> Content:
    options = {"real": tr("Follow the real clock"), "own": tr("Practice: a clock of its own")}
    return fields.choices(tr("Clock"), "clock", options, kind)


def availability_field(share: float, *, kept: bool = False) -> Content:
    hint = tr("Time that yields good units")
    return fields.field(tr("Availability, %"), "availability", round(share * 100, 10), hint=hint, kept=kept)


def availability_in(form: Form) -> float:
    if not 0 < (percent := form.number("availability")) <= 100:
        raise form.refuse("availability", tr("must be above 0 and at most 100."))
    return round(percent / 100, 12)


def availability_doubt(share: float) -> dict[str, str]:
    if not (text := doubt("availability", share)):
        return {}
    meant = share <= 0.01 and tr("For {percent} %, write {percent}.", percent=wording.number(share * 10_000, 4))
    return {"availability": wording.sentences(text, meant)}


def ring_fields(cheapest: Plan, currency: str) -> Content:
    """The upper edges, a fifth above this plan."""
    return fields.group(
        *(
            fields.field(
                rings.edge_labels(name, currency)[1],
                f"{name}_1",
                high or None,
                hint=tr("The plan: {figure}", figure=wording.figure(name, getattr(cheapest, name), currency)),
            )
            for name, (_, high) in suggested_rings(cheapest).items()
        )
    )


def rings_in(form: Form) -> dict[str, tuple[None, float] | None]:
    return {name: None if (high := form.optional(f"{name}_1")) is None else (None, high) for name in RINGS}


def clock_in(form: Form) -> ClockKind:
    return "own" if form.text("clock") == "own" else "real"


def late_cost_field(cost: float | None = None, currency: str = "", *, kept: bool = False) -> Content:
    label, hint = wording.remarked(tr("A day late costs"), currency), tr("Empty: as much as three days of the line")
    return fields.field(label, "late_cost_per_day", cost, hint=hint, kept=kept)


def made_field(order: Order | None = None, *, kept: bool = False) -> Content:
    made = order.made or None if order else None
    return fields.field(tr("Already made"), "already_made", made, hint=tr("Of those units, if it has begun"), kept=kept)


def made_in(form: Form, quantity: int) -> int:
    made = form.whole("already_made") or 0
    if made and made >= quantity:
        raise form.refuse(
            "already_made",
            plural(
                quantity,
                "leaves nothing of the {count} unit to make. Give the whole order's quantity.",
                "leaves nothing of the {count} units to make. Give the whole order's quantity.",
            ),
        )
    return made
