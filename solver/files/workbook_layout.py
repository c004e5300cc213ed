"""The sheets and columns of a case workbook, shared by its reader and its writer."""

from solver.files.state_table import MACHINE, SECONDS, STATE_COLUMNS
from solver.files.tables import Column

_HOURS = {"h": 1.0, "hours": 1.0, "min": 1 / 60}

# (part of the case, column, what it means). A ring's edges are keyed "name.0" and "name.1".
SETTINGS = [
    ("", Column("format", "Format", "whole"), "Leave as it is."),
    ("line", Column("name", "Line name", "text"), ""),
    ("line", Column("note", "Line note", "text"), ""),
    (
        "line",
        Column("sync_margin_s", "Margin [s]", units=SECONDS),
        "How far stations' cycles may differ. Empty: there are buffers.",
    ),
    ("line", Column("currency", "Currency", "text"), ""),
    ("line", Column("co2_kg_per_kwh", "CO2 [kg/kWh]"), "Optional."),
    (
        "line",
        Column("availability", "Availability", "share"),
        "Share of working time that yields good units: 0.85 or 85%.",
    ),
    ("line", Column("labour_basis", "Labour basis", "word"), "machine, or line if operators are paid while they wait."),
    ("order", Column("name", "Order name", "text"), ""),
    ("order", Column("quantity", "Quantity", "whole"), "Units to make."),
    ("order", Column("start", "Start", "date", ("start date",)), ""),
    ("order", Column("due", "Due", "date", ("due date",)), ""),
    ("calendar", Column("shift_h", "Shift [h]", units=_HOURS), "Regular hours of a working day."),
    ("calendar", Column("shift_start", "Shift start", "clock"), ""),
    ("calendar", Column("max_overtime_h", "Most overtime [h]", units=_HOURS), "A day."),
    ("calendar", Column("weekdays", "Weekdays", "text"), "Such as mon, tue, wed, thu, fri."),
    ("calendar", Column("country", "Country", "text"), "A code such as PL closes its public holidays."),
    ("requirements", Column("cycle_s.0", "Cycle time from [s]", units=SECONDS), "The rings. Leave an open end empty."),
    ("requirements", Column("cycle_s.1", "Cycle time to [s]", units=SECONDS), ""),
    *(
        ("requirements", Column(f"{name}_cost.{side}", f"{name.capitalize()} cost {word}"), "Per unit.")
        for name in ("tool", "energy", "total")
        for side, word in enumerate(("from", "to"))
    ),
    ("requirements", Column("minimise", "Minimise", "word"), "total_cost, cycle_s, tool_cost or energy_cost."),
    ("requirements", Column("max_changes", "Most changes", "whole"), "Operations that a new plan may reset."),
    ("requirements", Column("max_power_kw", "Most power [kW]", units={"kw": 1}), ""),
    ("requirements", Column("reserve_days", "Reserve days", "whole"), "Working days to keep free before the due date."),
]

MACHINES = [
    Column("id", "Machine", "id", MACHINE.names, required=True),
    Column("name", "Name", "text"),
    Column("spare", "Spare", "flag"),
    Column("tool_price", "Tool price", required=True),
    Column("labour_per_h", "Labour per hour", names=("labor per hour", "labour", "labor"), required=True),
    Column("overtime_per_h", "Overtime per hour", names=("overtime",), required=True),
    Column("fixed_per_h", "Fixed cost per hour", names=("fixed", "fixed cost"), required=True),
    Column("energy_per_kwh", "Energy per kWh", names=("energy price",), required=True),
    Column("tool_change_s", "Tool change [s]", units=SECONDS),
    Column("mtbf_h", "Time between failures [h]", names=("mtbf",), units=_HOURS),
    Column("mttr_h", "Time to repair [h]", names=("mttr",), units=_HOURS),
    Column("pinned", "Pinned state", "id"),
]

_COVER = [Column("machine", "Failed machine", "id", required=True), Column("by", "Covered by", "id", required=True)]
COVERS = [
    *_COVER,
    Column("mode", "Mode", "word", required=True),
    Column("handling_s", "Handling [s]", units=SECONDS),
    Column("setup_h", "Set-up [h]", units=_HOURS),
]
MERGED_STATES = [*_COVER, *STATE_COLUMNS]
CLOSED_DAYS = [Column("day", "Date", "date", ("closed", "closed day"), required=True)]

# What does not fit a column stands in Details as JSON, carried on in rows of the type CONTINUED.
EVENTS = [
    Column("at", "When", "date", required=True),
    Column("type", "Type", "word", required=True),
    Column("machine", "Machine", "id"),
    Column("percent", "Percent", "percent"),
    Column("of", "Price of", "word"),
    Column("until", "Until", "date"),
    Column("from", "From", "date"),
    Column("to", "To", "date"),
    Column("hours", "Hours"),
    Column("quantity", "Quantity", "whole"),
    Column("due", "Due", "date"),
    Column("produced", "Produced", "whole"),
    Column("note", "Note", "text"),
    Column("details", "Details", "text"),
]
CONTINUED = "continued"
