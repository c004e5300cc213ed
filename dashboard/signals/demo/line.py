"""The demo line: made-up figures, short cycles, and shifts round the clock, so that it runs whenever it is opened."""

from datetime import datetime, timedelta

from dashboard.roles import Person
from dashboard.service import LineStore
from dashboard.signals.demo.machines import Simulation
from dashboard.signals.hub import Hub
from dashboard.signals.link import SourceKey
from dashboard.signals.settings import Source
from solver import parse_case, solve
from solver.domain import NOW, WEEKDAYS, NextOrder, Order
from solver.language import stock

NAME = stock("Demo line (simulated)")
_NOTE = stock("Simulated machines with made-up figures. They run only under: taktboard serve --demo")
_PERSON = Person(stock("Simulation"), "supervisor")
_ASK_AFTER_MIN = 0.2
_MACHINES = {"m1": ("Lathe", 4.4), "m2": ("Mill", 4.7), "m3": ("Grinder", 4.1)}  # with the fastest cycle
_SHIFTS = (("Early", "06:00", "14:00"), ("Late", "14:00", "22:00"), ("Night", "22:00", "06:00"))


def start_demo(store: LineStore, hub: Hub) -> str:
    """Adds the line unless it is there, starts its machines, and returns its key. Its sources are not stored."""

    logs = (log for log in store.line_logs() if log.is_in_the_plant)
    if (line := next((log.key for log in logs if log.timeline.situation.line.note == _NOTE), None)) is None:
        now = store.wall().astimezone().replace(tzinfo=None, microsecond=0) - timedelta(seconds=1)
        line = store.create(parse_case(_case(now)), "real", _PERSON)
    elif not (snapshot := store.live(store.log(line))).situation.remaining or snapshot.now > snapshot.situation.due_at:
        store.record(line, [NextOrder(type="next_order", at=NOW, order=_order(snapshot.now))], _PERSON)
    simulation = hub.simulation = Simulation(store, line)
    simulation.start()
    for machine in simulation.behaviours:
        source = Source(kind="mtconnect", url=simulation.agent.url, device=machine, ask_after_min=_ASK_AFTER_MIN)
        hub.set_source(SourceKey(line, machine), source, _PERSON, stored=False)
    return line


def _order(now: datetime) -> Order:
    return Order(name="Bushes", quantity=60_000, start=now, due=now.date() + timedelta(6))


def _machine(name: str, label: str, fastest_s: float, **more: float) -> dict[str, object]:
    """Tool life falls with the third power of the speed."""
    rates = {"tool_price": 60, "labour_per_h": 30, "overtime_per_h": 45, "fixed_per_h": 20, "energy_per_kwh": 0.25}
    states = [
        {
            "id": str(step + 1),
            "cycle_s": round(fastest_s * slower, 1),
            "tool_life": round(900 * slower**3),
            "power_kw": round(3 + 9 / slower**2, 1),
            "note": f"{round(260 / slower)} m/min",
        }
        for step in range(10)
        for slower in [1 + 0.09 * step]
    ]
    return {"id": name, "name": label, **rates, "reset_cost": 15, **more, "states": states}


def _case(now: datetime) -> dict[str, object]:
    line = {
        "name": NAME,
        "note": _NOTE,
        "sync_margin_s": 1.5,
        "machines": [_machine(name, *kind) for name, kind in _MACHINES.items()],
        "spares": [_machine("s1", "Turn-mill centre", 5.6)],
        "covers": [{"machine": name, "by": "s1", "mode": "spare"} for name in _MACHINES],
    }
    case = {
        "format": 1,
        "line": line,
        "order": _order(now),
        "calendar": {"shifts": [{"name": n, "days": WEEKDAYS, "start": a, "end": b} for n, a, b in _SHIFTS]},
        "requirements": {
            "minimise": "expected_cost",
            "cycle_s": [4, 8],
            "tool_cost": [0.03, 0.2],
            "energy_cost": [0.005, 0.012],
        },
    }
    best = solve(parse_case(case)).recommended
    assert best is not None
    return case | {"events": [{"type": "plan", "at": now, "states": dict(best.states)}]}
