"""The one check of whether a figure is likely, for files, pastes and typed fields. It queries; it never refuses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from solver.domain import Case, Line, Machine, State
from solver.files.tables.values import typed_number

_MOST_WARNINGS = 20
FIGURES = ("cycle_s", "tool_life", "power_kw")


class _Usual(NamedTuple):
    label: str
    unit: str
    low: float
    high: float
    spread: float = float("inf")  # by how many times it may differ from the line's other values


_ANY = (0.0, float("inf"))
_USUAL = {
    "cycle_s": _Usual("cycle time", "s", 1, 48 * 3600, 8),
    "tool_life": _Usual("tool life", "pcs", 0.2, 1e6, 200),
    "power_kw": _Usual("power", "kW", 0.05, 500, 30),
    "availability": _Usual("availability", "%", 0.2, 1),
    "tool_change_s": _Usual("tool change", "s", 1, 4 * 3600),
    "mtbf_h": _Usual("time between failures", "h", 0.5, 1e5),
    "mttr_h": _Usual("time to repair", "h", 0.02, 2000),
    "co2_kg_per_kwh": _Usual("CO2", "kg/kWh", 0.001, 2),
    "speed": _Usual("cutting speed", "m/min", 2, 3000),
    "feed": _Usual("feed", "mm/rev", 0.005, 5),
    "tool_price": _Usual("tool price", "", *_ANY, 200),
    "labour_per_h": _Usual("labour rate", "", *_ANY, 8),
    "overtime_per_h": _Usual("overtime rate", "", *_ANY, 8),
    "fixed_per_h": _Usual("fixed rate", "", *_ANY, 50),
    "energy_per_kwh": _Usual("energy price", "", *_ANY, 5),
}
# Money has no size that holds in every currency, so a price is set against an hour of labour: least and most.
_IN_LABOUR_HOURS = {
    "tool_price": (0.002, 500),
    "overtime_per_h": (0.2, 6),
    "fixed_per_h": (0.002, 200),
    "energy_per_kwh": (0.0002, 0.5),
    "reset_cost": (0, 500),
}


def doubt(key: str, value: float, others: Iterable[float] = ()) -> str | None:
    """Why this figure is unlikely, if it is. It should be near one of `others`. Zero is never a slip of units."""
    if not value or not (usual := _USUAL.get(key)):
        return None

    def shown(figure: float) -> str:
        scaled = figure * 100 if usual.unit == "%" else figure
        return f"{scaled:,.0f} {usual.unit}".strip() if scaled >= 1000 else f"{scaled:.4g} {usual.unit}".strip()

    if not usual.low <= value <= usual.high:
        if value < usual.low:
            return f"{shown(value)} is unlikely: in machining, {usual.label} is seldom below {shown(usual.low)}."
        return f"{shown(value)} is unlikely: in machining, {usual.label} is seldom above {shown(usual.high)}."
    nearest = min(filter(None, others), key=lambda other: max(other / value, value / other), default=value)
    if max(nearest / value, value / nearest) > usual.spread:
        return f"{shown(value)} is far from the line's other values, such as {shown(nearest)}."
    return None


def typed_figure(text: str, key: str) -> float:
    """A typed number. Where 7,125 could be thousands, the kind of figure may settle it. Raises ValueError."""
    return typed_number(text, (lambda value: not doubt(key, value)) if key in _USUAL else None)


def usual_values(machines: Iterable[Machine], key: str) -> list[float]:
    """Each machine's typical value of one of its rates, or of a figure of its states."""
    if key not in FIGURES:
        return [value for machine in machines if (value := getattr(machine, key, None))]
    return [median(getattr(s, key) for s in m.states) for m in machines if key != "tool_life" or m.tool_price]


def machine_doubts(rates: Mapping[str, float | None], others: Sequence[Machine] = ()) -> dict[str, str]:
    """For one machine's prices, times and figures, by key, beside the line's other machines."""
    found, labour = {}, rates.get("labour_per_h")
    for key, value in rates.items():
        least, most = _IN_LABOUR_HOURS.get(key, _ANY)
        if not value or key not in (*_USUAL, *_IN_LABOUR_HOURS):
            continue
        if labour and not least <= value / labour <= most:
            found[key] = f"{value:,g} is unlikely beside {labour:,g} for an hour of labour."
        elif text := doubt(key, value, usual_values(others, key)):
            found[key] = text
    return found


def state_doubts(
    states: Sequence[State], usual: Mapping[str, Sequence[float]], *, has_tool: bool = True
) -> Iterator[tuple[State, str, str]]:
    """(state, key, why) for a table's figures, beside the line's `usual` values and the table's own middle."""
    for key in (key for key in FIGURES if has_tool or key != "tool_life"):
        values = [getattr(state, key) for state in states]
        middle = [median(values)] if len(values) > 2 else []

        def check(value: float, key: str = key, middle: list[float] = middle) -> str | None:
            return doubt(key, value, usual.get(key, ())) or doubt(key, value, middle)

        if any(check(value) for value in (min(filter(None, values), default=0), max(values, default=0))):
            yield from (
                (state, key, text) for state, value in zip(states, values, strict=True) if (text := check(value))
            )


@dataclass(frozen=True)
class Doubt:
    """About a line as a whole, a machine, or a state of a machine's own table or of a product's."""

    key: str
    text: str
    machine: str = ""
    product: str = ""
    state: str = ""


def line_doubts(line: Line) -> Iterator[Doubt]:
    for key in ("availability", "co2_kg_per_kwh"):
        if text := doubt(key, getattr(line, key) or 0):
            yield Doubt(key, text)
    machines = line.by_id
    typical = {name: {key: usual_values([machine], key) for key in FIGURES} for name, machine in machines.items()}
    for name, machine in machines.items():
        others = [other for other in machines.values() if other is not machine]
        rates = {key: value for key, value in machine if isinstance(value, int | float)}
        yield from (Doubt(key, text, name) for key, text in machine_doubts(rates, others).items())
        usual = {key: [value for other in others for value in typical[other.id][key]] for key in FIGURES}
        tables = {"": machine.states} | {product.id: product.states.get(name) or () for product in line.products}
        for product, states in tables.items():
            for state, key, text in state_doubts(states, {} if product else usual, has_tool=bool(machine.tool_price)):
                yield Doubt(key, text, name, product, state.id)


def case_warnings(case: Case) -> list[str]:
    """One for each kind of figure of each table, however many states share the doubt."""
    found: dict[tuple[str, str, str], str] = {}
    for each in line_doubts(case.line):
        label = _USUAL[each.key].label if each.key in _USUAL else "reset cost"
        place = [each.machine, each.product and f"product {each.product}", each.state and f"state {each.state}", label]
        text = f"{', '.join(filter(None, place))}: {each.text} Check the figure and its unit."
        found.setdefault((each.machine, each.product, each.key), text)
        if len(found) == _MOST_WARNINGS:
            break
    return list(found.values())
