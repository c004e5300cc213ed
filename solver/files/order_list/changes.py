"""Says to a person what an import adds or changes."""

from datetime import date

from solver import wording
from solver.domain import Order
from solver.language import marked, plural, tr

_CHANGES = {
    "product": marked("product {old} → {new}"),
    "quantity": marked("quantity {old} → {new}"),
    "due": marked("due {old} → {new}"),
    "start": marked("start {old} → {new}"),
    "weight": marked("weight {old} → {new}"),
    "name": marked("name {old} → {new}"),
}


def addition(order: Order, today: date) -> str:
    units = plural(order.quantity, "{count} unit", "{count} units")
    if order.product:
        units = f"{wording.whole(order.quantity)} {order.product}"
    weight = order.weight != 1 and tr("weight {weight}", weight=wording.number(order.weight, 6))
    return wording.commas(units, tr("due {when}", when=wording.moment(order.due, today)), weight)


def differences(old: Order, new: Order, today: date) -> str:
    def shown(order: Order, key: str) -> str:
        value = getattr(order, key)
        if isinstance(value, date):
            return wording.moment(value, today)
        return wording.number(value, 6) if isinstance(value, int | float) else value or tr("none")

    changed = (key for key in _CHANGES if getattr(old, key) != getattr(new, key))
    return wording.commas(*(tr(_CHANGES[key], old=shown(old, key), new=shown(new, key)) for key in changed))
