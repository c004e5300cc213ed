"""The gearbox line's products and waiting orders, all generated. They are tuned so that the line's guide plays."""

from typing import Any

Data = dict[str, Any]

# Each product's cycle and tool life as a share of the machine's own; None skips the machine.
PRODUCTS: dict[str, tuple[str, dict[str, tuple[float, float] | None]]] = {
    "IN-40": ("Input shaft", {}),
    "OUT-55": ("Output shaft", {"g2": (1.1, 0.85), "g3": (1.08, 0.9), "g7": (1.06, 0.9)}),
    "LAY-30": ("Layshaft", {"g2": (0.9, 1.15), "g5": None, "g6": None, "g8": (0.92, 1.1)}),
}
CHANGEOVERS = [("IN-40", "OUT-55", 4), ("OUT-55", "IN-40", 3), ("LAY-30", "IN-40", 1.5), ("IN-40", "LAY-30", 1.5)]
# As they came in: product, quantity, the day of September or October 2025 on which it is due, and weight.
ORDERS = [
    ("OUT-55", 900, "10-02", 1),
    ("LAY-30", 700, "09-26", 1),
    ("IN-40", 600, "09-18", 3),
    ("OUT-55", 500, "10-03", 1),
    ("IN-40", 800, "10-10", 1),
    ("LAY-30", 1000, "09-24", 2),
    ("OUT-55", 600, "09-30", 1),
    ("LAY-30", 500, "10-09", 1),
    ("IN-40", 700, "10-08", 1),
]


def with_order_book(case: Data) -> Data:
    """The present order makes input shafts, on the machines' own tables."""
    tables = {machine["id"]: machine["states"] for machine in case["line"]["machines"]}

    def scaled(machine: str, cycle: float, life: float) -> list[Data]:
        return [
            state | {"cycle_s": round(state["cycle_s"] * cycle, 1), "tool_life": round(state["tool_life"] * life, 1)}
            for state in tables[machine]
        ]

    products = [
        {
            "id": code,
            "name": name,
            "states": {machine: shares and scaled(machine, *shares) for machine, shares in own.items()},
        }
        for code, (name, own) in PRODUCTS.items()
    ]
    changeovers = [{"from": before, "to": after, "hours": hours} for before, after, hours in CHANGEOVERS]
    order = case["order"] | {"product": "IN-40"}
    queue = [
        {
            "id": str(number),
            "product": product,
            "quantity": quantity,
            "start": order["start"],
            "due": f"2025-{due}",
            "weight": weight,
        }
        for number, (product, quantity, due, weight) in enumerate(ORDERS, 1002)
    ]
    line = case["line"] | {"products": products, "changeover_h": 2.5, "changeovers": changeovers}
    return case | {"line": line, "order": order, "queue": queue}
