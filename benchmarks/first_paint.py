"""From opening Dispatch to its last chart, in a browser that nothing is attached to.

With a driver attached, Chromium gathers stack traces while Plotly loads, which slows it markedly. So here the page
times itself.
"""

import os
import re
import subprocess
import tempfile
import threading

from tests.harness import QUIET

_PATIENCE = 60  # seconds


def first_paint(browser: str, url: str) -> list[float]:
    """Seconds in a new browser: with an empty cache, and on the next visit."""
    options = [*QUIET, "--headless", "--no-first-run", "--window-size=1920,1220", "--enable-logging=stderr"]
    options += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    once_started = f'data:text/html,<meta http-equiv="refresh" content="4; url={url}">'
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [browser, *options, "--remote-debugging-port=0", f"--user-data-dir={profile}", once_started]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
            give_up = threading.Timer(_PATIENCE, process.terminate)
            give_up.start()
            try:
                reports = (re.search(r"first paint took ([\d.]+) s", line) for line in process.stderr or ())
                took = (float(report[1]) for report in reports if report)
                return [next(took), next(took)]
            finally:
                give_up.cancel()
                process.terminate()
