"""From opening Dispatch to its last chart, in a browser that nothing is attached to.

With a driver attached, Chromium gathers stack traces while Plotly loads, which slows it markedly. So here the page
times itself, and reports to a route that is added to the real server.
"""

import os
import queue
import subprocess
import tempfile
import threading
from contextlib import closing
from pathlib import Path

from flask import Response, request
from playwright.sync_api import sync_playwright
from waitress.server import create_server

from dashboard.storage.database import Database, database_url
from dashboard.web.serving import prepared
from tests.harness import QUIET, chromium_path

_REPORT = """
const timer = setInterval(async () => {
  if (!watch.last || !window.taktboard?.state.drawn || performance.now() - watch.last < 1000) return;
  clearInterval(timer);
  await fetch(`/took?seconds=${watch.last / 1000}`);
  if (!location.search) location.assign("/dispatch/bearing-rings?colour=total");
}, 200);
"""


def measure(stopwatch: str, runs: int) -> list[tuple[float, float]]:
    """Seconds with an empty cache and on the next visit, for each of `runs` new browsers."""
    took: queue.Queue[float] = queue.Queue()
    with sync_playwright() as playwright:
        browser = chromium_path() or playwright.chromium.executable_path
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        app, services = prepared(Database(database_url(Path(folder), None)), sign_in=False, addresses=[])
        app.add_url_rule(
            "/stopwatch.js", "stopwatch", lambda: Response(stopwatch + _REPORT, mimetype="text/javascript")
        )
        app.add_url_rule("/start", "start", lambda: ("The browser is starting.", {"Refresh": "4; url=/"}))

        @app.get("/took")
        def note() -> str:
            took.put(float(request.args["seconds"]))
            return ""

        @app.after_request
        def add_stopwatch(response: Response) -> Response:
            if response.mimetype == "text/html":
                response.set_data(
                    response.get_data().replace(b"<head>", b'<head><script src="/stopwatch.js"></script>')
                )
            return response

        server = create_server(app, host="127.0.0.1", port=0, threads=24)
        threading.Thread(target=server.run, daemon=True).start()
        options = [*QUIET, "--headless", "--no-first-run", "--window-size=1920,1220", "--remote-debugging-port=0"]
        options += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        address, times = f"http://127.0.0.1:{getattr(server, 'effective_port', 0)}/start", []
        with closing(services):
            for run in range(runs):
                command = [browser, *options, f"--user-data-dir={folder}/profile-{run}", address]
                with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
                    try:
                        times.append((took.get(timeout=60), took.get(timeout=60)))
                    finally:
                        process.terminate()
    return times
