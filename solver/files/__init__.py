"""Reading and writing files: cases as JSON or workbooks, state tables, and order lists."""

from solver.files.file_import import ORDER_LISTS, FileImport, Question, Unclear
from solver.files.formats.decoding import decode
from solver.files.formats.sheet import Sheet, refuse_oversized
from solver.files.json_case import case_to_json, parse_case, parse_json
from solver.files.loading import load, read_case
from solver.files.order_list.merge import merge_order_list
from solver.files.order_list.outcome import KnownOrders, Merge, MergeRow
from solver.files.plausibility import FIGURES, case_warnings, doubt, machine_doubts, typed_figure
from solver.files.states.columns import CYCLE, MACHINE, NOTE, POWER, STATE_COLUMNS, TOOL_LIFE
from solver.files.states.owners import Owner
from solver.files.states.state_table import (
    StateTables,
    read_state_tables,
    state_cells,
    states_table,
    tables_in,
    with_tables,
)
from solver.files.tables.columns import Column, names
from solver.files.tables.export import ExportTable, to_csv, to_xlsx
from solver.files.tables.headings import Heading, is_word
from solver.files.tables.mapping import NONE
from solver.files.tables.records import Record
from solver.files.tables.table import Table, read_table, tables_read
from solver.files.tables.units import PIECES, PRICE, unit_label
from solver.files.tables.values import typed_days, typed_number
from solver.files.workbook.template import template_case
from solver.files.workbook.writer import case_to_workbook
