"""Makes a page that is left open across an upgrade, or a change of language, load itself anew.

A page names the code that served it in every callback and whenever it asks /alive. Callbacks of other code are
refused, so the page falls silent, asks /alive, and is told to reload. assets/screen.js has the page's side.
"""

import hashlib
from importlib.metadata import version
from pathlib import Path

from flask import Flask, redirect, request
from flask.typing import ResponseReturnValue

import dashboard
import solver
from dashboard.errors import Conflict
from dashboard.paths import ASSETS
from solver.language import current, tr

_RUN_IN_THE_BROWSER = ("dash", "dash-ag-grid", "dash-bootstrap-components", "plotly", "Bootstrap-Flask")


def code_identity() -> str:
    """Of the program's files and the libraries that a page loads, wherever and whenever they were installed."""
    digest = hashlib.blake2b(" ".join(map(version, _RUN_IN_THE_BROWSER)).encode(), digest_size=8)
    for folder in (Path(solver.__file__).parent, Path(dashboard.__file__).parent, ASSETS):
        for file in sorted(folder.rglob("*")):
            if file.suffix in (".py", ".js", ".css", ".html", ".po"):
                digest.update(file.read_bytes())
    return digest.hexdigest()


def page_code(code: str) -> str:
    return f"{code}-{current().code}"


def turn_away_old_pages(server: Flask, code: str) -> None:
    @server.before_request
    def check_code() -> ResponseReturnValue | None:
        if request.path not in ("/alive", "/_dash-update-component"):
            return None
        said = request.get_json(silent=True) if request.method == "POST" else request.args
        named = said.get("code") if isinstance(said, dict) else None
        if named == page_code(code) or not (named or request.referrer):  # without either, it is a program and no page
            return None
        if request.path == "/alive" and not named:
            return redirect("/health")  # a page too old to name its code reloads on any redirect
        raise Conflict(tr("Taktboard has been upgraded since this page was opened. Reload it."))
