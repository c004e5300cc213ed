"""Puts the server together."""

import logging
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlencode

from flask import Blueprint, Flask, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, NotFound

from dashboard.errors import NotSignedIn, Trouble
from dashboard.installation import Services
from dashboard.pages.shift.handover import handover
from dashboard.web.access import Access, guard
from dashboard.web.api import api_routes
from dashboard.web.application import UNEXPECTED, build_dash
from dashboard.web.bodies import limit_bodies
from dashboard.web.downloads import downloads
from dashboard.web.language import add_language
from dashboard.web.sign_in import add_sign_in
from solver import CaseError
from solver.language import tr

_FOR_PROGRAMS = ("/api/", "/_dash", "/health")


def build_server(services: Services, access: Access) -> Flask:
    server = Flask(__name__, static_folder=None)
    server.extensions["taktboard"] = services
    script_hashes: list[str] = []
    guard(server, access, services.accounts, script_hashes)
    limit_bodies(server)
    add_sign_in(server, access, services)
    add_language(server, services)
    for routes in (downloads, handover, api_routes(services), _bootstrap_files()):
        server.register_blueprint(routes)

    @server.get("/alive")
    def alive() -> str:
        """Asked by a screen that has heard nothing for a while. Unlike /health, it notices a lapsed sign-in."""
        services.store.logs.heads()
        return ""

    @server.route("/api/<path:_rest>")
    def unknown(_rest: str) -> ResponseReturnValue:
        raise NotFound("There is no such route. /api/v1/openapi.json lists them.")  # else Dash would serve a page

    app = build_dash(server)

    @server.before_request
    def allow_inline_scripts() -> None:
        script_hashes[:] = script_hashes or app.csp_hashes()  # Dash Pages adds its own at the first request

    server.register_error_handler(Exception, _refusal)
    return server


def _bootstrap_files() -> Blueprint:
    package = find_spec("flask_bootstrap")
    assert package is not None and package.origin is not None
    return Blueprint(
        "vendor",
        __name__,
        static_folder=Path(package.origin).parent / "static" / "bootstrap5",
        static_url_path="/vendor",
    )


def _refusal(error: Exception) -> ResponseReturnValue:
    if isinstance(error, Trouble | CaseError):
        status, text = getattr(error, "status", 400), str(error)
    elif isinstance(error, HTTPException):
        status, text = error.code or 500, error.description or error.name
        if text == type(error).description and not request.path.startswith(_FOR_PROGRAMS):  # Werkzeug's own English
            text = tr("The server cannot answer this request (error {status}).", status=status)
    else:
        logging.getLogger(__name__).error("%s %r failed", request.method, request.path, exc_info=error)
        status, text = 500, tr(UNEXPECTED)
    if request.path.startswith(_FOR_PROGRAMS):
        return jsonify(error=text), status, {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if isinstance(error, NotSignedIn):
        return redirect("/sign-in?" + urlencode({"next": request.full_path.rstrip("?")}))
    return render_template("refusal.html", text=text), status
