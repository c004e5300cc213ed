"""What an order list does to the orders that a line has."""

from datetime import UTC, date, datetime

import pytest

from solver import CaseError
from solver.domain import Order
from solver.files import ExportTable, FileImport, tables_read, to_csv, to_xlsx
from tests.solver.files.order_lists import KNOWN, added, asked, merged

HEAD = "Order,Quantity,Due"
PRESENT, WAITING = KNOWN.present, KNOWN.queue[0]


def outcomes(merge):
    return {row.id: row.what for row in merge.rows}


def is_as_known(merge):
    return (merge.present, merge.queue) == (PRESENT, KNOWN.queue)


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
    assert merged(text).queue == (WAITING, wanted)


def test_a_known_order_keeps_its_place_and_what_its_row_leaves_out():
    merge = merged(f"{HEAD}\n9,5,2026-03-20\n002,90,2026-03-10")
    assert merge.queue[0] == WAITING.model_copy(update={"quantity": 90, "due": date(2026, 3, 10)})
    assert outcomes(merge) == {"9": "added", "002": "changed"}


def test_a_waiting_order_that_the_list_lacks_is_removed_only_when_told():
    text = f"{HEAD}\n9,5,2026-03-20"
    assert outcomes(merged(text)) == {"9": "added", "002": "kept"}
    assert [each.id for each in merged(text, {"missing": "remove"}).queue] == ["9"]


def test_the_present_order_changes_only_its_quantity_and_due_date():
    present = merged("Order,Product,Quantity,Start,Due,Weight\n1,B,70,2026-03-03,2026-03-05,2").present
    assert present == PRESENT.model_copy(update={"quantity": 70, "due": date(2026, 3, 5)})
    assert merged(f"{HEAD}\n1,60,2026-02-20").present == PRESENT


def test_an_overdue_order_is_taken_and_marked():
    text = "Order,Product,Quantity,Due\n7,A,5,2026-02-20"
    assert added(text, file_import := FileImport(), "start") == {"7": date(2026, 2, 20)}
    assert list(tables_read(file_import)[0].records[0].doubts) == ["due"]


def test_an_unknown_product_is_asked_about():
    text = "Order,Product,Quantity,Due\n7,X-1,5,2026-03-20\n8,B,5,2026-03-20"
    assert asked(text) == ["product.X-1"]
    assert added(text, {"product.X-1": "A"}, "product") == {"7": "A", "8": "B"}
    assert outcomes(merged(text, {"product.X-1": "(leave out)"}))["7"] == "left_out"


def test_the_same_list_changes_nothing_on_a_later_day_or_once_its_order_is_begun():
    text = "Order,Quantity,Delivered,Due\n002,90,20,2026-03-10\n7,50,10,2026-03-04\n8,9,0,2026-02-02"
    first = merged(text)
    for made in ({"1": 5}, {"1": 5, "7": 10, "002": 3}):
        again = merged(text, queue=first.queue, today=date(2026, 3, 12), made=made)
        assert (again.queue, set(outcomes(again).values())) == (first.queue, {"unchanged"})


@pytest.mark.parametrize("how", ["finished", "closed_short", "cancelled"])
def test_an_order_that_has_ended_returns_only_when_told(how):
    text = f"{HEAD}\n5,40,2026-03-20"
    assert outcomes(merged(text, ended={"005": how}))["005"] == "left_out"
    assert added(text, {"ended": "add"}, ended={"005": how}) == {"005": 40}


@pytest.mark.parametrize(
    "text",
    [
        "Order,Open qty,Due\n1,35,2026-03-04\n002,70,2026-03-09",
        "Order,Quantity,Delivered,Due\n1,60,20,2026-03-04\n002,80,4,2026-03-09",
        "Order,Quantity,Remaining,Due\n1,65,40,2026-03-04\n002,80,70,2026-03-09",
    ],
)
def test_a_begun_order_keeps_its_quantity_when_the_list_gives_an_open_one(text):
    assert is_as_known(merged(text, made={"1": 25, "002": 10}))


def test_a_begun_order_takes_the_ordered_quantity_when_told_or_when_both_count_alike():
    text = "Order,Quantity,Made,Due\n1,75,25,2026-03-04"
    assert merged(text, made={"1": 25}).present.quantity == 75
    assert merged(text, made={"1": 30}).present.quantity == 60
    assert merged(text, {"begun": "ordered"}, made={"1": 30}).present.quantity == 75


def test_a_plain_quantity_that_may_be_the_open_one_is_asked_about():
    text, made = f"{HEAD}\n1,35,2026-03-04", {"1": 25}
    assert asked(text, made=made) == ["quantity"]
    assert merged(text, {"quantity": "open"}, made=made).present.quantity == 60
    assert merged(text, {"quantity": "ordered"}, made=made).present.quantity == 35
    assert merged(text.replace("Quantity", "Order quantity"), made=made).present.quantity == 35


@pytest.mark.parametrize(
    "text",
    [
        "Order,Order quantity,Due\n1,20,2026-03-04\n002,10,2026-03-09",
        "Order,Quantity,Due,Status\n1,60,2026-03-05,TECO\n002,80,,cancelled",
        "Order,Quantity,Open,Due\n1,60,0,2026-03-04\n002,80,0,2026-03-09",
    ],
)
def test_no_order_is_closed_or_removed_unasked(text):
    made = {"1": 25, "002": 10}
    assert is_as_known(merged(text, {"missing": "remove"}, made=made))
    told = merged(text, {"closed": "remove", "present": "complete"}, made=made)
    assert (told.present.quantity, told.queue) == (25, ())


def test_what_was_made_before_stays_below_the_quantity():
    present = PRESENT.model_copy(update={"made": 30})
    text = "Order,Order quantity,Due\n1,30,2026-03-04"
    assert merged(text, {"present": "complete"}, present=present, made={"1": 30}).present == present


@pytest.mark.parametrize("write", [to_csv, lambda table: to_xlsx({"Orders": table})])
@pytest.mark.parametrize("present_id", ["1", None])
def test_the_download_changes_nothing_and_asks_nothing(write, present_id):
    present = PRESENT.model_copy(update={"id": present_id, "due": datetime(2026, 3, 5), "weight": 0.125})
    queue = (
        WAITING.model_copy(update={"made": 10, "name": "Max", "due": datetime(2026, 3, 9, 8, 30, 15, tzinfo=UTC)}),
        WAITING.model_copy(update={"id": "2", "name": "=1+1", "weight": 250}),
    )
    headings = (
        "Order,Name,Product,Quantity,Start,Due,Weight,Made,Changeover [h],First unit,Last unit,Late [h],Cycle [s]"
    )
    rows = [
        [
            each.id,
            each.name,
            each.product,
            each.quantity,
            str(each.start),
            str(each.due)[:16],
            each.weight,
            made,
            *[2] * 5,
        ]
        for each, made in zip((present, *queue), (60, 10, 0), strict=True)
    ]
    file = write(ExportTable(headings.split(","), rows))
    merge = merged(file, file_import := FileImport(), present=present, queue=queue, made={present_id: 60, "002": 10})
    assert (merge.present, merge.queue, file_import.asked) == (present, queue, {})
    assert [row.what for row in merge.rows] == ["unchanged"] * 3


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("7,5,2026-03-20\n7,6,2026-03-21", r"row 3.*'7' stands in row 2 too"),
        (",5,2026-03-20", r"row 2.*is empty"),
        ("7,0,2026-03-20", r"row 2, column B \(Quantity\)"),
        ("7,5,soon", r"row 2, column C \(Due\)"),
        ("7,5,Mon 20.03.2026", "does not fall on that weekday"),
        ("1.23457E+11,5,2026-03-20", "has rounded this number"),
        ("", "lists no order"),
        ("\n".join(f"n{n},5,2026-03-20" for n in range(500)), "501 waiting orders, over the limit of 500"),
    ],
    ids=["repeated", "no id", "no units", "no date", "weekday", "rounded", "empty", "too many"],
)
def test_a_bad_list_is_refused_with_its_place(rows, said):
    with pytest.raises(CaseError, match=said):
        merged(f"{HEAD}\n{rows}")
