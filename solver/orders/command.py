"""`taktboard sequence`."""

import json
from typing import Annotated

import typer

from solver import wording
from solver.commands import AsJson, Assume, CaseFile, open_case
from solver.orders import sequencing
from solver.orders.book import OrderBook
from solver.orders.words import book_summary, lateness, offer_text
from solver.plans.structures import structure_text


def sequence(
    case: CaseFile,
    as_json: AsJson = False,
    time_limit: Annotated[float, typer.Option(help="Seconds.")] = sequencing.DEFAULT_TIME_LIMIT,
    assume: Assume = None,
) -> None:
    """Choose the sequence of a case's orders, a plan for each, and the overtime."""
    book = sequencing.sequence(open_case(case, None, assume), time_limit=time_limit)
    print(json.dumps(book.to_dict()) if as_json else book_text(book))
    raise typer.Exit(1 if book.status == "infeasible" else 0)


def book_text(book: OrderBook) -> str:
    if book.problems:
        return "\n".join(["There is no book.", *book.problems])
    rows = [["Order", "Product", "Changeover", "Start", "Finish", "Cycle", "", "States"]]
    for each in book.orders:
        plan = each.plan
        rows.append(
            [
                each.id or "(present)",
                each.order.product or "",
                f"{wording.number(each.changeover_h)} h" if each.changeover_h else "",
                wording.moment(each.start_at),
                wording.moment(each.finish_at),
                f"{wording.number(plan.cycle_s)} s" if plan else "",
                lateness(each),
                " ".join(f"{name}={state}" for name, state in plan.states.items()) if plan else "",
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    overtime = [f"{wording.day(day)} {wording.number(hours, 2)} h" for day, hours in book.overtime.items()]
    covers = book.orders[0].plan and book.orders[0].plan.structure
    notes = [
        covers and f"For the present order, {structure_text(covers)}.",
        overtime and f"Overtime: {', '.join(overtime)}.",
        book.more_overtime and offer_text(book.more_overtime),
        *book.assumptions,
        "No book is better."
        if book.status == "optimal"
        else "This is the best book found in the time; it is not proven.",
    ]
    return "\n".join([book_summary(book), "", *table, "", *(note for note in notes if note)])
