"""The sheets and columns of a case workbook, shared by its reader and its writer."""

from typing import Any

from solver.domain import RINGS
from solver.files.formats.sheet import sheet_place
from solver.files.states.columns import MACHINE, STATE_COLUMNS
from solver.files.tables import units
from solver.files.tables.columns import CellKind, Column, names
from solver.files.tables.units import HOURS, SECONDS
from solver.language import marked

REQUIRED_SHEETS = ("Settings", "Machines", "States")
SHEETS = {
    "Settings": "The line, the order, the calendar and the requirements, one to a row.",
    "Machines": "In the order in which a unit passes them. Write yes under Spare for a machine that stands by.",
    "States": "Each way to run a machine. Tool life is in pieces per tool. The note tells the operator what to set.",
    "Shifts": "Days such as mon-fri, and breaks such as 09:30-10:00. Without any, the three settings for a shift hold.",
    "Covers": "Who may take over a failed machine. Mode is second_shift or merged (a neighbour), or spare.",
    "Merged states": "Optional: the measured table of a merged cover. Without one it is derived from both machines.",
    "Closed days": "Optional: days without work, besides public holidays. To closes all days up to that one.",
    "Products": "Optional. A product's own states stand on the sheet States, with its id in a column Product.",
    "Changeovers": "Optional: the hours from one product to another, where they differ from the usual changeover.",
    "Waiting orders": "Optional: the orders after the present one, in sequence.",
    "Events": "Optional: what has happened so far.",
}


def _setting(path: str, title: str, kind: CellKind = "number", meaning: str = "", **more: Any) -> tuple[Column, str]:
    """`path` leads to it in the case. The edges of a ring are 0 and 1."""
    return Column(path, title, kind, (path.partition(".")[2] or path, *more.pop("names", ())), **more), meaning


_RING_TITLES = {
    "cycle_s": (marked("Cycle time from [s]"), marked("Cycle time to [s]")),
    "tool_cost": (marked("Tool cost from"), marked("Tool cost to")),
    "energy_cost": (marked("Energy cost from"), marked("Energy cost to")),
    "total_cost": (marked("Total cost from"), marked("Total cost to")),
}


def _ring_edges(prefix: str) -> list[Column]:
    return [
        Column(f"{prefix}{name}.{side}", title, units=SECONDS if name == "cycle_s" else units.PRICE)
        for name in RINGS
        for side, title in enumerate(_RING_TITLES[name])
    ]


SETTINGS = [
    _setting("format", marked("Format"), "whole", "Leave as it is."),
    _setting("line.name", marked("Line name"), "text"),
    _setting("line.note", marked("Line note"), "text"),
    _setting(
        "line.sync_margin_s",
        "Margin [s]",
        called=marked("Difference in cycle time [s]"),
        meaning="How far stations' cycles may differ. Empty: there are buffers.",
        units=SECONDS,
    ),
    _setting("line.currency", marked("Currency"), "text", names=names("waluta, Währung")),
    _setting("line.co2_kg_per_kwh", marked("CO2 [kg/kWh]"), meaning="Optional.", units=units.CO2),
    _setting(
        "line.availability",
        marked("Availability"),
        meaning="Share of working time that yields good units: 0.85 or 85%.",
        names=names("dostępność, Verfügbarkeit"),
        units=units.SHARE,
    ),
    _setting(
        "line.labour_basis", marked("Labour basis"), "word", "machine, or line if operators are paid while they wait."
    ),
    _setting("order.name", marked("Order name"), "text"),
    _setting("order.quantity", marked("Quantity"), "whole", "Units to make.", names=names("ilość, Menge")),
    _setting("order.made", marked("Already made"), "whole", "Optional: the part of the quantity that is made already."),
    _setting("order.start", marked("Start"), "date", names=names("start date, początek, Beginn")),
    _setting("order.due", marked("Due"), "date", names=names("due date, termin, Liefertermin")),
    _setting("calendar.shift_h", marked("Shift [h]"), meaning="Only if the sheet Shifts is empty.", units=HOURS),
    _setting("calendar.shift_start", marked("Shift start"), "clock", "Only if the sheet Shifts is empty."),
    _setting("calendar.max_overtime_h", marked("Most overtime [h]"), meaning="A day.", units=HOURS),
    _setting("calendar.weekdays", marked("Weekdays"), "text", "Only if the sheet Shifts is empty. Such as mon-fri."),
    _setting("calendar.country", marked("Country"), "text", "A code such as PL closes its public holidays."),
    _setting("calendar.time_zone", marked("Time zone"), "text", "Such as Europe/Warsaw."),
    *((edge, "A ring, for one unit. Leave an open end empty.") for edge in _ring_edges("requirements.")),
    _setting(
        "requirements.minimise",
        marked("Minimise"),
        "word",
        "expected_cost, order_cost, total_cost, cycle_s, tool_cost or energy_cost.",
    ),
    _setting(
        "requirements.max_changes",
        "Most changes",
        "whole",
        "Operations that a new plan may reset.",
        called=marked("Most changes of setting"),
    ),
    _setting("requirements.max_power_kw", marked("Most power [kW]"), units=units.KILOWATTS),
    _setting(
        "requirements.reserve_days",
        marked("Reserve days"),
        "whole",
        "Working days to keep free before the due date.",
        units=units.DAYS,
    ),
    _setting("requirements.min_on_time", marked("Least chance on time"), meaning="Such as 90%.", units=units.SHARE),
    _setting("order.id", marked("Order id"), "id", "This and the next three are for a line with several orders."),
    _setting("order.product", marked("Order product"), "id"),
    _setting("order.weight", marked("Order weight"), meaning="What an hour late counts for, beside other orders."),
    _setting("line.changeover_h", marked("Usual changeover [h]"), units=HOURS),
    _setting("line.failure_reasons", marked("Failure reasons"), "text", "Offered when a failure is reported."),
    _setting(
        "line.late_cost_per_day", marked("Cost of a day late"), meaning="Empty: three days of the line's own cost."
    ),
]


def _rate(key: str, title: str, others: str, measured_in: units.Units = units.HOURLY) -> Column:
    return Column(key, title, names=names(others), units=measured_in, required=True)


MACHINES = [
    Column("id", marked("Machine"), "id", MACHINE.names, required=True),
    Column("name", marked("Name"), "text", names("nazwa, Bezeichnung")),
    Column("spare", marked("Spare"), "flag", names("zapasowa, rezerwowa, Ersatz")),
    _rate("tool_price", marked("Tool price"), "cena narzędzia, cena ostrza, Werkzeugpreis", units.PRICE),
    _rate(
        "labour_per_h",
        marked("Labour per hour"),
        "labor per hour, labour, labor, labour rate, robocizna, Lohn, Stundenlohn",
    ),
    _rate("overtime_per_h", marked("Overtime per hour"), "overtime, overtime rate, nadgodziny, Überstunden"),
    _rate("fixed_per_h", marked("Fixed cost per hour"), "fixed, fixed cost, koszt stały, koszty stałe, Fixkosten"),
    _rate(
        "energy_per_kwh", marked("Energy per kWh"), "energy, energy price, cena energii, Strompreis", units.ENERGY_PRICE
    ),
    Column(
        "tool_change_s",
        marked("Tool change [s]"),
        names=names(
            "tool change time, wymiana narzędzia, czas wymiany narzędzia, Werkzeugwechsel, Werkzeugwechselzeit"
        ),
        units=SECONDS,
    ),
    Column("mtbf_h", marked("Time between failures [h]"), names=("mtbf",), units=HOURS),
    Column(
        "mttr_h",
        marked("Time to repair [h]"),
        names=names("mttr, repair time, czas naprawy, Reparaturzeit"),
        units=HOURS,
    ),
    Column("pinned", "Pinned state", "id", called=marked("Pinned setting")),
    Column("count", marked("Machines in parallel"), "whole", names("liczba maszyn, Anzahl Maschinen")),
    Column(
        "reset_cost",
        "Reset cost",
        called=marked("Cost of a change of setting"),
        names=names("koszt przestawienia, Umstellkosten"),
        units=units.PRICE,
    ),
]

SHIFTS = [
    Column("name", marked("Shift"), "text", names("zmiana, Schicht")),
    Column("days", marked("Days"), "text", names("weekdays, dni, Tage"), required=True),
    Column("start", marked("Start"), "clock", names("from, od, początek, von, Beginn"), required=True),
    Column("end", marked("End"), "clock", names("to, do, koniec, bis, Ende"), required=True),
    Column("breaks", marked("Breaks"), "text", names("break, przerwy, Pausen")),
]
_COVER = [
    Column("machine", marked("Failed machine"), "id", required=True),
    Column("by", marked("Covered by"), "id", required=True),
]
COVERS = [
    *_COVER,
    Column("mode", marked("Mode"), "word", required=True),
    Column("handling_s", marked("Handling [s]"), names=("handling time",), units=SECONDS),
    Column("setup_h", marked("Set-up [h]"), names=("set-up time",), units=HOURS),
]
MERGED_STATES = [*_COVER, *STATE_COLUMNS]
CLOSED_DAYS = [
    Column("day", marked("Date"), "date", names("closed, closed day, from, data, od, Datum, von"), required=True),
    Column("last", marked("To"), "date", names("until, end, last day, do, bis")),
]
PRODUCTS = [
    Column("id", marked("Product"), "id", required=True),
    Column("name", marked("Name"), "text"),
    Column("skips", marked("Skips machines"), "text"),
    *_ring_edges(""),
]
CHANGEOVERS = [
    Column("from", marked("From"), "id", required=True),
    Column("to", marked("To"), "id", required=True),
    Column("hours", marked("Changeover [h]"), units=HOURS, required=True),
]
QUEUE = [
    Column("id", marked("Order"), "id", required=True),
    Column("name", marked("Name"), "text"),
    Column("product", marked("Product"), "id"),
    Column("quantity", marked("Quantity"), "whole", required=True),
    Column("start", marked("Start"), "date", required=True),
    Column("due", marked("Due"), "date", required=True),
    Column("weight", marked("Weight")),
    Column("made", marked("Already made"), "whole"),
]

# What does not fit a column stands in Details as JSON, carried on in rows of the type CONTINUED.
EVENTS = [
    Column("at", marked("When"), "date", required=True),
    Column("type", marked("Type"), "word", required=True),
    Column("machine", marked("Machine"), "id"),
    Column("percent", marked("Percent"), units=units.PERCENT),
    Column("of", marked("Price of"), "word"),
    Column("until", marked("Until"), "date"),
    Column("from", marked("From"), "date"),
    Column("to", marked("To"), "date"),
    Column("hours", marked("Hours"), units=HOURS),
    Column("quantity", marked("Quantity"), "whole"),
    Column("due", marked("Due"), "date"),
    Column("produced", marked("Produced"), "whole"),
    Column("note", marked("Note"), "text"),
    Column("details", marked("Details"), "text"),
]
CONTINUED = "continued"


def labels() -> dict[str, str]:
    """What a person sees in place of the keys of a case file."""
    columns = (*MACHINES, *COVERS, *(column for column, _ in SETTINGS))
    found = {column.key.rpartition(".")[2]: column.shown_label for column in columns}
    return found | {"requirements.pinned": f"{sheet_place('Machines')} ({found['pinned']})"}
