"""A real server and a real browser, for the benchmarks and the browser tests."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from playwright.sync_api import Browser, Playwright

from dashboard.roles import AT_THE_MACHINE
from dashboard.service import LineStore
from dashboard.storage import Database, Logs, database_url
from solver import Case
from solver.domain import Event, parse_posted
from tests.dashboard.visitor import Visitor

APP = Path(__file__).resolve().parent.parent / "app.py"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Server:
    """`taktboard serve` in a process of its own, on a free loopback port."""

    def __init__(self, data_dir: Path, *options: str, app: Path = APP) -> None:
        self.data_dir, self._options, self._app, self.port = data_dir, options, app, 0
        self._log = tempfile.TemporaryFile("w+")  # noqa: SIM115  # closed in stop()
        self.start()

    def start(self) -> None:
        """After a kill, on the same port and data."""
        command = [
            sys.executable,
            str(self._app),
            "serve",
            "--no-browser",
            "--port",
            str(self.port),
            "--data-dir",
            str(self.data_dir),
        ]
        self.process = subprocess.Popen([*command, *self._options], stdout=subprocess.PIPE, stderr=self._log, text=True)
        assert self.process.stdout is not None
        with self.process.stdout as printed:
            if not (found := re.search(r"http://\S+:(\d+)", printed.readline())):
                raise RuntimeError(f"The server did not start: {self.errors()}")
        self.url, self.port = found[0], int(found[1])

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def stop(self) -> None:
        self.kill()
        self._log.close()

    close = stop

    def log(self) -> str:
        self._log.seek(0)
        return self._log.read()

    def errors(self) -> str:
        """The log without the lines that only inform."""
        return re.sub(r"(?m)^\S+ \S+ INFO .*\n", "", self.log())

    def call(self, path: str, body: Any = None, headers: dict[str, str] | None = None) -> Any:
        return call(self.url + path, body, headers)

    def page(self, path: str) -> bytes:
        with _DIRECT.open(self.url + path, timeout=120) as reply:
            return bytes(reply.read())

    def visitor(self, path: str) -> Any:
        """A screen without a browser."""

        def send(path: str, json: Any = None) -> Any:
            return SimpleNamespace(status_code=200, json=self.call(path, json))

        return Visitor(SimpleNamespace(get=send, post=send), path)


def call(url: str, body: Any = None, headers: dict[str, str] | None = None) -> Any:
    """JSON in and out; a GET without a body."""
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json", **(headers or {})})
    with _DIRECT.open(request, timeout=120) as reply:
        return json.load(reply)


def add_line(data_dir: Path, case: Case) -> str:
    """To the installation in this folder, with a clock of its own. Returns its key."""
    with closing(Database(database_url(data_dir, None))) as database:
        return LineStore(Logs(database)).create(case, "own", AT_THE_MACHINE)


def chromium_path() -> str | None:
    """None means Playwright's own copy."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=chromium_path(), args=[*QUIET, "--enable-unsafe-swiftshader"])


def posted(*events: Mapping[str, object]) -> list[Event]:
    """From their plain data, as the API takes it."""
    return list(map(parse_posted, events))
