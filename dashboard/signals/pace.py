"""A machine's measured cycles against its plan: whether it is off its pace, and what its state really takes.

From part to part, a machine takes as long as the slowest of its line. Its own cycle shows in its running time.
"""

from collections.abc import Sequence
from statistics import mean, median

from dashboard.signals.link import Link, Measured
from dashboard.signals.tracker import Cycle
from dashboard.signals.workplan import Task, Workplan

OFF_PACE = 1.1  # times the planned cycle
CYCLES_TO_JUDGE, CYCLES_TO_LEARN = 5, 20
_MOST_SETTINGS = 100


def task_of(link: Link, workplan: Workplan) -> Task | None:
    """None where the source's cycles are not those of one machine in one state."""
    return workplan.by_machine.get(link.key.machine) if workplan.machines_behind(link.key) == 1 else None


def follow_pace(link: Link, workplan: Workplan, now: float) -> None:
    """Notes when the machine left its pace, and what it has measured for its state."""
    checkpoint, task = link.checkpoint, task_of(link, workplan)
    if (setting := task.setting if task else "") != checkpoint.setting:
        checkpoint.setting, checkpoint.setting_since, checkpoint.off_pace_since = setting, now, None
    if task is None:
        return
    cycles, turn_s = _cycles_in_setting(link), workplan.turn_s(link.key.machine)
    if off_pace_cycle(link, workplan) is None:
        checkpoint.off_pace_since = None
    elif checkpoint.off_pace_since is None:
        first = cycles[-(CYCLES_TO_JUDGE // 2 + 1)]  # the median moves once most of them have
        checkpoint.off_pace_since = first.until - first.seconds
    if len(cycles) >= CYCLES_TO_LEARN and not task.slowdown and (own := _own_cycle(cycles, task, turn_s)):
        powers = [cycle.power_kw for cycle in cycles if cycle.power_kw is not None]
        others = [(name, old) for name, old in checkpoint.measured.items() if name != setting]
        measured = Measured(own, mean(powers) if len(powers) >= CYCLES_TO_LEARN else None, len(cycles))
        checkpoint.measured = dict([*others[-_MOST_SETTINGS:], (setting, measured)])


def off_pace_cycle(link: Link, workplan: Workplan) -> float | None:
    """The machine's own cycle, if it is clearly slower than planned, or has recovered from a recorded slowdown."""
    task, cycles = task_of(link, workplan), _cycles_in_setting(link)[-CYCLES_TO_JUDGE:]
    if task is None or task.setting != link.checkpoint.setting or len(cycles) < CYCLES_TO_JUDGE:
        return None
    seconds, running_s = _medians(cycles)
    expected_s = task.cycle_s if _waits(cycles) else max(task.cycle_s, workplan.turn_s(link.key.machine))
    if running_s > OFF_PACE * expected_s:
        return running_s
    # A running time well below the table's leaves something out, such as loading, and proves no recovery.
    own_s = running_s if running_s >= 0.95 * task.state.cycle_s else seconds
    return own_s if task.slowdown and own_s * OFF_PACE < task.cycle_s else None


def _cycles_in_setting(link: Link) -> list[Cycle]:
    return [cycle for cycle in link.tracker.cycles if cycle.until - cycle.seconds >= link.checkpoint.setting_since]


def _medians(cycles: Sequence[Cycle]) -> tuple[float, float]:
    return median(cycle.seconds for cycle in cycles), median(cycle.running_s for cycle in cycles)


def _waits(cycles: Sequence[Cycle]) -> bool:
    """Whether the machine's state shows the pause between its cycles."""
    seconds, running_s = _medians(cycles)
    return running_s < 0.98 * seconds


def _own_cycle(cycles: Sequence[Cycle], task: Task, turn_s: float) -> float | None:
    """None for a machine that keeps in step with a slower one, and does not show its waiting."""
    seconds, running_s = _medians(cycles)
    sets_the_pace = task.cycle_s >= 0.98 * turn_s
    if _waits(cycles):
        return seconds if sets_the_pace and seconds <= OFF_PACE * task.cycle_s else running_s
    return seconds if sets_the_pace or seconds < 0.95 * turn_s else None
