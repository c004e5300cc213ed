"""Fifty sources that change ten times a second, on five lines: memory, log entries, parts, and the time of a tap.

A second server has the same lines and no sources. The two are tapped in turn, so that both meet the same noise.
"""

import asyncio
import json
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from datetime import datetime, timedelta
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import psutil
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from dashboard.roles import AT_THE_MACHINE
from dashboard.service import LineStore
from dashboard.signals.demo.agent import SimulatedAgent
from dashboard.storage import Database, Logs, database_url
from solver import parse_case
from solver.domain import WEEKDAYS
from tests.dashboard.signals.servers import MOSQUITTO, MqttMachine, OpcuaMachine
from tests.dashboard.visitor import Visitor
from tests.harness import Server

LINES, MACHINES, SECONDS, RATE = 5, 10, 120, 10
CYCLE_S = 2
_KINDS = ("mtconnect", "mqtt", "mtconnect", "mqtt", "opcua")

Report = Callable[[int, float], None]  # takes a machine's counter and its power


class _Client:
    """What a `Visitor` needs of Flask's test client, over HTTP."""

    def __init__(self, server: Server) -> None:
        self._port = server.port

    def get(self, path: str) -> Any:
        return self.send("GET", path, None)

    def post(self, path: str, json: Any) -> Any:
        return self.send("POST", path, json)

    def send(self, method: str, path: str, body: Any) -> Any:
        with closing(HTTPConnection("127.0.0.1", self._port)) as connection:
            began = time.perf_counter()
            connection.request(method, path, body and json.dumps(body), {"Content-Type": "application/json"})
            text = (reply := connection.getresponse()).read().decode()
            self.took_s = time.perf_counter() - began
        return SimpleNamespace(status_code=reply.status, text=text, json=json.loads(text or "{}"))


def _add_lines(folder: Path) -> list[str]:
    rates = {"tool_price": 50, "labour_per_h": 36, "overtime_per_h": 50, "fixed_per_h": 18, "energy_per_kwh": 0.3}
    states = [
        {"id": str(n), "cycle_s": CYCLE_S + n / 10, "tool_life": 500 + 60 * n, "power_kw": 9 - n / 2} for n in range(12)
    ]
    machines = [{"id": f"m{n}", **rates, "states": states} for n in range(MACHINES)]
    now = datetime.now().replace(microsecond=0) - timedelta(seconds=1)
    case = {
        "format": 1,
        "line": {"name": "Line", "sync_margin_s": 1, "machines": machines},
        "order": {"quantity": 100_000, "start": now, "due": now.date() + timedelta(9)},
        "calendar": {"shifts": [{"days": WEEKDAYS, "start": "00:00", "end": "00:00"}]},
        "events": [{"type": "plan", "at": now, "states": {f"m{n}": "0" for n in range(MACHINES)}}],
    }
    with closing(Database(database_url(folder, None))) as database:
        return [LineStore(Logs(database)).create(parse_case(case), "real", AT_THE_MACHINE) for _ in range(LINES)]


class _Machines:
    """Each MTConnect machine has an agent of its own. The others share a broker and an OPC UA server."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self._stack = stack
        self._broker = stack.enter_context(closing(MqttMachine(folder)))
        self._plc = stack.enter_context(closing(OpcuaMachine(folder)))
        self._broker.start()
        self._plc.start()
        self._publisher = Client(CallbackAPIVersion.VERSION2)
        self._publisher.connect("127.0.0.1", self._broker.port)
        self._publisher.loop_start()
        stack.callback(self._publisher.disconnect)

    def mtconnect(self, name: str) -> tuple[dict[str, Any], Report]:
        agent = SimulatedAgent([name])
        agent.start()
        self._stack.callback(agent.stop)
        agent.observe(name, avail="AVAILABLE", execution="ACTIVE")
        return {"kind": "mtconnect", "url": agent.url}, lambda parts, kw: agent.observe(name, parts=parts, watts=kw)

    def mqtt(self, name: str) -> tuple[dict[str, Any], Report]:
        def report(parts: int, kw: float) -> None:
            self._publisher.publish(name, json.dumps({"count": parts, "state": "running", "power": kw}))

        signals = ("count", "state", "power")
        return self._broker.source | dict.fromkeys(signals, name) | {f"{s}_field": s for s in signals}, report

    def opcua(self, name: str) -> tuple[dict[str, Any], Report]:
        nodes = {signal: f"ns=2;s={name}.{signal}" for signal in ("count", "power")}
        count, power = (
            self._plc.add_variable(node, value) for node, value in zip(nodes.values(), (0, 0.0), strict=True)
        )

        async def write(parts: int, kw: float) -> None:
            await power.write_value(kw)
            if await count.read_value() != parts:
                await count.write_value(parts)

        def report(parts: int, kw: float) -> None:
            asyncio.run_coroutine_threadsafe(write(parts, kw), self._plc.loop)

        self._plc.report(0)
        return self._plc.source | nodes, report


def _tap(screen: Visitor, percent: int) -> float:
    """From confirming a slowdown to the redrawn page."""
    screen.settle().tap("Slower", machine="m1").tap(f"{percent} %")
    return float(screen.client.took_s)


def report() -> str:
    if not MOSQUITTO:
        return "This needs mosquitto, which is not installed."
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        folder, servers = Path(name), []
        for kind in ("with", "without"):
            lines = _add_lines(folder / kind)
            servers.append(Server(folder / kind))
            stack.callback(servers[-1].stop)
        api, machines, reports, paths = _Client(servers[0]), _Machines(folder, stack), [], []
        for row, line in enumerate(lines):
            for place in range(MACHINES):
                source, reporter = getattr(machines, _KINDS[(row + place) % len(_KINDS)])(f"{line}-m{place}")
                paths.append(f"/api/v1/lines/{line}/sources/m{place}")
                api.send("PUT", paths[-1], source)
                reports.append(reporter)
        for _ in range(4):  # until every source has read its counter's starting point
            for reporter in reports:
                reporter(0, 0.0)
            time.sleep(1)
        screens = [Visitor(_Client(server), f"/dispatch/{lines[0]}") for server in servers]
        for screen in screens:
            _tap(screen, 10)
        entries = [servers[0].call(f"/api/v1/lines/{line}")["entry"] for line in lines[1:]]
        processes, memory = [psutil.Process(server.process.pid) for server in servers], list[list[float]]()

        def feed() -> None:
            began = time.monotonic()
            for step in range(1, SECONDS * RATE + 1):
                time.sleep(max(0, began + step / RATE - time.monotonic()))
                for reporter in reports:
                    reporter(step // (CYCLE_S * RATE), 5 + step % 97 / 100)
                if step % (SECONDS * RATE // 4) == 0:
                    memory.append([process.memory_info().rss / 2**20 for process in processes])

        feeder, taps = threading.Thread(target=feed), list[list[float]]()
        cpu_s = [sum(process.cpu_times()[:2]) for process in processes]
        feeder.start()
        while feeder.is_alive():
            taps.append([_tap(screen, (5, 10)[len(taps) % 2]) for screen in screens])
            time.sleep(1)
        cpu_s = [sum(process.cpu_times()[:2]) - before for process, before in zip(processes, cpu_s, strict=True)]
        added = [servers[0].call(f"/api/v1/lines/{x}")["entry"] - n for x, n in zip(lines[1:], entries, strict=True)]
        time.sleep(3)
        parts = sum(api.get(path).json["parts"] for path in paths)
        faults = sum(" is silent" in line or "Traceback" in line for line in servers[0].errors().splitlines())
    megabytes = [", ".join(f"{size:.0f}" for size in sizes) for sizes in zip(*memory, strict=True)]
    loaded, alone = (statistics.median(times) for times in zip(*taps, strict=True))
    return (
        f"{len(paths)} sources (20 MTConnect, 20 MQTT, 10 OPC UA) changed {RATE} times a second for {SECONDS} s. "
        f"Parts seen: {parts:,} of {len(paths) * (SECONDS // CYCLE_S):,}. Lost connections and errors: {faults}. "
        f"Log entries: at most {max(added) * 60 / SECONDS:.1f} a minute for each line. "
        f"Memory after each quarter: {megabytes[0]} MB, and {megabytes[1]} MB without sources. "
        f"The sources take {(cpu_s[0] - cpu_s[1]) / SECONDS:.0%} of a core. A tap on a line with ten of them takes "
        f"{loaded * 1000:.0f} ms, and {alone * 1000:.0f} ms without any: {loaded / alone:.2f} times as long "
        f"(medians of {len(taps)})."
    )


if __name__ == "__main__":
    print(report())
