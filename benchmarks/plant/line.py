"""Five machines with buffers between them. The clock counts working seconds, and stands still when the plant does."""

import random
from collections.abc import Generator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import simpy

Steps = Generator[simpy.Event, int, None]

TAYLOR_N, TAYLOR_M, IDLE_SHARE, ENERGY_PRICE, OVERTIME_FACTOR = 0.225, 0.35, 0.4, 0.24, 1.5
_TRAY, _BUFFER = 4, 5  # units that move together, and trays between two machines
_LIFE_SPREAD = 0.25  # of the logarithm
_SHORT_STOP_EVERY_S, _SHORT_STOP_S = 2400, 90
_SLOWDOWN_EVERY_H, _SLOWDOWN_H, _SLOWDOWNS = 400, 16, (5, 10, 15, 20)


class Setting(NamedTuple):
    """As shares of the known setting."""

    speed: float = 1
    feed: float = 1


@dataclass(frozen=True)
class Machine:
    """The figures of its known setting. `power_kw` is drawn while cutting."""

    name: str
    cutting_s: float
    handling_s: float
    tool_life: float
    power_kw: float
    tool_price: float
    tool_change_s: float
    labour_per_h: float
    fixed_per_h: float
    mtbf_h: float
    mttr_h: float

    @property
    def hourly(self) -> float:
        """Also the cost of a reset."""
        return self.labour_per_h + self.fixed_per_h

    def cutting(self, setting: Setting) -> float:
        return self.cutting_s / setting.speed / setting.feed

    def life(self, setting: Setting) -> float:
        edge_s = self.tool_life * self.cutting_s / (setting.speed * setting.feed**TAYLOR_M) ** (1 / TAYLOR_N)
        return float(edge_s / self.cutting(setting))

    def cycle_s(self, setting: Setting) -> float:
        """On average, with tool changes."""
        return self.cutting(setting) + self.handling_s + self.tool_change_s / self.life(setting)

    def kwh(self, setting: Setting) -> float:
        idle = IDLE_SHARE * (self.cutting(setting) + self.handling_s)
        return self.power_kw * (idle + (1 - IDLE_SHARE) * self.cutting_s) / 3600


MACHINES = (
    Machine("saw", 68, 19, 52, 10, 21, 90, 24, 14, 170, 1),
    Machine("lathe", 78, 22, 41, 15, 29, 120, 31, 22, 90, 2),
    Machine("mill", 72, 24, 46, 13, 26, 150, 28, 19, 120, 3),
    Machine("hobber", 75, 17, 38, 12, 31, 60, 33, 25, 110, 2),
    Machine("grinder", 67, 21, 57, 9, 19, 120, 26, 16, 150, 2),
)


class News(NamedTuple):
    """What an operator would report."""

    kind: Literal["failure", "repair", "slowdown", "done"]
    machine: str = ""
    percent: int = 0


class Line:
    """Breakdowns and slowdowns come at the same working hours for one seed, however the line is run."""

    def __init__(self, seed: int, *, trouble: bool = True) -> None:
        self._env, self._seed = simpy.Environment(), seed
        self.settings: dict[str, Setting] = {}
        self.made = 0  # of the present order
        self.spent = 0.0  # on tools, energy and resets
        self._quantity, self._news = 0, list[News]()
        self.slower, self._repaired_at = {m.name: 0 for m in MACHINES}, {m.name: 0.0 for m in MACHINES}
        self._stores = [simpy.Store(self._env), *(simpy.Store(self._env, _BUFFER) for _ in MACHINES[1:])]
        for place, machine in enumerate(MACHINES):
            self._env.process(self._make(machine, place))
            if trouble:
                self._env.process(self._break_down(machine))
                self._env.process(self._slow_down(machine))

    @property
    def hours(self) -> float:
        return self._env.now / 3600

    def start(self, quantity: int) -> None:
        self.made, self._quantity = 0, quantity
        for first in range(0, quantity, _TRAY):
            self._stores[0].put(min(_TRAY, quantity - first))

    def set(self, settings: dict[str, Setting], *, changeover: bool = False) -> None:
        """A changeover includes the resets."""
        if self.settings and not changeover:
            self.spent += sum(m.hourly for m in MACHINES if self.settings[m.name] != settings[m.name])
        self.settings = settings

    def work(self, hours: float) -> News | None:
        """Runs for these hours, or until there is something to report."""
        end = self._env.now + hours * 3600
        self._env.timeout(hours * 3600)
        while not self._news and self._env.peek() <= end:
            self._env.step()
        return self._news.pop(0) if self._news else None

    def _chance(self, machine: Machine, subject: str) -> random.Random:
        return random.Random(f"{self._seed} {machine.name} {subject}")

    def _make(self, machine: Machine, place: int) -> Steps:
        tools, stops, edge = self._chance(machine, "tools"), self._chance(machine, "stops"), 1.0
        next_stop = stops.expovariate(1 / _SHORT_STOP_EVERY_S)
        while True:
            units = yield self._stores[place].get()
            while (left := self._repaired_at[machine.name] - self._env.now) > 1e-6:
                yield self._env.timeout(left)
            setting = self.settings[machine.name]
            seconds = units * (machine.cutting(setting) + machine.handling_s) * (1 + self.slower[machine.name] / 100)
            edge, next_stop = edge - units / machine.life(setting), next_stop - seconds
            self.spent += units * machine.kwh(setting) * ENERGY_PRICE
            while edge < 0:
                edge += tools.lognormvariate(-(_LIFE_SPREAD**2) / 2, _LIFE_SPREAD)
                seconds, self.spent = seconds + machine.tool_change_s, self.spent + machine.tool_price
            while next_stop < 0:
                next_stop += stops.expovariate(1 / _SHORT_STOP_EVERY_S)
                seconds += stops.expovariate(1 / _SHORT_STOP_S)
            yield self._env.timeout(seconds)
            if machine is not MACHINES[-1]:
                yield self._stores[place + 1].put(units)
                continue
            self.made += units
            if self.made == self._quantity:
                self._news.append(News("done"))

    def _break_down(self, machine: Machine) -> Steps:
        chance = self._chance(machine, "breakdowns")
        while True:
            yield self._env.timeout(chance.expovariate(1 / machine.mtbf_h) * 3600)
            seconds = chance.expovariate(1 / machine.mttr_h) * 3600
            self._repaired_at[machine.name] = self._env.now + seconds
            self._news.append(News("failure", machine.name))
            yield self._env.timeout(seconds)
            self._news.append(News("repair", machine.name))

    def _slow_down(self, machine: Machine) -> Steps:
        chance = self._chance(machine, "slowdowns")
        while True:
            for mean_h, percent in ((_SLOWDOWN_EVERY_H, chance.choice(_SLOWDOWNS)), (_SLOWDOWN_H, 0)):
                yield self._env.timeout(chance.expovariate(1 / mean_h) * 3600)
                self.slower[machine.name] = percent
                self._news.append(News("slowdown", machine.name, percent))
