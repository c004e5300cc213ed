"""The stops that the machines' own signals have shown."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from solver.account.spells import Spell

_DAY_S = 86_400


class SeenStop(NamedTuple):
    machine: str
    unit: int  # one of its parallel machines, from 1; 0 is all of them
    since: float
    until: float
    kind: Literal["fault", "idle", "silent"]


class SeenStops:
    def __init__(self, stops: Iterable[SeenStop] = ()) -> None:
        self._by_day = defaultdict[int, list[SeenStop]](list)
        for stop in stops:
            for day in _days(stop.since, stop.until):
                self._by_day[day].append(stop)

    def between(self, since: float, until: float) -> list[SeenStop]:
        near = (stop for day in _days(since, until) for stop in self._by_day.get(day, ()))
        return list(dict.fromkeys(stop for stop in near if stop.since < until and since < stop.until))

    def unreported(self, spell: Spell) -> Iterator[tuple[str, float]]:
        """The last operation's stops in a running spell, as the machine to blame and the seconds.

        To blame is a machine with a fault, or else the first to stop.
        """
        setup = spell.setup
        if not self._by_day or not setup.machines:
            return
        for stop in self.between(spell.start, spell.end):
            if stop.machine != setup.machines[-1] or stop.kind == "silent":
                continue
            if stop.unit and setup.last_working < setup.last_count:
                continue  # the log has it
            machines = setup.last_count if stop.unit else 1
            if stop.kind == "fault" or stop.until - stop.since > setup.cycle_s * machines:  # else a wait for the line
                causes = self.between(stop.since, stop.since + setup.cycle_s + 1e-3)
                causes = [cause for cause in causes if cause.machine in setup.machines and cause.kind != "silent"]
                first = min(causes, key=lambda cause: (cause.kind != "fault", cause.since), default=stop)
                yield first.machine, (min(stop.until, spell.end) - max(stop.since, spell.start)) / machines


def _days(since: float, until: float) -> range:
    return range(int(since // _DAY_S), int(until // _DAY_S) + 1)
