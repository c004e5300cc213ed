"""The one check of whether a figure is likely, for files, pastes and typed fields. It queries; it never refuses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from solver import wording
from solver.domain import Case, Line, Machine, State
from solver.files.tables.values import typed_number
from solver.language import marked, tr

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
    "cycle_s": _Usual(marked("cycle time"), "s", 1, 48 * 3600, 8),
    "tool_life": _Usual(marked("tool life"), "pcs", 0.2, 1e6, 200),
    "power_kw": _Usual(marked("power"), "kW", 0.05, 500, 30),
    "availability": _Usual(marked("availability"), "%", 0.2, 1),
    "tool_change_s": _Usual(marked("tool change"), "s", 1, 4 * 3600),
    "mtbf_h": _Usual(marked("time between failures"), "h", 0.5, 1e5),
    "mttr_h": _Usual(marked("time to repair"), "h", 0.02, 2000),
    "co2_kg_per_kwh": _Usual("CO2", "kg/kWh", 0.001, 2),
    "speed": _Usual(marked("cutting speed"), "m/min", 2, 3000),
    "feed": _Usual(marked("feed"), "mm/rev", 0.005, 5),
    "tool_price": _Usual(marked("tool price"), "", *_ANY, 200),
    "labour_per_h": _Usual(marked("labour rate"), "", *_ANY, 8),
    "overtime_per_h": _Usual(marked("overtime rate"), "", *_ANY, 8),
    "fixed_per_h": _Usual(marked("fixed rate"), "", *_ANY, 50),
    "energy_per_kwh": _Usual(marked("energy price"), "", *_ANY, 5),
}
# Money has no size that holds in every currency, so a price is set against an hour of labour: least and most.
_IN_LABOUR_HOURS = {
    "tool_price": (0.002, 500),
    "overtime_per_h": (0.2, 6),
    "fixed_per_h": (0.002, 200),
    "energy_per_kwh": (0.0002, 0.5),
    "reset_cost": (0, 500),
}
_WITH_UNIT = {"pcs": marked("{figure} pcs"), "m/min": marked("{figure} m/min"), "mm/rev": marked("{figure} mm/rev")}


def doubt(key: str, value: float, others: Sequence[float] = (), currency: str = "") -> str | None:
    """Why this figure is unlikely, if it is. It should be near one of `others`. Zero is never a slip of units."""
    if not value or not (usual := _USUAL.get(key)):
        return None

    def shown(figure: float) -> str:
        scaled = figure * 100 if usual.unit == "%" else figure
        text = wording.whole(scaled) if scaled >= 1000 else wording.with_marks(f"{scaled:.4g}")
        if usual.unit in _WITH_UNIT:
            return tr(_WITH_UNIT[usual.unit], figure=text)
        return f"{text} {usual.unit}" if usual.unit else wording.in_currency(text, currency)

    if not usual.low <= value <= usual.high:
        if value < usual.low:
            return tr(
                "{value} is unlikely: in machining it is seldom below {limit}.",
                value=shown(value),
                limit=shown(usual.low),
            )
        return tr(
            "{value} is unlikely: in machining it is seldom above {limit}.", value=shown(value), limit=shown(usual.high)
        )
    if any(value / usual.spread <= other <= value * usual.spread for other in others):
        return None
    if nearest := min(filter(None, others), key=lambda other: max(other / value, value / other), default=0):
        return tr(
            "{value} is far from the line's other values, such as {other}.", value=shown(value), other=shown(nearest)
        )
    return None


def typed_figure(text: str, key: str) -> float:
    """A typed number. Where 7,125 could be thousands, the kind of figure may settle it. Raises ValueError."""
    return typed_number(text, (lambda value: not doubt(key, value)) if key in _USUAL else None)


class _Range(NamedTuple):
    """Of one figure of a table. Zeros do not count as its lowest."""

    lowest: float
    middle: float
    highest: float


def _ranges(states: Sequence[State]) -> dict[str, _Range]:
    columns = np.sort([list(map(attrgetter(key), states)) for key in FIGURES])
    middles = (columns[:, len(states) // 2] + columns[:, (len(states) - 1) // 2]) / 2
    lowest = columns[range(len(FIGURES)), (columns > 0).argmax(axis=1)]
    return dict(zip(FIGURES, map(_Range, lowest.tolist(), middles.tolist(), columns[:, -1].tolist()), strict=True))


def usual_values(machines: Iterable[Machine], key: str) -> list[float]:
    """Each machine's typical value of one of its rates, or of a figure of its states."""
    if key not in FIGURES:
        return [value for machine in machines if (value := vars(machine).get(key))]
    return [_ranges(machine.states)[key].middle for machine in machines if key in _figures(machine.tool_price)]


def _figures(has_tool: float) -> tuple[str, ...]:
    return FIGURES if has_tool else ("cycle_s", "power_kw")


def machine_doubts(
    rates: Mapping[str, float | None], others: Sequence[Machine] = (), currency: str = ""
) -> dict[str, str]:
    """For one machine's prices, times and figures, by key, beside the line's other machines."""
    found, labour = {}, rates.get("labour_per_h")
    for key, value in rates.items():
        least, most = _IN_LABOUR_HOURS.get(key, _ANY)
        if not value or key not in (*_USUAL, *_IN_LABOUR_HOURS):
            continue
        if labour and not least <= value / labour <= most:
            price, wage = (wording.in_currency(wording.number(each, 6), currency) for each in (value, labour))
            found[key] = tr("{price} is unlikely beside {wage} for an hour of labour.", price=price, wage=wage)
        elif text := doubt(key, value, usual_values(others, key), currency):
            found[key] = text
    return found


def state_doubts(
    states: Sequence[State], usual: Mapping[str, Sequence[float]], *, has_tool: bool = True
) -> Iterator[tuple[State, str, str]]:
    """(state, key, why) for a table's figures, beside the line's `usual` values and the table's own middle."""
    return _state_doubts(states, _ranges(states), usual, _figures(has_tool)) if states else iter(())


def _state_doubts(
    states: Sequence[State], ranges: Mapping[str, _Range], usual: Mapping[str, Sequence[float]], keys: Sequence[str]
) -> Iterator[tuple[State, str, str]]:
    def check(key: str, value: float) -> str | None:
        own = [ranges[key].middle] if len(states) > 2 else []
        return doubt(key, value, usual.get(key, ())) or doubt(key, value, own)

    for key in keys:
        if check(key, ranges[key].lowest) or check(key, ranges[key].highest):
            yield from ((state, key, text) for state in states if (text := check(key, getattr(state, key))))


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
    ranges = {name: _ranges(machine.states) for name, machine in machines.items()}
    for name, machine in machines.items():
        others = [other for other in machines.values() if other is not machine]
        rates = {key: value for key, value in machine if isinstance(value, int | float)}
        yield from (Doubt(key, text, name) for key, text in machine_doubts(rates, others, line.currency).items())
        usual = {k: [ranges[m.id][k].middle for m in others if k in _figures(m.tool_price)] for k in FIGURES}
        for state, key, text in _state_doubts(machine.states, ranges[name], usual, _figures(machine.tool_price)):
            yield Doubt(key, text, name, "", state.id)
        for product in line.products:
            states = product.states.get(name) or ()
            for state, key, text in state_doubts(states, {}, has_tool=bool(machine.tool_price)):
                yield Doubt(key, text, name, product.id, state.id)


def case_warnings(case: Case) -> list[str]:
    """One for each kind of figure of each table, however many states share the doubt."""
    found: dict[tuple[str, str, str], str] = {}
    for each in line_doubts(case.line):
        place = wording.commas(
            case.line.label(each.machine),
            each.product and tr("product {id}", id=each.product),
            each.state and tr("setting {id}", id=each.state),
            tr(_USUAL[each.key].label) if each.key in _USUAL else tr("cost of a change of setting"),
        )
        text = wording.sentences(f"{place}: {each.text}", tr("Check the figure and its unit."))
        found.setdefault((each.machine, each.product, each.key), text)
        if len(found) == _MOST_WARNINGS:
            break
    return list(found.values())
