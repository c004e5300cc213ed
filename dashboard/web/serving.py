"""Runs the server under waitress."""

import errno
import logging
import mimetypes
import os
import signal
import socket
import sys
import webbrowser
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from flask import Flask
from waitress.server import create_server

from dashboard.background import in_background
from dashboard.errors import Trouble
from dashboard.frame import MOST_WAITING
from dashboard.installation import Services
from dashboard.service import add_examples
from dashboard.signals import start_demo
from dashboard.storage import Database, Nightly, Replaced
from dashboard.web.access import Access, is_loopback
from dashboard.web.bodies import SMALL_BYTES
from dashboard.web.server import build_server
from solver.errors import quoted
from solver.limits import MAX_FILE_BYTES
from solver.search import Engine

# Python asks the Windows registry, where another program may have made scripts text, which a browser will not run.
_FILE_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".woff2": "font/woff2"}
_MANY_BATCHES = 50


@dataclass(frozen=True)
class Options:
    addresses: tuple[str, ...] = ()
    engine: Engine = "auto"
    nightly: Nightly | None = None
    demo: bool = False
    language: str | None = None


def prepared(database: Database, options: Options, *, sign_in: bool) -> tuple[Flask, Services]:
    for address in options.addresses:
        if (
            urlsplit(address).scheme not in ("http", "https")
            or not urlsplit(address).hostname
            or urlsplit(address).path.strip("/")
        ):
            raise Trouble(
                f"--url: {quoted(address)} is no address of a whole site. Write it like https://taktboard.example."
            )
    services = Services(database, options.engine)
    if options.language:
        services.choose_language(options.language)
    services.alerts.post.site = options.addresses[0].rstrip("/") if options.addresses else ""
    if sign_in and not services.accounts.people():
        raise Trouble(
            "Beyond this computer Taktboard needs accounts, and there is none yet. Make the first with:\n"
            "  taktboard account add NAME\n"
            "Give it the same --data-dir or --database as the server, if you use one."
        )
    for ending, kind in _FILE_TYPES.items():
        mimetypes.add_type(kind, ending)
    _pack_long_logs(services)
    add_examples(services.store)
    return build_server(services, Access(sign_in, options.addresses)), services


def run(database: Database, host: str, port: int, options: Options, *, open_browser: bool) -> None:
    app, services = prepared(database, options, sign_in=bool(options.addresses) or not is_loopback(host))
    listener = _listen(host, port)
    for name in ("SIGTERM", "SIGBREAK"):  # the second is Windows's, for Ctrl+Break and a console that closes
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit(2 if services.replaced else 0))
    services.start(options.nightly, when_replaced=lambda: signal.raise_signal(signal.SIGTERM))
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is usual when many screens redraw
    sys.setswitchinterval(0.001)  # so that a long search holds up other threads for less
    server = web_server(app, listener)
    shown = "127.0.0.1" if host == "0.0.0.0" else "[::1]" if host == "::" else f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{listener.getsockname()[1]}"
    services.alerts.post.site = services.alerts.post.site or address
    if options.demo:
        address += f"/dispatch/{start_demo(services.store, services.signals)}"
    print(f"Taktboard is at {address}  (Ctrl+C stops it)", flush=True)
    if open_browser and (sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        in_background("the browser's start", lambda: webbrowser.open(address))
    try:
        server.run()
    finally:
        services.close()
    if services.replaced:  # waitress swallows the exit and its status
        raise Replaced


def web_server(app: Flask, listener: socket.socket) -> Any:
    return create_server(
        app,
        sockets=[listener],
        threads=2 * MOST_WAITING + 16,
        channel_request_lookahead=1,  # so that a waiting request notices when its asker has gone
        connection_limit=480,  # a browser holds up to six, and select() on Windows takes 512
        max_request_body_size=4 * MAX_FILE_BYTES,  # up to here, an oversized file gets our own message
        inbuf_overflow=SMALL_BYTES,  # a larger body waits on disk
        clear_untrusted_proxy_headers=False,  # they give a proxy away, and tell guessers apart
        ident="Taktboard",
    )


def _pack_long_logs(services: Services) -> None:
    """Only a database from before there was packing has much of it to do."""
    logs = services.store.logs
    long = [key for key in logs.heads() if logs.batches_due(key) >= _MANY_BATCHES]
    with suppress(Trouble):  # it is in the log, and the lines can be read as they are
        for key in long:
            logging.getLogger(__name__).info("Packing the old counts of line %s, once. This may take minutes.", key)
            logs.pack(key)
        if long:
            services.database.shrink()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise Trouble(
                f"Port {port} is in use, perhaps by another Taktboard. Stop that, or choose another with --port."
            ) from None
        raise Trouble(f"Cannot listen on {quoted(host)}, port {port} ({error}). Check --host and --port.") from None
