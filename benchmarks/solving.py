"""A whole recompute on lines of every size. Each is measured in a fresh process, so that its peak memory is its own."""

import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

from benchmarks.memory import peak_megabytes
from solver import Answer, Case, solve
from tests.generated_lines import HARD_CASES, generated

TARGETS = {
    (4, 100): 0.3,
    (8, 100): 0.6,
    (6, 150): 0.6,
    (4, 200): 0.6,
    (3, 250): 0.6,
    (10, 250): 2,
    (20, 500): 6,
    (50, 1000): 60,
}
SEEDS = (1, 2, 3)


class Run(NamedTuple):
    seconds: float
    plans: int
    status: str
    megabytes: float


def timed(case: Case, **options: Any) -> tuple[float, Answer]:
    start = time.perf_counter()
    answer = solve(case, time_limit=None, **options)
    return time.perf_counter() - start, answer


def _run(machines: int, states: int, kind: str) -> list[Run]:
    solve(generated(2, 30))  # loads what is loaded on first use
    runs = []
    for seed in SEEDS if machines < 50 or kind == "plain" else SEEDS[:1]:
        seconds, answer = timed(generated(machines, states, kind, seed))
        runs.append(Run(seconds, len(answer.pareto), answer.status, peak_megabytes()))
    return runs


def isolated(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _slowest(runs: list[Run], target: float) -> str:
    worst = max(runs)
    return (
        f"{worst.seconds:.2f}"
        + " (no plan)" * (worst.status == "infeasible")
        + " **missed**" * (worst.seconds > target)
    )


def report() -> str:
    plain = ["| Line | Target, s | Slowest, s | Median, s | Plans | Peak memory, MB |", "|---|---|---|---|---|---|"]
    hard = [
        "| Line | Target, s | " + " | ".join(HARD_CASES) + " | Peak memory, MB |",
        "|---" * (len(HARD_CASES) + 3) + "|",
    ]
    for (machines, states), target in TARGETS.items():
        runs, name = isolated(_run, machines, states, "plain"), f"{machines} × {states:,}"
        median = statistics.median(run.seconds for run in runs)
        plans = statistics.median(run.plans for run in runs)
        plain.append(
            f"| {name} | {target:g} | {_slowest(runs, target)} | {median:.2f} "
            f"| {plans:,.0f} | {runs[-1].megabytes:.0f} |"
        )
        kinds = [isolated(_run, machines, states, kind) for kind in HARD_CASES]
        cells = " | ".join(_slowest(runs, 3 * target) for runs in kinds)
        hard.append(f"| {name} | {3 * target:g} | {cells} | {max(runs[-1].megabytes for runs in kinds):.0f} |")
    return "\n".join([*plain, "", *hard])


def ratio() -> str:
    """The exact set of 4 × 100 without rings, by both engines in one run."""
    rows = ["| Seed | Plans | `auto`, s | `cpsat`, s | Ratio |", "|---|---|---|---|---|"]
    measured: dict[str, tuple[float, ...]] = {}
    solve(generated(2, 30))
    for seed in SEEDS:
        case = generated(4, 100, "no rings", seed)
        # Half before and half after, so that a change in the machine's speed meets both engines.
        runs = [timed(case, tolerance=0)[0] for _ in range(20)]
        slow, alone = timed(case, tolerance=0, engine="cpsat")
        fast = statistics.median(runs + [timed(case, tolerance=0)[0] for _ in range(20)])
        if [plan.states for plan in alone.pareto] != [plan.states for plan in solve(case, tolerance=0).pareto]:
            raise RuntimeError("The engines disagree.")
        measured[str(seed)] = (len(alone.pareto), fast, slow)
    measured["All"] = tuple(map(sum, zip(*measured.values(), strict=True)))
    rows += [
        f"| {name} | {n:,} | {fast:.3f} | {slow:.1f} | {slow / fast:.0f} |"
        for name, (n, fast, slow) in measured.items()
    ]
    return "\n".join(rows)
