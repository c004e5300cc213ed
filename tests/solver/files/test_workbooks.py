import io
from datetime import date, datetime

import pytest
from openpyxl import load_workbook

from solver import CaseError, load_case
from solver.files import FileImport, Unclear, case_to_workbook, read_case, tables_read
from tests.builders import CASES
from tests.solver.files.samples import saved


def edited(cells):
    book = load_workbook(io.BytesIO(case_to_workbook(load_case(CASES / "failure.json"))))
    labels = {row[0].value: row[1] for row in book["Settings"].iter_rows()}
    for place, value in cells.items():
        sheet, _, address = place.partition("!")
        (book[sheet][address] if address else labels[place]).value = value
    return saved(book)


def test_all_of_a_workbooks_errors_come_at_once_by_cell():
    mistakes = {
        "Quantity": "many",
        "Machines!D3": -4,
        "States!C5": None,
        "States!B7": "1",
        "Covers!C2": "third shift",
        "Events!L2": 1.5,
    }
    with pytest.raises(CaseError) as refused:
        read_case(edited(mistakes), FileImport())
    assert sorted(problem.partition(" (")[0] for problem in refused.value.problems) == [
        "sheet Covers, row 2, column C",
        "sheet Events, row 2, column L",
        "sheet Machines, row 3, column D",
        "sheet Settings, row 11, column B",
        "sheet States, row 5, column C",
        "sheet States, row 7, column B",
    ]
    with pytest.raises(CaseError, match=r"sheet Events, row 3 \(failure\): there is no machine 'm7'"):
        read_case(edited({"Events!C3": "m7"}), FileImport())


@pytest.mark.parametrize(
    "spelling",
    ["30.06.2025", "30/6/25", "6/30/2025", "2025/06/30", "30 Jun 2025", "June 30, 2025", 45838, datetime(2025, 6, 30)],
)
def test_date_spellings(spelling):
    assert read_case(edited({"Due": spelling}), FileImport()).order.due == date(2025, 6, 30)


@pytest.mark.parametrize("spelling", ["9,500", "9.500", "9 500"])
def test_a_quantity_has_no_decimals_to_be_unsure_of(spelling):
    assert read_case(edited({"Quantity": spelling}), FileImport()).order.quantity == 9500


def test_an_ambiguous_date_is_asked_unless_another_settles_it():
    with pytest.raises(Unclear, match="'03/04/2026' can be read two ways"):
        read_case(edited({"Due": "03/04/2026"}), FileImport())
    assert read_case(edited({"Due": "03/04/2026"}), FileImport({"dates": "mdy"})).order.due == date(2026, 3, 4)
    assert read_case(edited({"Due": "03/04/2026", "Start": "30/05/2025"}), FileImport()).order.due == date(2026, 4, 3)


def test_settings_as_people_type_them():
    typed = read_case(
        edited({"Availability": "85 %", "Weekdays": "Mon - Wed; Saturday", "Quantity": "8 000", "Shift start": 0.25}),
        FileImport(),
    )
    assert (typed.line.availability, typed.calendar.weekdays) == (0.85, ("mon", "tue", "wed", "sat"))
    assert (typed.order.quantity, typed.calendar.shift_start.hour) == (8000, 6)


def test_units_in_any_heading_or_label_are_converted_or_asked():
    changes = {
        "Machines!E1": "Labour [PLN/min]",
        "Machines!E2": 0.5,
        "Settings!A5": "Margin [min]",
        "Settings!B5": 0.25,
    }
    line = read_case(edited(changes), FileImport()).line
    assert (line.machines[0].labour_per_h, line.sync_margin_s) == (30, 15)
    with pytest.raises(Unclear, match=r"the unit 'PLN/shift' is not understood.*machines.unit.E=per h"):
        read_case(edited({"Machines!E1": "Labour [PLN/shift]"}), FileImport())
    with pytest.raises(Unclear, match="Prices are given in EUR and PLN"):
        read_case(edited({"Machines!D1": "Tool price [€]", "Machines!E1": "Labour [zł/h]"}), FileImport())


def test_a_heading_that_is_nearly_known_is_asked_and_any_other_is_announced():
    with pytest.raises(Unclear, match="is 'Tool change by robot' the column for Tool change"):
        read_case(edited({"Machines!I1": "Tool change by robot"}), FileImport())
    read_case(edited({"Machines!I1": "Bay"}), file_import := FileImport())
    assert file_import.remarks == ["Sheet Machines: Left out the column 'Bay'."]


def test_an_unlikely_figure_in_a_workbook_loads_and_is_marked():
    assert (
        read_case(edited({"States!E2": 5500}), file_import := FileImport()).line.machines[0].states[0].power_kw == 5500
    )
    assert [(r.row, list(r.doubts)) for table in tables_read(file_import) for r in table.rows if r.doubts] == [
        (2, ["power_kw"])
    ]


def test_a_share_beside_a_percent_sign_is_asked():
    workbook = edited({"Settings!A8": "Availability [%]", "Settings!B8": 0.85})
    with pytest.raises(Unclear, match=r"0.85 % is unlikely.*settings.unit.8=share"):
        read_case(workbook, FileImport())
    assert read_case(workbook, FileImport({"settings.unit.8": "share"})).line.availability == 0.85


def test_a_workbooks_messages_use_its_labels():
    with pytest.raises(CaseError, match=r"row 2: has only one of Time between failures and Time to repair\."):
        read_case(edited({"Machines!J2": 100, "Machines!K2": None}), FileImport())
