"""Simulated machines that work in step to their line's applied plan, and report to an agent on loopback."""

import random
import threading
import time
from typing import Literal

from dashboard.background import Job
from dashboard.service import LineStore, Snapshot
from dashboard.signals.demo.agent import SimulatedAgent
from dashboard.signals.workplan import Workplan
from solver.plans import running_plan, settings

Behaviour = Literal["well", "slow", "failed"]

_SLOW = 1.3
_TRUE_TO_TABLE = (1.0, 1.04, 0.99)  # the second machine's table is a little too hopeful, so there is something to learn
_HANDLING_S = 0.05


class Simulation:
    def __init__(self, store: LineStore, line: str) -> None:
        self.line, self._line_store = line, store
        machines = list(store.log(line).timeline.situation.line.by_id)
        self.behaviours: dict[str, Behaviour] = dict.fromkeys(machines, "well")
        self.agent = SimulatedAgent(machines)
        self._counters = {machine: 48_000 + 1_500 * place for place, machine in enumerate(machines)}
        self._stopping, self._random = threading.Event(), random.Random(1)
        self._job = Job("the simulation", lambda: self._cycle(self._tasks()), self._stopping, lambda: _HANDLING_S)

    def start(self) -> None:
        for machine, count in self._counters.items():
            self.agent.observe(machine, avail="AVAILABLE", execution="READY", program="BUSH", parts=count, watts=400)
        self.agent.start()
        self._job.start()

    def stop(self) -> None:
        self._stopping.set()
        self._job.join(5)
        self.agent.stop()

    def _tasks(self) -> dict[str, tuple[float, float]]:
        """The seconds and kilowatts of each machine that has work. A machine that was out takes up its old work."""
        log = self._line_store.log(self.line)
        workplan = Workplan(Snapshot(log, self._line_store.now(log)))
        situation = workplan.situation
        if (plan := running_plan(situation)) is None or workplan.held:
            return {}
        places = {machine: place for place, machine in enumerate(self.behaviours)}
        tasks = {}
        for setting in settings(situation, plan).values():
            if (machine := setting.by) in places:
                table_s = setting.station_cycle_s / (1 + situation.condition(machine).slowdown / 100)
                factor = _TRUE_TO_TABLE[places[machine] % 3] * (_SLOW if self.behaviours[machine] == "slow" else 1)
                tasks[machine] = table_s * factor * self._random.gauss(1, 0.005), setting.state.power_kw
        return tasks

    def _cycle(self, tasks: dict[str, tuple[float, float]]) -> None:
        """One turn of the line. It does not start while a machine that it needs has failed."""
        self._report(tasks)
        if not tasks or any(self.behaviours[machine] == "failed" for machine in tasks):
            self._stopping.wait(0.3)
            return
        began, working = time.monotonic(), dict(tasks)
        for machine, (_, power_kw) in tasks.items():
            self.agent.observe(machine, execution="ACTIVE", watts=round(power_kw * self._random.gauss(1040, 10)))
        while working and not self._stopping.wait(0.02):
            self._report(tasks)
            for machine, (seconds, _) in list(working.items()):
                if self.behaviours[machine] == "failed":
                    del working[machine]
                elif time.monotonic() - began >= seconds:
                    del working[machine]
                    self._counters[machine] += 1
                    self.agent.observe(machine, execution="READY", parts=self._counters[machine], watts=400)

    def _report(self, tasks: dict[str, tuple[float, float]]) -> None:
        """A machine that is mended while the log has it out runs empty, as on a test run."""
        situation = self._line_store.log(self.line).timeline.situation if len(tasks) < len(self.behaviours) else None
        for machine, behaviour in self.behaviours.items():
            if behaviour == "failed":
                self.agent.observe(machine, system="Fault", execution="INTERRUPTED", watts=400)
            elif situation and machine not in tasks:
                execution = "ACTIVE" if situation.condition(machine).failed else "READY"
                self.agent.observe(machine, system="Normal", execution=execution)
            else:
                self.agent.observe(machine, system="Normal")
