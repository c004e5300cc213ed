"""Says to a person what an import adds or changes."""

from datetime import date

from solver import wording
from solver.domain import Order

_KEYS = ("product", "quantity", "due", "start", "weight", "name")


def addition(order: Order, today: date) -> str:
    units = f"{order.quantity:,} {order.product}" if order.product else wording.count(order.quantity, "unit")
    weight = order.weight != 1 and f"weight {order.weight:g}"
    return wording.commas(units, f"due {wording.moment(order.due, today)}", weight)


def differences(old: Order, new: Order, today: date) -> str:
    def shown(order: Order, key: str) -> str:
        value = getattr(order, key)
        if isinstance(value, date):
            return wording.moment(value, today)
        return wording.number(value, 6) if isinstance(value, int | float) else value or "none"

    changed = (key for key in _KEYS if getattr(old, key) != getattr(new, key))
    return wording.commas(*(f"{key} {shown(old, key)} → {shown(new, key)}" for key in changed))
