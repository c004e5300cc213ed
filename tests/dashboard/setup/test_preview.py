from datetime import date

from dashboard.components.imports.importer import with_answer
from dashboard.roles import AT_THE_MACHINE
from solver import parse_case
from solver.files import case_to_workbook, template_case
from tests.solver.files.spreadsheets import Page, as_xlsx
from tests.solver.orders.books import book_case, order

POLISH = "Gniazdo;Norma;Wytrzymuje;Moc [kW];Kto\nTokarka;1,2;50;5,5;JK\nm2;1,1;40;6;JK\n"


def cycles(setup):
    return [[state.cycle_s for state in machine.states] for machine in setup.line.machines]


def test_unknown_headings_are_mapped_once_and_then_remembered(setup):
    assert setup.upload(POLISH).button("Use these settings")["disabled"]
    setup.answer("column.cycle_s", "B").answer("column.C", "tool_life").answer("column.machine", "A")
    setup.answer("machine.Tokarka", "m1")
    assert "1.2 s is far from the line's other values" in setup.dialog
    assert "Left out the column 'Kto'" in setup.answer("unit.B", "min").dialog
    assert cycles(setup) == [[60], [64]]
    assert cycles(setup.tap("Use these settings")) == [[72], [66]]
    assert cycles(setup.upload(POLISH.replace("1,2", "1,3")).tap("Use these settings")) == [[78], [66]]


def test_every_row_is_shown_with_the_odd_and_the_left_out_first(setup):
    rows = [["m1", str(number), 60, 50, 5] for number in range(100)] + [
        ["m1", "old", 9, 9, 9],
        ["m1", "x", 60, 50, 900],
    ]
    setup.upload(as_xlsx(Page([["Machine", "State", "Cycle time", "Tool life", "Power"], *rows], hidden={101})))
    shown = [(row["row"], row["remark"][:16]) for row in setup.previewed()]
    assert shown == [(103, "Odd: 900 kW is u"), (102, "Left out: hidden"), *((row, "") for row in range(2, 102))]
    assert len(setup.answer("odd", "skip").tap("Use these settings").line.machines[0].states) == 100


def test_a_file_with_problems_changes_nothing_and_can_be_replaced(setup):
    setup.upload("machine;state;cycle_s;tool_life;power_kw\nm1;1;x;;5\n")
    assert "This file has 2 problems" in setup.dialog and setup.button("Use these settings")["disabled"]
    assert cycles(setup.upload("machine;cycle_s;tool_life;power_kw\nm1;61;9;5\n").tap("Use these settings")) == [
        [61],
        [64],
    ]


def test_a_workbook_becomes_a_line_with_the_unit_that_the_user_gives(visit):
    page = visit("/new").upload(case_to_workbook(template_case(date.today())), "case")
    page.answer("machines.unit.H", "cents per kWh").tap("Add it as a new line")
    assert (page.address["page"], page.line.machines[0].energy_per_kwh) == ("dispatch", 0.0025)
    again = visit("/new").upload(case_to_workbook(template_case(date.today())), "case").tap("Add it as a new line")
    assert again.line.machines[0].energy_per_kwh == 0.25


def test_a_meaning_moves_from_one_column_to_another():
    answers = {"column.B": "cycle_s", "unit.C": "W", "column.D": "none"}
    assert with_answer(answers, "column.C", "cycle_s") == {"column.C": "cycle_s", "column.D": "none"}


def test_how_an_order_list_is_read_is_remembered_on_its_own_line_only(visit, services):
    here, there = (
        services.store.create(parse_case(book_case(order("1", 60, "04"))), "own", AT_THE_MACHINE) for _ in "12"
    )
    text = "Order,Quantity,Due\n7,3,2026-03-20"
    visit(f"/orders/{here}").upload(text, "orders").answer("unit.B", "1000 pcs").tap("Use these orders")
    shown = [visit(f"/orders/{line}").upload(text, "orders").previewed()[0]["c1"] for line in (here, there)]
    assert shown == ["3000", "3"]
