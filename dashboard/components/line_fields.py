"""Fields that Set-up and New line share."""

from dashboard.components.plans import rings
from dashboard.service import suggested_rings
from dashboard.storage import ClockKind
from dashboard.widgets import Content, Form, fields
from solver import Plan, wording
from solver.domain import RINGS, Order
from solver.files import doubt

RATES = {
    "labour_per_h": "Labour, an hour",
    "overtime_per_h": "Overtime, an hour",
    "fixed_per_h": "Fixed cost, an hour",
    "energy_per_kwh": "Energy, a kWh",
    "tool_price": "Price of a tool",
}


BUFFERS = {"yes": "Yes: parts can wait", "no": "No: machines run in step"}
CLOCKS = {"real": "Follow the real clock", "own": "Practice: a clock of its own"}


def availability_field(share: float) -> Content:
    return fields.field("Availability, %", "availability", round(share * 100, 10), hint="Time that yields good units")


def availability_in(form: Form) -> float:
    if not 0 < (percent := form.number("availability")) <= 100:
        raise form.refuse("availability", "must be above 0 and at most 100.")
    return round(percent / 100, 12)


def availability_doubt(share: float) -> dict[str, str]:
    text, meant = doubt("availability", share), f"{share * 10_000:g}"
    return {"availability": wording.sentences(text, share <= 0.01 and f"For {meant} %, write {meant}.")} if text else {}


def ring_fields(cheapest: Plan) -> Content:
    """The upper edges, a fifth above this plan."""
    return fields.group(
        *(
            fields.field(
                rings.edge_labels(name)[1],
                f"{name}_1",
                high or None,
                hint=f"The plan: {wording.figure(name, getattr(cheapest, name))}",
            )
            for name, (_, high) in suggested_rings(cheapest).items()
        )
    )


def rings_in(form: Form) -> dict[str, tuple[None, float] | None]:
    return {name: None if (high := form.optional(f"{name}_1")) is None else (None, high) for name in RINGS}


def clock_in(form: Form) -> ClockKind:
    return "own" if form.text("clock") == "own" else "real"


def late_cost_field(cost: float | None = None) -> Content:
    return fields.field("A day late costs", "late_cost_per_day", cost, hint="Empty: as much as three days of the line")


def made_field(order: Order | None = None) -> Content:
    made = order.made or None if order else None
    return fields.field("Already made", "already_made", made, hint="Of those units, if it has begun")


def made_in(form: Form, quantity: int) -> int:
    made = form.whole("already_made") or 0
    if made and made >= quantity:
        raise form.refuse(
            "already_made", f"leaves nothing of the {quantity:,} units to make. Give the whole order's quantity."
        )
    return made
