"""A machine's measured cycles against its plan: whether it is off its pace, and what its state really takes.

From part to part, a machine takes as long as the slowest of its line. Its own cycle is its running time and its
loading, without any waiting for a neighbour. Loading and waiting look alike, so the loading is taken to be the least
that it has stood between two parts. If it may always have waited, that is at most what its table leaves room for.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mean, median_low
from typing import TypeVar

from dashboard.signals.link import Least, Link, Measured
from dashboard.signals.tracker import Cycle
from dashboard.signals.workplan import Task, Workplan

T = TypeVar("T")
OFF_PACE = 1.1  # times the planned cycle
CYCLES_TO_JUDGE, CYCLES_TO_LEARN = 5, 20
_ALIKE = 0.02
_MOST_SETTINGS = 100


def task_of(link: Link, workplan: Workplan) -> Task | None:
    """None where the source's cycles are not those of one machine in one state."""
    return workplan.by_machine.get(link.key.machine) if workplan.machines_behind(link.key) == 1 else None


def running_time(link: Link, workplan: Workplan) -> float | None:
    """Its recent running time for each unit of the line, where that is known."""
    cycles = link.tracker.cycles[-CYCLES_TO_JUDGE:]
    if task_of(link, workplan) is None or len(cycles) < CYCLES_TO_JUDGE:
        return None
    return _medians(cycles)[1] / max(1, workplan.situation.working(link.key.machine))


def follow_pace(link: Link, workplan: Workplan, now: float, running_times: dict[str, float]) -> None:
    """Notes when the machine left its pace, and what it has measured for its state.

    `running_times` has those of the line's machines that are known.
    """
    memory, task = link.checkpoint, task_of(link, workplan)
    if (setting := task.setting if task else "") != memory.setting:
        memory.setting, memory.setting_since = setting, now
        memory.off_pace_since = memory.dismissed_cycle_s = None
    cycles = [cycle for cycle in link.tracker.cycles if cycle.until - cycle.seconds >= memory.setting_since]
    if task is None or memory.doubted or len(cycles) < CYCLES_TO_JUDGE:
        memory.off_pace_since = memory.own_cycle_s = None
        return
    recent, judge = cycles[-CYCLES_TO_JUDGE:], _Judge(link, task, workplan, running_times)
    judge.note_the_least(recent)
    memory.own_cycle_s = judge.off_pace_cycle(recent)
    if memory.own_cycle_s and memory.dismissed_cycle_s and _is_news(memory.own_cycle_s, memory.dismissed_cycle_s, task):
        memory.off_pace_since = memory.dismissed_cycle_s = None
    if memory.own_cycle_s is None:
        memory.off_pace_since = None
    elif memory.off_pace_since is None:
        first = cycles[-(CYCLES_TO_JUDGE // 2 + 1)]  # the median moves once most of them have
        memory.off_pace_since = first.until - first.running_s
    if len(cycles) >= CYCLES_TO_LEARN and (own := judge.own_cycle(cycles)):
        if abs(own / task.cycle_s - 1) <= _ALIKE and memory.own_cycle_s is None:
            memory.dismissed_cycle_s = None  # it has long been back at its pace
        if not task.slowdown:
            powers = [cycle.power_kw for cycle in cycles if cycle.power_kw is not None]
            measured = Measured(own, mean(powers) if len(powers) >= CYCLES_TO_LEARN else None, len(cycles))
            memory.measured = _with(memory.measured, setting, measured)


def _is_news(cycle_s: float, dismissed_s: float, task: Task) -> bool:
    """Whether it is clearly further from the plan than when someone said no, or now lies on its other side."""
    if dismissed_s > task.cycle_s:
        return cycle_s > OFF_PACE * dismissed_s or cycle_s < task.cycle_s
    return cycle_s * OFF_PACE < dismissed_s or cycle_s > task.cycle_s


class _Judge:
    def __init__(self, link: Link, task: Task, workplan: Workplan, running_times: dict[str, float]) -> None:
        machine = link.key.machine
        self._memory, self._task, self._turn_s = link.checkpoint, task, workplan.turn_s(machine)
        self._healthy = replace(task, slowdown=0).setting
        own = running_times.get(machine, 0)
        runs_longest = all(other <= own * (1 + _ALIKE) for other in running_times.values())
        self._sets_the_pace = runs_longest and task.cycle_s >= (1 - _ALIKE) * self._turn_s
        self._waits_for_none = runs_longest and set(workplan.performers.values()) <= set(running_times)

    def note_the_least(self, cycles: Sequence[Cycle]) -> None:
        if not self._task.slowdown:
            seconds, running_s = _medians(cycles)
            now = Least(running_s, seconds - running_s)
            before = self._memory.least.get(self._healthy, now)
            self._memory.least = _with(self._memory.least, self._healthy, Least(*map(min, now, before)))

    def own_cycle(self, cycles: Sequence[Cycle]) -> float | None:
        """None for a machine that may keep in step with a slower one, without showing how long it waits."""
        (seconds, running_s), table_s = _medians(cycles), self._task.state.cycle_s
        if running_s >= (1 - _ALIKE) * seconds:
            in_step = not self._sets_the_pace and 0.95 * self._turn_s <= seconds
            return None if in_step else seconds
        if self._sets_the_pace and self._waits_for_none:
            return seconds
        if (least := self._memory.least.get(self._healthy)) is None:
            # A running time well below the table's leaves something out, such as loading.
            return seconds if self._sets_the_pace else running_s if running_s >= 0.95 * table_s else None
        room_s = least.standing_s if self._sets_the_pace else max(0, table_s - least.running_s)
        return min(seconds, running_s + min(least.standing_s, room_s))

    def off_pace_cycle(self, cycles: Sequence[Cycle]) -> float | None:
        """Its own cycle, if that is clearly slower than planned, or has recovered from a recorded slowdown."""
        task, own, (seconds, running_s) = self._task, self.own_cycle(cycles), _medians(cycles)
        if own is None:  # it is no slower than its parts come
            if running_s > OFF_PACE * max(task.cycle_s, self._turn_s):
                return seconds
            return seconds if task.slowdown and seconds * OFF_PACE < task.cycle_s else None
        return own if own > OFF_PACE * task.cycle_s or (task.slowdown and own * OFF_PACE < task.cycle_s) else None


def _medians(cycles: Sequence[Cycle]) -> tuple[float, float]:
    return median_low(cycle.seconds for cycle in cycles), median_low(cycle.running_s for cycle in cycles)


def _with(by_setting: dict[str, T], setting: str, value: T) -> dict[str, T]:
    others = [(name, old) for name, old in by_setting.items() if name != setting]
    return dict([*others[-_MOST_SETTINGS:], (setting, value)])
