"""Published weighted-lateness instances as order books: `python -m benchmarks.public_books FOLDER [NAME ...]`.

FOLDER holds orlib-wt40.txt and orlib-wtopt40.txt (J. E. Beasley's OR-Library) and any wt_sds_*.instance (V. A.
Cicirello), as in github.com/cicirello/scheduling-benchmarks. A name is a number from 1 to 125, or a file such as
wt_sds_12. Without names, every fifth wt40 instance and all with changeovers are run, for 10 s each.
"""

import statistics
import sys
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from solver import parse_case
from solver.domain import WEEKDAYS
from solver.orders import sequence

_START = datetime(2026, 1, 5)


class Instance(NamedTuple):
    """Times are taken as minutes. Job -1 is what the machine does before the first."""

    times: list[int]
    weights: list[int]
    dues: list[int]
    changeovers: dict[tuple[int, int], int]
    best: int | None  # the published least weighted lateness


def _wt40(folder: Path, number: int) -> Instance:
    figures = [int(word) for word in (folder / "orlib-wt40.txt").read_text().split()][120 * (number - 1) :]
    best = int((folder / "orlib-wtopt40.txt").read_text().split()[number - 1])
    return Instance(figures[:40], figures[40:80], figures[80:120], {}, best)


def _with_changeovers(path: Path) -> Instance:
    def figures(heading: str) -> list[list[int]]:
        rows = []
        for line in path.read_text().split(heading)[1].strip().splitlines():
            if line[0].isalpha():
                break
            rows.append([int(word) for word in line.split()])
        return rows

    times, weights, dues = ([row[0] for row in figures(name)] for name in ("Process Times:", "Weights:", "Duedates:"))
    return Instance(times, weights, dues, {(a, b): minutes for a, b, minutes in figures("Setup Times:")}, None)


def as_case(instance: Instance) -> dict[str, Any]:
    """One machine with one state that works round the clock, after a present order of one unit."""

    def order(job: int, quantity: int, due: int, weight: int) -> dict[str, Any]:
        product = str(job) if instance.changeovers else None
        times = {"start": _START, "due": _START + timedelta(minutes=due + 1)}
        return {"id": str(job), "product": product, "quantity": quantity, "weight": weight, **times}

    rates = dict.fromkeys(["tool_price", "labour_per_h", "overtime_per_h", "fixed_per_h", "energy_per_kwh"], 1)
    line = {
        "sync_margin_s": None,
        "machines": [{"id": "m", **rates, "states": [{"id": "1", "cycle_s": 60, "tool_life": 100, "power_kw": 1}]}],
        "products": [{"id": str(job)} for job in range(-1, len(instance.times))],
        "changeovers": [{"from": str(a), "to": str(b), "hours": m / 60} for (a, b), m in instance.changeovers.items()],
    }
    calendar = {"shifts": [{"days": WEEKDAYS, "start": "00:00", "end": "00:00"}]}
    jobs = zip(instance.times, instance.dues, instance.weights, strict=True)
    queue = [order(job, *figures) for job, figures in enumerate(jobs)]
    return {"format": 1, "line": line, "calendar": calendar, "order": order(-1, 1, 0, 1), "queue": queue}


def lateness(instance: Instance, jobs: list[int]) -> int:
    """From the instance itself, so that the figure does not rest on the book's own."""
    total, clock, before = 0, 0, -1
    for job in jobs:
        clock += instance.changeovers.get((before, job), 0) + instance.times[job]
        total, before = total + instance.weights[job] * max(0, clock - instance.dues[job]), job
    return total


def main(folder: Path, names: list[str]) -> None:
    gaps = []
    for name in names or [*map(str, range(1, 126, 5)), *sorted(path.stem for path in folder.glob("*.instance"))]:
        instance = _wt40(folder, int(name)) if name.isdigit() else _with_changeovers(folder / f"{name}.instance")
        book = sequence(parse_case(as_case(instance)))
        reached = lateness(instance, [int(each.id or 0) for each in book.orders[1:]])
        published = "" if instance.best is None else f", published {instance.best}"
        print(f"{name}: {reached}{published} (the book says {book.late_h * 60:.0f}; {book.status})", flush=True)
        if instance.best is not None:
            gaps.append((reached - instance.best) / max(1, instance.best))
    if gaps:
        print(f"wt40: {sum(gap <= 0 for gap in gaps)} of {len(gaps)} at the optimum, {statistics.mean(gaps):.3%} above")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
