"""Runs the server under waitress."""

import errno
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from urllib.parse import urlsplit

from flask import Flask
from waitress.server import create_server

from dashboard.errors import Trouble
from dashboard.service.examples import add_examples
from dashboard.service.services import Services
from dashboard.storage.database import Database
from dashboard.web.access import Access, is_loopback
from dashboard.web.server import build_server
from dashboard.web.waiting import MOST_WAITING
from solver.errors import quoted
from solver.limits import MAX_FILE_BYTES
from solver.search.space import Engine


def prepared(
    database: Database, *, sign_in: bool, addresses: list[str], engine: Engine = "auto"
) -> tuple[Flask, Services]:
    for address in addresses:
        if (
            urlsplit(address).scheme not in ("http", "https")
            or not urlsplit(address).hostname
            or urlsplit(address).path.strip("/")
        ):
            raise Trouble(
                f"--url: {quoted(address)} is no address of a whole site. Write it like https://taktboard.example."
            )
    services = Services(database, engine)
    if sign_in and not services.accounts.people():
        raise Trouble(
            "Beyond this computer Taktboard needs accounts, and there is none yet. Make the first with:\n"
            "  taktboard account add NAME\n"
            "Give it the same --data-dir or --database as the server, if you use one."
        )
    add_examples(services.plant)
    return build_server(services, Access(sign_in, tuple(addresses))), services


def run(
    database: Database, host: str, port: int, addresses: list[str], *, open_browser: bool, engine: Engine = "auto"
) -> None:
    app, services = prepared(
        database, sign_in=bool(addresses) or not is_loopback(host), addresses=addresses, engine=engine
    )
    listener = _listen(host, port)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is usual when many screens redraw
    sys.setswitchinterval(0.001)  # so that a long search holds up other threads for less
    server = create_server(
        app,
        sockets=[listener],
        threads=2 * MOST_WAITING + 16,
        channel_request_lookahead=1,  # so that a waiting request notices when its asker has gone
        connection_limit=480,  # a browser holds up to six, and select() on Windows takes 512
        max_request_body_size=4 * MAX_FILE_BYTES,  # up to here, an oversized file gets our own message
        clear_untrusted_proxy_headers=False,  # they give a proxy away, and tell guessers apart
        ident="Taktboard",
    )
    shown = "127.0.0.1" if host == "0.0.0.0" else "[::1]" if host == "::" else f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{listener.getsockname()[1]}"
    print(f"Taktboard is at {address}  (Ctrl+C stops it)", flush=True)
    if open_browser and (sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        server.run()
    finally:
        services.close()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise Trouble(
                f"Port {port} is in use, perhaps by another Taktboard. Stop that, or choose another with --port."
            ) from None
        raise Trouble(f"Cannot listen on {quoted(host)}, port {port} ({error}). Check --host and --port.") from None
