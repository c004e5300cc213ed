from datetime import date, datetime

import pytest

from solver import CaseError
from solver.domain import Order
from solver.files import FileImport, Unclear, merged_queue, read_orders, tables_read
from tests.solver.orders.books import book_case, order, situation_of

PRODUCTS = [{"id": "A", "name": "Input shaft"}, {"id": "B"}]
LINE = situation_of(book_case(order("1", 60, "04", "A"), order("2", 80, "09", "B", "05", weight=3), products=PRODUCTS))


def read(text, file_import=None):
    return read_orders(
        text.encode(), file_import or FileImport(), LINE.line, (LINE.order, *LINE.queue), date(2026, 3, 2)
    )


@pytest.mark.parametrize(
    "text",
    [
        "Order,Product,Quantity,Due\n7,A,1200,2026-03-13 12:00",
        "Nr zlecenia;Wyrób;Ilość [szt.];Termin dostawy;Priorytet\n7;a;1 200;13.03.2026 12:00;1",
        "Offene Aufträge\n\nLiefertermin;Auftragsnummer;Artikel;Menge\n13.03.2026 12:00;7;Input shaft;1200",
    ],
)
def test_lists_in_three_languages_give_the_same_order(text):
    wanted = Order(id="7", product="A", quantity=1200, start=date(2026, 3, 2), due=datetime(2026, 3, 13, 12))
    assert read(text) == [wanted]


def test_a_known_order_keeps_its_place_and_what_its_row_leaves_out():
    listed = read("Order,Quantity,Due\n9,5,2026-03-20\n2,90,2026-03-10")
    changed, new = merged_queue(LINE.queue, listed, keep_others=True)
    assert changed == LINE.queue[0].model_copy(update={"quantity": 90, "due": date(2026, 3, 10)})
    assert merged_queue(LINE.queue, [new], keep_others=False) == [new]


def test_the_present_order_changes_only_its_quantity_and_due_date():
    [present] = read("Order,Product,Quantity,Due\n1,B,70,2026-03-05")
    assert (present.product, present.quantity, present.due) == ("A", 70, date(2026, 3, 5))


def test_an_overdue_order_is_taken_and_marked():
    file_import = FileImport()
    [late] = read("Order,Product,Quantity,Due\n7,A,5,2026-02-20", file_import)
    assert (late.start, tables_read(file_import)[0].records[0].doubts) == (
        date(2026, 2, 20),
        {"due": "It lies in the past."},
    )


def test_an_unknown_product_is_asked_about():
    text = "Order,Product,Quantity,Due\n7,X-1,5,2026-03-20\n8,B,5,2026-03-20"
    with pytest.raises(Unclear, match=r"row 2, column B \(Product\): the line has no product 'X-1'"):
        read(text)
    assert [each.product for each in read(text, FileImport({"product.X-1": "A"}))] == ["A", "B"]
    assert [each.id for each in read(text, FileImport({"product.X-1": "(leave out)"}))] == ["8"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("7,5,2026-03-20\n7,6,2026-03-21", r"row 3.*'7' stands in row 2 too"),
        (",5,2026-03-20", r"row 2.*is empty"),
        ("7,0,2026-03-20", r"row 2, column B \(Quantity\)"),
        ("7,5,soon", r"row 2, column C \(Due\)"),
        ("", "lists no order"),
        ("\n".join(f"n{n},5,2026-03-20" for n in range(501)), "501 waiting orders, over the limit of 500"),
    ],
    ids=["repeated", "no id", "no units", "no date", "empty", "too many"],
)
def test_a_bad_list_is_refused_with_its_place(rows, said):
    with pytest.raises(CaseError, match=said):
        read(f"Order,Quantity,Due\n{rows}")
