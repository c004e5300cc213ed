"""Several tools on one machine, folded into the one price, life and change time that a plan needs."""

from collections.abc import Sequence

from solver.domain import Amount, Model, Name, Positive, Seconds

NO_TOOL_LIFE = 1e6  # stands in where there is no tool; at a price of 0 it has no effect


class Tool(Model):
    """`life` is in units, at one known state of its machine."""

    name: Name = ""
    price: Amount
    life: Positive
    change_s: Seconds = 0


def folded(tools: Sequence[Tool]) -> Tool:
    """One tool that costs as much a unit as these, and takes as long a unit to change. Its price is that of the set."""
    if len(tools) < 2:
        return tools[0] if tools else Tool(price=0, life=NO_TOOL_LIFE)
    price, cost = sum(tool.price for tool in tools), sum(tool.price / tool.life for tool in tools)
    life = price / cost if cost else min(tool.life for tool in tools)
    change_s = life * sum(tool.change_s / tool.life for tool in tools)
    return Tool(price=float(f"{price:.12g}"), life=float(f"{life:.9g}"), change_s=float(f"{change_s:.9g}"))
