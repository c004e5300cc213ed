"""A whole recompute on lines of every size. Each is measured in a fresh process, so that its peak memory is its own."""

import json
import multiprocessing
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.memory import peak_megabytes
from benchmarks.versions import ROOT, versions
from solver import Answer, Case, load_case, solve
from solver.answer import prove
from solver.search import Budget
from solver.timeline import Timeline
from tests.generated_lines import HARD_CASES, generated

TARGETS = {
    (4, 100): 0.3,
    (8, 100): 0.6,
    (6, 150): 0.6,
    (4, 200): 0.6,
    (3, 250): 0.6,
    (10, 250): 2,
    (20, 500): 6,
    (40, 100): 1,
    (50, 1000): 6,
}
_HARD_TARGETS = {size: 3 * target for size, target in TARGETS.items()} | {(40, 100): 18, (50, 1000): 180}
SEEDS = (1, 2, 3)
# Run in the folder of either version.
_BESIDE = """
import json, sys, time
from solver import load_case, parse_case, solve
from tests import generated_lines as lines
solve(lines.generated(2, 30))
fastest = []
for line in json.loads(sys.argv[1]):
    case, runs = load_case(line.split()[0]) if isinstance(line, str) else lines.generated(*line), []
    for machine in line.split()[1:] if isinstance(line, str) else ():
        data = case.model_dump(mode="json", exclude_unset=True)
        data["events"].append({"type": "failure", "machine": machine, "at": data["events"][-1]["at"]})
        case = parse_case(data)
    while sum(runs) < 0.15:
        start = time.process_time()
        solve(case)
        runs.append(time.process_time() - start)
    fastest.append(min(runs))
print(json.dumps(fastest))
"""
_CHECK = """
import time
from solver import load_case, solve
case = load_case("data/gearbox-shafts.json")
solve(case)
start = time.process_time()
solve(case, prove=True, time_limit=None)
print(time.process_time() - start)
"""
_FIVE_SEEDS = ((4, 100), (10, 250), (20, 500))
_BESIDE_LINES: dict[str, str | tuple[int, int, str, int]] = {
    "Gearbox": "data/gearbox-shafts.json",
    "Gearbox, after a mill has failed": "data/gearbox-shafts.json g4",
    "Bearing": "data/bearing-rings.json",
    **{f"{m} × {n}": (m, n, "plain", 1) for m, n in TARGETS if m < 40},
    **{f"{m} × {n}, {kind}": (m, n, kind, 1) for m, n in ((4, 100), (10, 250)) for kind in HARD_CASES},
    **{f"{m} × {n}, seed {seed}": (m, n, "plain", seed) for m, n in _FIVE_SEEDS for seed in range(1, 6)},
    "40 × 100, seed 3": (40, 100, "plain", 3),
    "50 × 1,000": (50, 1000, "plain", 1),
}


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
        cells = " | ".join(_slowest(runs, _HARD_TARGETS[machines, states]) for runs in kinds)
        megabytes = max(runs[-1].megabytes for runs in kinds)
        hard.append(f"| {name} | {_HARD_TARGETS[machines, states]:g} | {cells} | {megabytes:.0f} |")
    return "\n".join([*plain, "", *hard])


def beside_the_release() -> str:
    """Processor time of a recompute: the fastest of many, taken by turns. Small lines get more turns."""

    def fastest(root: Path, lines: list[Any]) -> list[float]:
        command = [sys.executable, "-c", _BESIDE, json.dumps(lines)]
        return list(json.loads(subprocess.run(command, cwd=root, capture_output=True, check=True).stdout))

    def check(root: Path) -> float:
        return float(subprocess.run([sys.executable, "-c", _CHECK], cwd=root, capture_output=True, check=True).stdout)

    lines = list(_BESIDE_LINES.values())
    with versions() as roots:
        groups = [
            np.min([[fastest(roots[name], group) for name in ("release", "now")] for _ in range(turns)], axis=0)
            for group, turns in ((lines[:-2], 6), (lines[-2:], 1))
        ]
        checks = np.min([[check(roots[name]) for name in ("release", "now")] for _ in range(2)], axis=0)
    times = dict(zip(_BESIDE_LINES, np.hstack(groups).T, strict=True))
    for m, n in _FIVE_SEEDS:
        seeds = [times.pop(f"{m} × {n}, seed {seed}") for seed in range(1, 6)]
        times[f"{m} × {n}, slowest of five seeds"] = np.max(seeds, axis=0)
    times["Gearbox, with CP-SAT's check"] = checks
    rows = ["| Line | Last release, s | Now, s | Ratio |", "|---|---|---|---|"]
    rows += [f"| {name} | {old:.3f} | {new:.3f} | {new / old:.2f} |" for name, (old, new) in times.items()]
    return "\n".join(rows)


def proofs() -> str:
    """CP-SAT's check of the answer, at the effort that the server gives it."""
    cases = {name: load_case(ROOT / "data" / f"{name}.json") for name in ("bearing-rings", "gearbox-shafts")}
    cases |= {f"{m} × {n}": generated(m, n) for m, n in ((4, 100), (8, 100), (10, 250))}
    rows = ["| Line | Plans | Answer, s | Check, s | Outcome | Plans added |", "|---|---|---|---|---|---|"]
    solve(generated(2, 30))
    for name, case in cases.items():
        seconds, answer = timed(case)
        start = time.perf_counter()
        checked = prove(Timeline(case).situation, answer, Budget())
        added = sum(plan not in answer.pareto for plan in checked.pareto)
        check = f"{time.perf_counter() - start:.1f} | {checked.cpsat} | {added}"
        rows.append(f"| {name} | {len(answer.pareto)} | {seconds:.2f} | {check} |")
    return "\n".join(rows)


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
