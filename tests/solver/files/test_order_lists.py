"""Order lists as ERPs write them."""

from datetime import date, datetime

import pytest

from solver import CaseError
from solver.files import FileImport
from tests.solver.files.order_lists import KNOWN, added, asked, merged
from tests.solver.files.samples import sheet_of

HEAD, DUE = "Order;Quantity;Due", "2026-05-06"


def listed(headings, *rows):
    """Orders 10, 11 and so on, with these further columns."""
    return "\n".join([f"Order;Due;{headings}", *(f"{number};{DUE};{row}" for number, row in enumerate(rows, 10))])


def quantities(content, answers=None):
    return list(added(content, answers).values())


@pytest.mark.parametrize(
    "text",
    [
        "Wed 06/05/2026",
        "05/06/2026 (Wednesday)",
        "Mi., 06.05.26",
        "Mittwoch, 6. Mai 2026",
        "śr. 06.05.2026 r.",
        "6 maja 2026",
        "May 6th, 2026",
        "06-May-26",
        "20260506",
    ],
)
def test_dates_with_weekdays_and_names_of_months(text):
    assert added(f"{HEAD}\n7;5;{text}", key="due") == {"7": date(2026, 5, 6)}


@pytest.mark.parametrize("text", ["15:30 06.05.2026", "06.05.2026 15:30 Uhr", "3:30 PM Wed 5/6/2026"])
def test_the_time_may_stand_on_either_side(text):
    assert added(f"{HEAD}\n7;5;{text}", key="due") == {"7": datetime(2026, 5, 6, 15, 30)}


@pytest.mark.parametrize("text", ["06/05/2026", "06 05 2026", "8:00 06-05-2026"])
def test_the_order_of_a_date_is_asked_unless_another_settles_it(text):
    assert asked(f"{HEAD}\n7;5;{text}") == ["dates"]
    assert added(f"{HEAD}\n7;5;{text}\n8;5;{text.replace('06', '26', 1)}", key="due")["7"].month == 5


@pytest.mark.parametrize(
    "status",
    [
        *(
            "Completed",
            "canceled",
            "Released, Closed",
            "REL CNF PRT",
            "FREI TABG",
            "REL DLFL",
            "technisch abgeschlossen",
        ),
        *("storniert", "Zakończone", "anulowane"),
    ],
)
def test_a_closed_order_is_left_out_whatever_else_its_row_holds(status):
    assert quantities(listed("Product;Quantity;Status", "A;5;", f"Z;many;{status}")) == [5]


@pytest.mark.parametrize(
    "status",
    [
        *("In progress", "Partially delivered", "not completed", "REL PCNF PDLV MACM", "nicht erledigt", "in Arbeit"),
        *("w toku", "częściowo zrealizowane", "wykonane częściowo", "Delivered (partial)"),
    ],
)
def test_an_order_that_is_only_partly_done_is_open(status):
    assert quantities(listed("Quantity;Status", f"5;{status}")) == [5]


@pytest.mark.parametrize("status", ["40", "On hold", "REL LKD", "Setup done", "Completed 50%"])
def test_a_status_that_is_not_understood_is_asked_about(status):
    text = listed("Quantity;Status", f"5;{status}")
    assert asked(text) == [f"status.{status}"]
    assert [quantities(text, {f"status.{status}": answer}) for answer in ("open", "closed")] == [[5], []]


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (listed("Quantity;Stage", "5;Open", "6;Closed"), {"column.status": "D"}),
        (listed("Quantity;Delivered", "5;", "6;02.02.2026"), {"dated": "closed"}),
    ],
)
def test_another_column_that_may_close_orders_is_asked_about(text, answers):
    assert asked(text) == list(answers)
    assert quantities(text, answers) == [5]


def test_three_decimals_throughout_are_not_taken_for_thousands_unasked():
    assert asked(listed("Quantity", "7,000", "2,250")) == ["decimal"]


def test_a_short_year_may_come_first_and_a_date_of_zeros_is_empty():
    text = "Order;Quantity;Start;Due\n7;5;0000-00-00;26-05-06"
    assert asked(text) == ["dates"]
    assert added(text, {"dates": "ymd"}, "due") == {"7": date(2026, 5, 6)}


def test_any_column_may_close_an_order():
    assert quantities(listed("Quantity;Status;System status;Done", "5;Open;REL;no", "6;Open;TECO;", "7;;;yes")) == [5]


@pytest.mark.parametrize(
    ("headings", "part", "nothing"),
    [
        ("Qty;Qty delivered", "70;30", "70;75"),
        ("Order quantity (GMEIN);Delivered quantity (GMEIN)", "70;30", "70;70"),
        ("Sollmenge;Restmenge", "70;40", "70;0"),
        ("Ilość zlecona;Ilość wykonana;Pozostało", "70;30;40", "70;70;"),
        ("Quantity (open);Delivered on", "40;soon", "0;"),
        ("Quantity;Scrap quantity;Offene Menge", "70;3;40", "70;0;-2"),
    ],
)
def test_a_new_order_has_what_is_open(headings, part, nothing):
    assert quantities(listed(headings, part, nothing)) == [40]


def test_an_empty_open_quantity_is_asked_about():
    text = listed("Quantity;Open", "70;40", "9;")
    assert asked(text) == ["empty_open"]
    assert [quantities(text, {"empty_open": answer}) for answer in ("all", "none")] == [[40, 9], [40]]


@pytest.mark.parametrize("delimiter", ";,")
def test_the_whole_column_settles_a_separator(delimiter):
    def column(*cells):
        return listed("Quantity", *(f'"{cell}"' for cell in cells)).replace(";", delimiter)

    assert quantities(column("7.000", "2.250")) == [7000, 2250]
    assert quantities(column("7,000", "2,250", "40")) == [7000, 2250, 40]
    assert quantities(column("7,000", "2.250,000")) == [7, 2250]
    assert asked(column("7.000", "40")) == ["decimal"]
    with pytest.raises(CaseError, match=r"row 2.*7\.25 is no whole number"):
        merged(column("7,250", "2.250,000"))


@pytest.mark.parametrize(
    "text",
    [
        listed("Quantity;Unit", "2,5;thousand", "40;EA"),
        listed("ME;Menge;Geliefert", "Tsd. Stück;3;0,5", "ST;50;10"),
        listed("Ilość;Miara", "2,5;tys. szt.", "40;szt."),
        listed("Quantity [1000]", "2,5", "0,04"),
        "Mengen in Tsd. Stück, Stand März\n" + listed("Menge", "2,5", "0,04"),
        "Ilości w tys.\n\n" + listed("Ilość", "2,5", "0,04"),
        "Values in thousands of EUR\n" + listed("Quantity", "2500", "40"),
    ],
)
def test_thousands_count_wherever_they_are_named(text):
    assert quantities(text) == [2500, 40]


@pytest.mark.parametrize(
    ("text", "answers", "wanted"),
    [
        (listed("Product;Quantity;UoM", "A;3;box", "A;4;pcs"), {"pieces.box.A": "35"}, [105, 4]),
        (listed("Quantity", "3 kg", "4"), {"pieces.kg": "(leave out)"}, [4]),
        (listed("Quantity;In", "3;Karton"), {"pieces.karton": "12"}, [36]),
        (listed("Quantity;Unit", "1,500;thousand"), {"decimal": "comma"}, [1500]),
        ("All in thousands\n" + listed("Quantity", "3"), {"unit.C": "1000 pcs"}, [3000]),
        (listed("Quantity [1000 pcs];Made", "3;500"), {"unit.D": "pcs"}, [2500]),
    ],
)
def test_a_unit_that_the_file_leaves_open_is_asked_about(text, answers, wanted):
    assert asked(text) == list(answers)
    assert quantities(text, answers) == wanted


@pytest.mark.parametrize(
    ("headings", "cells"), [("Weight [kg]", "0,8"), ("Net weight", "8"), ("Weight", "8 kg"), ("Weight;WUn", "8;KG")]
)
def test_a_mass_is_never_the_weight_for_lateness(headings, cells):
    assert added(listed(f"Quantity;{headings}", f"5;{cells}"), key="weight") == {"10": 1}


def test_a_bare_weight_is_asked_about_where_it_may_be_a_mass():
    by_product = listed("Quantity;Product;Weight", "5;A;2", "5;B;7", "5;A;2")
    for text in (by_product, listed("Quantity;Weight;Length", "5;2;90"), listed("Quantity;Weight", "5;0,8")):
        assert asked(text) == ["weight"]
    assert list(added(by_product, {"weight": "mass"}, "weight").values()) == [1, 1, 1]
    assert list(added(by_product, {"weight": "lateness"}, "weight").values()) == [2, 7, 2]
    assert merged(listed("Quantity;Weight", "5;3")).rows[0].why.endswith("weight 3")


def test_a_column_that_counts_the_rows_is_not_taken_for_the_order():
    text = f"No;Shop order;Quantity;Due\n1;71;5;{DUE}\n2;72;6;{DUE}"
    assert added(text) == {"71": 5, "72": 6}
    assert asked(text.replace("Shop order", "Ticket")) == ["column.id"]


@pytest.mark.parametrize("heading", ["Part number", "P/N", "Item number", "SKU", "Materialnummer", "Kod wyrobu"])
def test_headings_of_the_product(heading):
    assert added(listed(f"Quantity;{heading}", "5;B"), key="product") == {"10": "B"}


def test_products_under_an_unknown_heading_are_asked_about():
    assert asked(listed("Quantity;Drawing", "5;B")) == ["column.product"]


@pytest.mark.parametrize(
    "content",
    [
        sheet_of(["Order", "Product", "Quantity", "Due"], [2, 815, 85, DUE]),
        f'Order,Product,Quantity,Due\n="002",="0815",85,{DUE}',
        f"Order,Product,Quantity,Due\n000000000002,00000815,85,{DUE}",
    ],
)
def test_leading_zeros_make_no_new_order(content):
    assert [(each.id, each.product, each.quantity) for each in merged(content).queue] == [("002", "0815", 85)]


def test_a_number_that_fits_two_orders_is_asked_about():
    queue = (*KNOWN.queue, KNOWN.queue[0].model_copy(update={"id": "02"}))
    assert asked(f"{HEAD}\n2;85;{DUE}", queue=queue) == ["order.2"]
    assert [each.quantity for each in merged(f"{HEAD}\n2;85;{DUE}", {"order.2": "02"}, queue=queue).queue] == [80, 85]


def test_a_customer_called_max_is_no_summary_but_a_total_is():
    assert quantities(listed("Quantity;Buyer", "9;Ada", "4;Ben", "9;Max", "22;Suma") + "\nTotal;;44;") == [9, 4, 9, 22]


def test_the_rows_of_other_lines_are_one_remark_and_raise_nothing():
    others = [f"Line {number % 6};Z{number};lots;crate;odd" for number in range(5000)]
    text = listed("Line;Product;Quantity;Unit;Status", *others, "LINIE 07;A;5;pcs;open") + "\nTotal;;;;99999;;"
    merge = merged(text, file_import := FileImport())
    assert [(row.id, row.what) for row in merge.rows] == [("5010", "added"), ("002", "kept")]
    assert file_import.remarks == ["Left out 5,000 rows of other work centres.", "Left out row 5003: names no order."]


def test_work_centres_that_are_not_named_like_the_line_are_asked_about_and_remembered():
    text = listed("Arbeitsplatz;Quantity", "D1;5", "D2;6", "F1;7")
    assert asked(text) == ["centre"]
    assert quantities(text, {"centre": "(all)"}) == [5, 6, 7]
    assert quantities(text, first := FileImport({"centre": "D2", "centre.2": "D1"})) == [5, 6]
    assert quantities(f"{text}\n20;{DUE};G1;8", FileImport(memory=first.learnt)) == [5, 6]


def test_a_work_centre_may_head_its_rows():
    assert added(f"{HEAD}\nLine 6\n7;5;{DUE}\nLine 7\n8;6;{DUE}") == {"8": 6}
    assert asked(f"Line 7\n{HEAD}\n7;5;{DUE}\nNext page\n8;6;{DUE}") == ["centre"]
    text = listed("Line;Quantity", "Line 7;5", ";6", "Line 6;7", ";8")
    assert asked(text) == ["empty_centre"]
    assert quantities(text, {"empty_centre": "above"}) == [5, 6]


def test_an_order_may_come_once_for_each_own_work_centre():
    text = f"{HEAD};Work centre\n7;5;{DUE};D1\n7;5;{DUE};D2"
    assert added(text, {"centre": "(all)"}) == {"7": 5}


def test_answers_hold_only_for_lists_with_the_same_headings():
    assert quantities(listed("Quantity", "3"), first := FileImport({"unit.C": "1000 pcs"})) == [3000]
    assert quantities(f"{HEAD}\n7;4;{DUE}", FileImport(memory=first.learnt)) == [4000]
    assert quantities(listed("Quantity;Customer", "4;Ada"), FileImport(memory=first.learnt)) == [4]
    assert quantities(listed("Quantity", "4"), FileImport(memory={"orders/quantity/unit/": "1000 pcs"})) == [4]
