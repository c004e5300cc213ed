"""Reads a case workbook, and reports everything that is wrong with it at once, by sheet, row and column."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from pydantic import ValidationError

from solver.domain import FORMAT, WEEKDAYS, Case, date_of, explain, findings
from solver.errors import CaseError, close_match, quoted, suggestion, with_labels
from solver.files import plausibility
from solver.files.file_import import FileImport
from solver.files.formats import read_sheets
from solver.files.formats.sheet import MOST_COLUMNS, Sheet, cell_at, sheet_place
from solver.files.json_case import parse_json
from solver.files.plausibility import doubt
from solver.files.states.owners import Names, Owner
from solver.files.states.state_table import checked_states, complete_states, state_tables
from solver.files.tables.columns import Column
from solver.files.tables.headings import Header, Heading, find_header
from solver.files.tables.mapping import NONE, Context
from solver.files.tables.records import Record
from solver.files.tables.sheet_selection import leave_out, reads_hidden, visible
from solver.files.tables.table import Table, tables_read
from solver.files.tables.units import currency_in, squeezed
from solver.files.tables.values import Values
from solver.files.workbook import layout
from solver.language import tr
from solver.limits import MAX_ORDER_DAYS
from solver.timeline import Timeline
from solver.wording import listing

_FRAME = [Column("setting", "Setting", "text"), Column("value", "Value", "text"), Column("unit", "Unit", "text")]
_DAY_NAMES = (
    "pn wt sr cz pt sb nd",
    "pon wto sro czw pia sob nie",
    "mo di mi do fr sa so",
    "mon die mit don fre sam son",
)
_DAYS = {name: day for names in _DAY_NAMES for name, day in zip(names.split(), WEEKDAYS, strict=True)}


def read_workbook(data: bytes, file_import: FileImport) -> Case:
    """The case in a workbook. Implausible figures are marked for the preview, but never refused."""
    assembly = _Assembly(visible(read_sheets(data, file_import), file_import), file_import)
    case = assembly.case()
    try:
        valid = Case.model_validate(case)
        assembly.mark_doubts(valid)
        file_import.finish()
        Timeline(valid)
    except ValidationError as error:
        for finding in findings(error):
            record, key = _cell_of(case, finding["loc"])
            text = _in_words(tr("is empty. Fill it in.") if finding["type"] == "missing" else explain(finding), case)
            if record is case and not key:
                file_import.problem("", text)
            elif key not in record.failed and (key or not record.failed):
                record.refuse(key, text)
    except CaseError as error:
        file_import.finish()
        raise CaseError(*(_in_words(problem, case) for problem in error.problems)) from None
    file_import.finish()
    return valid


class _Assembly:
    def __init__(self, sheets: list[Sheet], file_import: FileImport) -> None:
        self._file_import, self._reader = file_import, Values(sheets, file_import)
        by_name = {squeezed(sheet.name): sheet for sheet in sheets}
        self._sheets = {name: by_name.pop(squeezed(name), Sheet(name)) for name in (*layout.SHEETS, "Guide")}
        if missing := [name for name in layout.REQUIRED_SHEETS if not self._sheets[name].rows]:
            raise CaseError(
                tr("The workbook has no filled sheet named {names}. Start from the template.", names=", ".join(missing))
            )
        for sheet in by_name.values():
            if meant := close_match(sheet.name, list(self._sheets)):
                problem = tr(
                    "is not read under this name. Did you mean {name}? Rename or remove it.", name=quoted(meant)
                )
                file_import.problem(sheet_place(sheet.name), problem)
            else:
                leave_out([sheet], file_import)
        self._first_table = len(tables_read(file_import))
        self._machines = self._read("Machines", layout.MACHINES)
        self._names = Names({m["id"]: m.get("name", "") for m in self._machines if "id" in m})
        self._states: dict[Owner, list[Record]] = {}

    def case(self) -> Record:
        products = self._read("Products", layout.PRODUCTS)
        readable = self._read_states(Names({p["id"]: p.get("name", "") for p in products if "id" in p}))
        case = read_settings(self._context("Settings"), self._reader)
        line, calendar = case["line"], case["calendar"]
        for machine in self._machines:
            own = self._states.get(("", machine.get("id", "")), [])
            machine["states"] = checked_states(own, machine.get("tool_price") != 0)
            if not machine["states"]:
                machine.failed.add("states")
            if not own and readable and "id" in machine:
                machine.refuse("id", tr("has no settings. Add rows for it on the sheet {sheet}.", sheet="States"))
            if "pinned" in machine:
                case["requirements"].setdefault("pinned", {})[machine.get("id", "")] = machine.pop("pinned")
        standing_by = [machine.pop("spare", False) for machine in self._machines]
        line["machines"] = [machine for machine, spare in zip(self._machines, standing_by, strict=True) if not spare]
        line["spares"] = [machine for machine, spare in zip(self._machines, standing_by, strict=True) if spare]
        line.places |= dict.fromkeys(("machines", "spares"), sheet_place("Machines"))
        line["covers"], line["products"] = self._covers(), [self._product(product) for product in products]
        line["changeovers"] = self._read("Changeovers", layout.CHANGEOVERS)
        calendar["closed"], calendar["shifts"] = self._closed_days(), self._shifts() or None
        case["queue"], case["events"] = self._read("Waiting orders", layout.QUEUE), self._events()
        case.places |= {"queue": sheet_place("Waiting orders"), "events": sheet_place("Events")}
        self._check_currencies(line.get("currency", ""))
        for table in tables_read(self._file_import)[self._first_table :]:
            table.announce()
        return case

    def mark_doubts(self, case: Case) -> None:
        machines = {machine["id"]: machine for machine in self._machines}
        states = {
            (*owner, record["id"]): record for owner, own in self._states.items() for record in own if "id" in record
        }
        for each in plausibility.line_doubts(case.line):
            record = states.get((each.product, each.machine, each.state), machines.get(each.machine))
            if record is not None:
                record.doubt(each.key, each.text)

    def _context(self, name: str) -> Context:
        return Context(self._sheets[name], self._file_import, squeezed(name), f"{squeezed(name)}.", own_format=True)

    def _read(self, name: str, columns: Sequence[Column]) -> list[Record]:
        return Table(self._context(name), self._reader, columns).records if self._sheets[name].rows else []

    def _read_states(self, products: Names) -> bool:
        """Whether the sheet could be read at all."""
        tables = (
            state_tables(self._context("States"), self._reader, self._names, products, "") if self._names.names else []
        )
        strangers = set()
        for record in (record for table in tables for record in table.records):
            machine, product = record["machine"], record.get("product", "") if products.names else ""
            owner = (product and products.find(product), self._names.find(machine))
            if owner[0] is not None and owner[1] is not None:
                self._states.setdefault((owner[0], owner[1]), []).append(record)
            elif (product, machine) not in strangers and "machine" not in record.failed:
                strangers.add((product, machine))
                key, name, known = ("product", product, products) if owner[1] else ("machine", machine, self._names)
                wrong = (
                    tr("there is no product {product}.", product=quoted(name))
                    if owner[1]
                    else tr("there is no machine {machine}.", machine=quoted(name))
                )
                wrong = wrong if name else tr("names no machine.")
                record.refuse(key, f"{wrong} {suggestion(name, known.names)}")
        return not any(table.mapper.unsettled for table in tables)

    def _product(self, product: Record) -> Record:
        tables: dict[str, Any] = {self._names.find(name) or name: None for name in take_list(product, "skips")}
        prices = {machine.get("id"): machine.get("tool_price") for machine in self._machines}
        for (name, machine), own in self._states.items():
            if name == product.get("id"):
                if machine in tables:
                    product.refuse(
                        "skips",
                        tr("{machine} has settings for this product too. Remove one or the other.", machine=machine),
                    )
                tables[machine] = checked_states(own, prices[machine] != 0) or None
        product.update(states=tables, requirements=take_rings(product))
        return product

    def _covers(self) -> list[Record]:
        covers = self._read("Covers", layout.COVERS)
        measured: dict[tuple[str, str], list[Record]] = {}
        if self._sheets["Merged states"].rows:
            complete_states(table := Table(self._context("Merged states"), self._reader, layout.MERGED_STATES))
            for record in map(self._resolved, table.records):
                measured.setdefault((record.get("machine", ""), record.get("by", "")), []).append(record)
        for cover in map(self._resolved, covers):
            pair = (cover.get("machine", ""), cover.get("by", ""))
            if cover.get("mode") == "merged" and pair in measured:
                cover["states"] = checked_states(measured.pop(pair)) or None
        for own in measured.values():
            own[0].refuse("", tr("belongs to no merged cover. Add the cover on the sheet {sheet}.", sheet="Covers"))
        return covers

    def _closed_days(self) -> list[Any]:
        days = []
        for row in (row for row in self._read("Closed days", layout.CLOSED_DAYS) if row):
            if "day" not in row:
                if "day" not in row.failed:
                    row.refuse("day", tr("is empty. Give the first closed day."))
            elif not 0 <= (more := (date_of(row.get("last", row["day"])) - date_of(row["day"])).days) <= MAX_ORDER_DAYS:
                row.refuse("last", tr("lies before the first day, or over 3 years after it. Correct one of them."))
            else:
                days += [row["day"] + timedelta(offset) for offset in range(more + 1)]
        return days

    def _shifts(self) -> list[Record]:
        shifts = self._read("Shifts", layout.SHIFTS)
        for shift in shifts:
            shift.update({"days": weekdays(shift["days"])} if "days" in shift else {})
            breaks = [re.split(r"\s*(?:-|–|to)\s*", text) for text in take_list(shift, "breaks")]
            if all(len(ends) == 2 for ends in breaks):
                shift["breaks"] = breaks
            else:
                shift.refuse(
                    "breaks", tr("is not understood. Write them like {example}.", example="09:30-10:00, 12:00-12:15")
                )
        return shifts

    def _events(self) -> list[Record]:
        events: list[Record] = []
        for record in self._read("Events", layout.EVENTS):
            if record.get("type") == layout.CONTINUED and events:
                events[-1]["details"] = events[-1].get("details", "") + record.get("details", "")
            else:
                events.append(record)
        for event in events:
            try:
                details = parse_json(event.pop("details", "{}"))
                if not isinstance(details, dict):
                    raise CaseError(tr("must be a JSON object. Write it in {{ }}."))
                event.update(details)
            except CaseError as error:
                event.refuse("details", str(error))
        edited = any(event.get("type") == "line" for event in events)  # an edit may bring in machines of its own
        return events if edited else [self._resolved(event) for event in events]

    def _resolved(self, record: Record) -> Record:
        for key in ("machine", "by"):
            if isinstance(record.get(key), str):
                record[key] = self._names.find(record[key]) or record[key]
        return record

    def _check_currencies(self, own: str) -> None:
        tables = tables_read(self._file_import)[self._first_table :]
        codes = {code for table in tables for figures in table.figures.values() for code in figures.currencies}
        if len(codes := codes | {currency_in(own) or ""} - {""}) > 1:
            text = tr(
                "Prices are given in {currencies}, and Taktboard knows no exchange rates. Convert them.",
                currencies=listing(sorted(codes)),
            )
            self._file_import.ask("currency", text, {"same": tr("take every figure as it stands")})


def _cell_of(case: Record, location: tuple[int | str, ...]) -> tuple[Record, str]:
    """The innermost record on the way to a finding, and the key there."""
    record, key = case, ""
    node: Any = case
    for step in location:
        if node is record and not (step == record.get("type") and step not in record):
            key = str(step)
        if isinstance(node, dict | list) and (step in node if isinstance(node, dict) else isinstance(step, int)):
            node = node[step]  # type: ignore[index]
            record, key = (node, "") if isinstance(node, Record) else (record, key)
    return record, str(location[-1]) if location and location[-1] in record.places else key


def _in_words(text: str, case: Record) -> str:
    """With rows in place of positions in a list, and labels in place of keys."""

    def row(match: re.Match[str]) -> str:
        record: Record = (case if match[1] in case else case["line"])[match[1]][int(match[2])]
        return record.place()

    return with_labels(re.sub(r"^(covers|products|changeovers|queue|events)\[(\d+)\]", row, text), layout.labels())


class _Turned(Sheet):
    """Settings on their side, so that they are read like any table: row 1 holds the labels and row 2 the values."""

    value_column = 1

    def place(self, row: int, column: int | None = None) -> str:
        return sheet_place(self.name) if column is None else Sheet(self.name).place(column + 1, self.value_column)


def read_settings(context: Context, reader: Values) -> Record:
    """The case with its parts, each a record that knows its cells."""
    columns = [column for column, _ in layout.SETTINGS]
    sheet, headings = _turned(context)
    table = Table(replace(context, sheet=sheet), reader, columns, Header(1, 1, headings))
    for heading in table.unused() if not table.mapper.unsettled else ():
        if context.file_import.recall(context.topic_of(heading)) != NONE:
            mend = suggestion(heading.text, [column.title for column in columns])
            context.file_import.problem(
                context.sheet.place(heading.index + 1),
                tr("{name} is not known on this sheet. {mend}", name=quoted(heading.text), mend=mend),
            )
    given = table.rows[0]
    if text := doubt("availability", given.get("line.availability", 1)):
        given.doubt("line.availability", text)
        in_percent = [key for key, unit in given.units.items() if unit == "%"]  # as when 0.85 stands beside [%]
        table.ask_about_units(lambda _, share: not doubt("availability", share), in_percent)
    parts = {column.key.rpartition(".")[0].partition(".")[0]: Record(context) for column in columns}
    for column in columns:
        name, _, key = column.key.partition(".") if "." in column.key else ("", "", column.key)
        parts[name].places[key] = (
            given.place(column.key) if column in table.chosen else f"{sheet_place(sheet.name)} ({column.title})"
        )
        parts[name].failed |= {key} if column.key in given.failed else set()
        parts[name].update({key: given[column.key]} if column.key in given else {})
    case = parts.pop("")
    case.setdefault("format", FORMAT)
    parts["line"].setdefault("sync_margin_s", None)
    parts["requirements"].update(take_rings(parts["requirements"]))
    if days := parts["calendar"].get("weekdays"):
        parts["calendar"]["weekdays"] = weekdays(days)
    if "failure_reasons" in parts["line"]:
        parts["line"]["failure_reasons"] = take_list(parts["line"], "failure_reasons")
    case.update(parts)
    return case


def _turned(context: Context) -> tuple[Sheet, list[Heading]]:
    sheet = context.sheet
    header = find_header(sheet, _FRAME)
    at = {found[0].key: heading.index for heading in reversed(header.headings) if (found := heading.meaning(_FRAME))}
    if not {"setting", "value"} <= at.keys():
        raise CaseError(
            tr(
                "{place}: no row holds the headings {first} and {second}. Put them back.",
                place=sheet_place(sheet.name),
                first="Setting",
                second="Value",
            )
        )
    turned, headings = _Turned(sheet.name, {1: [], 2: []}), []
    turned.value_column = at["value"]
    for number, cells in sheet.rows.items():
        label, value, unit = (cell_at(cells, at.get(column.key, MOST_COLUMNS)) for column in _FRAME)
        if number <= header.row or value in (None, "", label) or squeezed(str(label)) == "setting":
            continue
        if number in sheet.hidden_rows and not reads_hidden(context.file_import):
            context.file_import.remark(
                tr("Left out {place}: {why}.", place=sheet.place(number), why=tr(sheet.hidden_rows[number]))
            )
        else:
            turned.put(2, number - 1, value)
            headings.append(
                Heading(number - 1, str(number), str(label or ""), units=(str(unit),) * bool(unit), is_row=True)
            )
    return turned, headings


def take_rings(record: Record) -> dict[str, tuple[Any, Any]]:
    """Takes the edges, keyed like cycle_s.0 and cycle_s.1, out of a record."""
    rings = {}
    for name in dict.fromkeys(key.partition(".")[0] for key in record if "." in key):
        record.places[name] = record.place(f"{name}.{int(f'{name}.0' not in record)}")
        rings[name] = (record.pop(f"{name}.0", None), record.pop(f"{name}.1", None))
    return rings


def list_text(items: Sequence[str]) -> str:
    """With commas between, or as JSON where that would not read back."""
    plain = items and not any(re.search(r"[,;]|^\[", item) for item in items)
    return ", ".join(items) if plain else json.dumps(list(items), ensure_ascii=False)


def take_list(record: Record, key: str) -> list[str]:
    if not (text := record.pop(key, "")).startswith("["):
        return [item.strip() for item in re.split(r"[,;\n]", text) if item.strip()]
    try:
        return [str(item) for item in parse_json(text)]
    except CaseError:
        record.refuse(key, tr("is no list. Write its entries with commas between."))
        return []


def weekdays(text: str) -> list[str]:
    """'Mon, Tue', 'Monday; Friday' or 'Mon-Fri'. What is not understood is left for validation to name."""
    days: list[str] = []
    for part in re.split(r"[\s,;/]+", re.sub(r"\s*(-|–|\bto\b)\s*", "-", text.lower()).strip(", ;")):
        first, *last = (_DAYS.get(word := squeezed(name)[:3], word) for name in part.split("-"))
        if len(last) == 1 and first in WEEKDAYS and last[0] in WEEKDAYS:
            week = (WEEKDAYS * 2)[WEEKDAYS.index(first) :]
            days += week[: week.index(last[0]) + 1]
        else:
            days.append(part if last else first)
    return days
