"""Units, headings and rows of other kinds than the samples have."""

import io
from datetime import time

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

from solver import CaseError, parse_case
from solver.files import FileImport, Unclear, read_state_tables
from tests.builders import case, machine
from tests.solver.files.samples import LINE, figures, saved, sheet_of
from tests.solver.files.spreadsheets import WORKBOOKS, Page, Shown, as_xlsx, ods_with, zipped

HEAD = ["Machine", "State", "Cycle time", "Tool life", "Power"]
TOP = ";".join(HEAD)
ONE = {"m1": [("1", 72, 50, 5.5)]}


def book_of(*rows):
    return load_workbook(io.BytesIO(sheet_of(*rows)))


def formatted(value, number_format, column="E"):
    book = book_of(HEAD, ["m1", 1, 72, 50, 5.5])
    book.active[f"{column}2"].value, book.active[f"{column}2"].number_format = value, number_format
    return saved(book)


def asked(content, **answers):
    with pytest.raises(Unclear) as unclear:
        figures(content, **answers)
    return [question.key for question in unclear.value.questions]


@pytest.mark.parametrize(
    "content",
    [
        "Machine;Cycle time in minutes;Life;Power (W)\nm1;1,2;50;5500",
        "Machine;CycleTimeMin;Life;power_w\nm1;1,2;50;5500",
        "Machine;Cycle time [pcs/h];Life;Power\nm1;50;50;5,5",
        "Machine;te [1/100 min];Life;Power\nm1;120;50;5,5",
        "Machine;Czas cyklu / Cycle time [min];Life;Power\nm1;1,2;50;5,5",
        "All times in minutes\n\nMachine;Cycle time;Life;Power\nm1;1,2;50;5,5",
        ";Times [min];;\nMachine;Cycle time;Life;Power\nm1;1,2;50;5,5",
        "Machine;Cycle;Tool;Power\n;time [min];life;[W]\nm1;1,2;50;5500",
        "Machine;Cycle time;Unit;Life;Power\nm1;1,2;min;50;5,5",
        f"{TOP}\nm1;1;1:12;50 szt.;5500W",
        f"{TOP}\nm1;1;0:01:12;50;5,5 kW",
        f"{TOP}\nm1;1;1 min 12 s;50;5,5",
        "Machine: Rough lathe\n\nCycle time;Life;Power\n72;50;5,5",
        f"{TOP};Remarks\nm1;;;;;checked\n;1;72;50;5,5;",
        formatted(5500, '0.0, "kW"'),
        formatted(5500, r"#,##0\ \W"),
        formatted(time(0, 1, 12), "h:mm:ss", "C"),
    ],
)
def test_a_unit_is_honoured_wherever_it_stands(content):
    assert figures(content) == ONE


@pytest.mark.parametrize(
    ("content", "answers"),
    [
        ("Machine;Cycle time [s];Life;Power\nm1;1,2 min;50;5,5", {"unit.B": "min"}),
        ("Machine;Cycle time [s/2 pcs];Life;Power\nm1;72;50;5,5", {"unit.B": "s"}),
        (f"{TOP}\n;;Takte;pcs;kW\nm1;1;72;50;5,5", {"unit.C": "s"}),
        (f"{TOP}\nm1;1;1,2;50;5,5", {"unit.C": "min"}),
        (f"{TOP}\nm1;1;72;50;5500", {"unit.E": "W"}),
        (formatted(time(1, 12), "h:mm", "C"), {"unit.C": "mm:ss"}),
        ("Machine;Cycle time;Cycle time 2019;Life;Power\nm1;72;80;50;5,5", {"column.cycle_s": "B"}),
        ("Machine;T [min];Norma [s];Life;Power\nm1;45;72;50;5,5", {"column.cycle_s": "C"}),
        ("Gniazdo;Cycle time;Life;Power\nm1;72;50;5,5", {"column.machine": "A"}),
        ("Cycle time;Life;Power\n72;50;5,5", {"machine": "m1"}),
        (f"{TOP}\nTokarka;1;72;50;5,5", {"machine.Tokarka": "m1"}),
        (f"{TOP}\nm1;1;72;50;5,5\nGrinder;;;;\n;2;soon;40;5", {"machine.Grinder": "none"}),
        (f"{TOP}\nm1;1;72;50;5,5\nm1;2;7200;50;5,5", {"odd": "skip"}),
    ],
)
def test_what_is_open_is_asked_and_the_answer_settles_it(content, answers):
    assert asked(content) == list(answers)
    assert figures(content, **answers) == ONE


def test_cells_with_and_without_a_unit_are_not_mixed_unasked():
    table = f"{TOP}\nm1;1;1,2 min;50;5\nm1;2;65;40;5"
    assert asked(table) == ["unit.C"]
    assert [state[1] for state in figures(table, **{"unit.C": "s"})["m1"]] == [72, 65]


def test_a_mapping_is_remembered_for_a_file_with_the_same_headings_in_another_order():
    answers = {"column.cycle_s": "Norma", "column.C": "tool_life", "unit.cycle_s": "minuty"}
    assert figures("Maszyna;Norma;Wytrzymuje;Moc\nm1;1,2;50;5,5", first := FileImport(answers)) == ONE
    assert figures("Wytrzymuje;Moc;Maszyna;Norma\n50;5,5;m1;1,2", FileImport(memory=first.learnt)) == ONE
    assert figures("Wytrzymuje;Moc;Maszyna;Norma\n;;;s\n50;5,5;m1;72", FileImport(memory=first.learnt)) == ONE


def test_memory_overrules_nothing_that_the_next_file_says_clearly():
    head = "Machine;Cycle time [s];Life;Power [kW];Real"
    assert (
        figures(
            f"{head}\nm1;1,2;50;9;5,5",
            first := FileImport({"unit.B": "min", "column.D": "none", "column.E": "power_kw"}),
        )
        == ONE
    )
    assert figures("Machine;Cycle time [s];Life;Power [kW]\nm1;72;50;5,5", FileImport(memory=first.learnt)) == ONE


def test_a_table_without_headings_can_be_mapped():
    answers = {"column.A": "machine", "column.B": "cycle_s", "column.C": "tool_life", "column.D": "power_kw"}
    assert figures("m1;72;50;5,5", **answers) == ONE


@pytest.mark.parametrize(
    "last", ["Total;;130;90;11", "m1;Average;65;45;5,5", "Mittelwert;;65;45;5,5", ";;130;90;11", "m1;max;70;50;6"]
)
def test_rows_that_sum_up_are_no_states(last):
    found = figures(f"{TOP}\nm1;a;70;50;5\nm1;b;60;40;6\n{last}", file_import := FileImport())
    assert [state[0] for state in found["m1"]] == ["a", "b"]
    assert file_import.remarks == ["Left out row 4: sums up other rows."]


def test_a_state_may_be_called_max():
    found = figures(f"{TOP}\nm1;min;70;50;5\n;average;66;45;5,5\n;max;60;40;6")
    assert [state[0] for state in found["m1"]] == ["min", "average", "max"]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_hidden_row_still_names_the_machine_of_the_rows_below(kind):
    rows = [HEAD, ["m1", 1, Shown(1.2, "min"), 50, 5.5], ["m2", 1, 9, 9, 9], [None, 2, Shown(1, "min"), 40, 6]]
    assert figures(WORKBOOKS[kind](Page(rows, hidden={2}))) == ONE | {"m2": [("2", 60, 40, 6)]}


def test_what_is_hidden_or_struck_through_is_left_out_and_announced():
    book = book_of([*HEAD, "Cycle time", "Who"], ["m1", 1, 99, 50, 5.5, 72, "JK"], ["m1", 2, 99, 50, 5.5, 60])
    book.active.column_dimensions["C"].hidden = True
    for cell in book.active[3]:
        cell.font = Font(strike=True)
    book.copy_worksheet(book.active).sheet_state = "hidden"
    assert figures(saved(book), file_import := FileImport()) == ONE
    assert file_import.remarks == [
        "Left out the hidden sheet 'Sheet Copy'.",
        "Sheet Sheet: Left out the columns 'Cycle time', 'Who'.",
        "Sheet Sheet: Left out row 3: struck through.",
    ]


def test_a_sheet_for_each_machine_is_mapped_once():
    book = book_of(["Norma", "Life", "Power"], [72, 50, 5.5])
    book.active.title, book.copy_worksheet(book.active).title = "m1", "M 2"
    assert figures(saved(book), **{"m1.column.cycle_s": "A"}) == ONE | {"m2": ONE["m1"]}


def test_products_and_machines_without_a_tool():
    data = case(machine("m1", (60, 50, 5)), machine("m2", (60, 50, 5), tool_price=0), products=[{"id": "A"}])
    table = b"Product;Machine;Cycle time;Life;Power\n;m2;70;-;5\nA;m1;72;50;5"
    found = read_state_tables(table, parse_case(data).line, FileImport())
    assert {owner: states[0].cycle_s for owner, states in found.items()} == {("", "m2"): 70, ("A", "m1"): 72}


def test_a_product_may_head_its_rows():
    line = parse_case(case(machine("m1", (60, 50, 5)), products=[{"id": "A"}, {"id": "B", "name": "Ring"}])).line
    found = read_state_tables(f"Product A\n{TOP}\nm1;;72;50;5\nRing\nm1;;66;50;5".encode(), line, FileImport())
    assert {owner: states[0].cycle_s for owner, states in found.items()} == {("A", "m1"): 72, ("B", "m1"): 66}


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("Gniazdo;Cycle time;Life;Power\nm1;72;50;5\nm2;66;50;5", "column.machine"),
        ("Cycle time;Life;Power\n72;50;5\nTokarka 2\n66;50;5", "machine.Tokarka 2"),
    ],
)
def test_a_file_for_one_machine_does_not_take_in_the_states_of_another(table, key):
    with pytest.raises(Unclear, match=key):
        read_state_tables(table.encode(), LINE, FileImport(), ("", "m1"))


def test_another_sheet_is_announced_and_can_be_chosen():
    book = book_of(HEAD, ["m2", 1, 66, 50, 5])
    for row in (["Maszyna", "Norma", "Wytrzymuje", "Moc"], ["m1", 72, 50, 5.5]):
        (book["Nowe"] if "Nowe" in book else book.create_sheet("Nowe")).append(row)
    assert list(figures(saved(book), file_import := FileImport())) == ["m2"]
    assert file_import.remarks == ["Left out the sheet 'Nowe'."]
    assert figures(saved(book), sheet="Nowe", **{"column.B": "cycle_s", "column.C": "tool_life"}) == ONE


FAR_CELL = (
    '<table:table-row table:number-rows-repeated="900000"><table:table-cell office:value-type="float" '
    'office:value="1" table:number-columns-repeated="16000"/></table:table-row>'
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ods_with(FAR_CELL), "over the limit of 20,000,000 cells"),
        (as_xlsx(Page([HEAD, ["m1", 1, "#DIV/0!", 5, 5]])), "column C .*holds the error #DIV/0!"),
        (f"{TOP}\nm1;1;70-75;50;5", "'70-75' is not a number"),
        (f"{TOP}\nm1;1;70 mm;50;5\nm1;2;70;50;5", "'70 mm' is not in a unit of Cycle time"),
        (zipped({"word/document.xml": ""}), "This file is no spreadsheet"),
        (b"<html><table><tr><td>Machine", "ends in the middle of its table"),
        (b"<html><body>Sign in</body></html>", "This is a web page without a table"),
        *((write(Page([HEAD]))[:300], "^The workbook is damaged or has a password") for write in WORKBOOKS.values()),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(CaseError, match=message):
        figures(content)


@pytest.mark.parametrize("heading", ["Standzeit", "Okres trwałości"])
def test_a_tool_life_whose_heading_names_a_time_needs_its_unit(heading):
    table = f"Machine;Cycle time;{heading};Power\nm1;72;60;5,5"
    assert asked(table) == ["unit.C"]
    assert figures(table, **{"unit.C": "min"}) == ONE


@pytest.mark.parametrize("heading", ["Unit", "Life measured in"])
def test_a_column_of_units_counts_away_from_its_figures(heading):
    table = f"Machine;Cycle time [s];Tool life;Power;{heading}\nm1;72;30;5,5;min\nm1;60;40;6;pcs"
    assert asked(table) == ["tool_life"]
    assert [state[2] for state in figures(table, tool_life="time")["m1"]] == [25, 40]


def test_the_units_of_a_column_that_is_not_read_do_not_count():
    assert figures("Machine;Cycle time [s];Tool life;Power;Set-up;Unit\nm1;72;50;5,5;30;min") == ONE


def test_the_size_of_a_column_settles_a_separator_or_it_is_asked():
    table = ",".join(HEAD) + "\nm1,1,72,2.400,5\nm1,2,60,{},{}"
    assert [state[2] for state in figures(table.format(800, 6))["m1"]] == [2400, 800]
    assert [state[2] for state in figures(table.format(3, 6))["m1"]] == [2.4, 3]
    assert asked(table.format(800, 6.5)) == asked(table.format("1.900", 6)) == ["decimal"]
