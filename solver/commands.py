"""The commands that answer a case file: solve, replay, sequence and shifts."""

import json
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from solver.answer import (
    DEFAULT_TIME_LIMIT,
    DEFAULT_TOLERANCE,
    Answer,
    check_options,
    replay_case,
    replay_text,
    shifts_text,
    summary,
)
from solver.answer import solve as answer_to
from solver.domain import Case
from solver.errors import CaseError, quoted
from solver.files import FileImport
from solver.orders import DEFAULT_TIME_LIMIT as SEQUENCE_TIME_LIMIT
from solver.orders import book_text, load_files
from solver.orders import sequence as best_book
from solver.timeline import Timeline, shift_report

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file: .json, or a workbook such as .xlsx.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Assume = Annotated[
    list[str] | None, typer.Option(metavar="KEY=VALUE", help="Answer what a file leaves open, such as dates=dmy.")
]
Orders = Annotated[Path | None, typer.Option(metavar="FILE", help="An ERP's list of orders, to merge into the case.")]


def solve(
    case: CaseFile,
    as_json: AsJson = False,
    states: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="A CSV file or spreadsheet that replaces states.")
    ] = None,
    tolerance: Annotated[
        float, typer.Option(help="How much dearer a listed plan may be; 0 is exact.")
    ] = DEFAULT_TOLERANCE,
    time_limit: Annotated[float, typer.Option(help="Seconds.")] = DEFAULT_TIME_LIMIT,
    engine: Annotated[Literal["auto", "cpsat"], typer.Option(help="cpsat works without the presolve.")] = "auto",
    prove: Annotated[bool, typer.Option("--prove", help="Have CP-SAT look for a plan that the answer misses.")] = False,
    assume: Assume = None,
    orders: Orders = None,
) -> None:
    """Answer a case as of its last event."""
    check_options(tolerance, time_limit)
    opened = open_case(case, states, assume, orders)
    answer = answer_to(opened, tolerance=tolerance, time_limit=time_limit, engine=engine, prove=prove)
    print(json.dumps(answer.to_dict()) if as_json else summary(answer, Timeline(opened).situation))
    raise typer.Exit(_exit_status(answer))


def replay(case: CaseFile, as_json: AsJson = False, assume: Assume = None) -> None:
    """Apply the recommended plan at the start and after each day's events, and print the schedule."""
    played = replay_case(open_case(case, None, assume))
    print(json.dumps(played.to_dict()) if as_json else replay_text(played))
    raise typer.Exit(_exit_status(played.steps[-1].answer))


def open_case(path: Path, states: Path | None, assume: list[str] | None, orders: Path | None = None) -> Case:
    for answer in assume or []:
        if "=" not in answer:
            raise CaseError(f"--assume: {quoted(answer)} has no '='. Write it like dates=dmy.")
    file_import = FileImport(dict(answer.split("=", 1) for answer in assume or []))
    case = load_files(path, states, orders, file_import)
    for remark in file_import.remarks:
        print(f"Note: {remark}", file=sys.stderr)
    return case


def _exit_status(answer: Answer) -> int:
    if answer.status == "infeasible":
        return 1
    return 3 if answer.status == "time_limit" and answer.recommended is None else 0


def sequence(
    case: CaseFile,
    as_json: AsJson = False,
    time_limit: Annotated[float, typer.Option(help="Seconds.")] = SEQUENCE_TIME_LIMIT,
    assume: Assume = None,
    orders: Orders = None,
) -> None:
    """Choose the sequence of a case's orders, a plan for each, and the overtime."""
    book = best_book(open_case(case, None, assume, orders), time_limit=time_limit)
    print(json.dumps(book.to_dict()) if as_json else book_text(book))
    raise typer.Exit(1 if book.status == "infeasible" else 0)


def shifts(case: CaseFile, as_json: AsJson = False, assume: Assume = None) -> None:
    """Print each shift's output and OEE, from the first order's start to the last event."""
    report = shift_report(Timeline(open_case(case, None, assume)))
    print(json.dumps(report.to_dict()) if as_json else shifts_text(report))
