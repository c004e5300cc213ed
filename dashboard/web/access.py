"""Which requests are let in, and who sent them."""

import ipaddress
import re
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import Flask, Response, g, request
from flask_login import current_user

from dashboard.errors import Forbidden, NotSignedIn
from dashboard.roles import AT_THE_MACHINE, Person
from dashboard.storage import Accounts
from solver.language import tr

_OPEN_PATHS, _OPEN_FOLDERS = ("/sign-in", "/health", "/api/v1/openapi.json"), ("/assets/", "/vendor/")
_RELAYED = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass(frozen=True)
class Access:
    """`addresses` are the URLs under which people reach the server, beyond its own name and IP addresses."""

    sign_in: bool = False
    addresses: tuple[str, ...] = ()

    @property
    def https_only(self) -> bool:
        return bool(self.addresses) and all(address.startswith("https://") for address in self.addresses)

    @property
    def names(self) -> set[str]:
        own = socket.gethostname().lower()
        return {own, own.partition(".")[0], *(urlsplit(address).hostname or "" for address in self.addresses)}

    def knows(self, host: str) -> bool:
        """Refusing other names stops a foreign site from pointing its own name at this server."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return is_loopback(name) or (self.sign_in and (name in self.names or bool(ipaddress.ip_address(name))))
        except ValueError:
            return False


def guard(server: Flask, access: Access, accounts: Accounts, script_hashes: list[str]) -> None:
    """`script_hashes` is read at each request, since Dash knows its inline scripts only once it is built."""

    @server.before_request
    def admit() -> None:
        if not access.knows(request.headers.get("Host", "")):
            raise Forbidden(tr("This server does not answer under that name. Start it with --url ADDRESS to add one."))
        if not access.sign_in and any(name in request.headers for name in _RELAYED):
            raise Forbidden(tr("Behind a proxy, sign-in is needed. Start the server with --url ADDRESS."))
        if _is_from_another_site(access):
            raise Forbidden(tr("Requests from another site's page are refused."))
        g.sender = _sender()
        if not _is_open_to_all():
            g.person = _identify(access, accounts)

    @server.after_request
    def restrict(response: Response) -> Response:
        # Plotly compiles its 3D shaders with eval, and it and the grid set styles inline.
        scripts = " ".join(["'self' 'unsafe-eval'", *script_hashes])
        response.headers["Content-Security-Policy"] = (
            f"default-src 'self'; script-src {scripts}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
            "font-src 'self' data:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
        )
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers.setdefault("Cache-Control", "no-store")
        return response


def local_or_home(target: str) -> str:
    """An address to send someone on to, which must not lead to another site."""
    return target if target.startswith("/") and target[1:2] not in ("/", "\\") and target.isprintable() else "/"


def page_before() -> str:
    """The page whose form sent this request."""
    return local_or_home(re.sub(r"^https?://[^/]*", "", request.referrer or ""))


def _sender() -> str:
    """A proxy on this machine is believed about whom it relays. Otherwise one guesser would slow all who use it."""
    peer = request.remote_addr or ""
    return request.access_route[-1] if is_loopback(peer) and request.access_route else peer


def _is_open_to_all() -> bool:
    """Dash answers any address that nothing else does with a page, so the route that matched counts, not the path."""
    route = request.url_rule.rule if request.url_rule else ""
    return route in _OPEN_PATHS or route.startswith(_OPEN_FOLDERS)


def _is_from_another_site(access: Access) -> bool:
    """A link that opens a page is fine, wherever it was clicked."""
    headers = request.headers
    if (origin := headers.get("Origin")) is not None:
        listed = {"://".join(urlsplit(address)[:2]) for address in access.addresses}
        return origin not in listed and origin.partition("://")[2] != headers.get("Host")
    opens_a_page = request.method == "GET" and headers.get("Sec-Fetch-Dest") == "document"
    return headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and not opens_a_page


def _identify(access: Access, accounts: Accounts) -> Person:
    if request.path.startswith("/api/"):
        if "Authorization" in request.headers or access.sign_in:
            scheme, _, token = request.headers.get("Authorization", "").partition(" ")
            if scheme.lower() != "bearer" or (holder := accounts.bearer_of(token.strip())) is None:
                raise NotSignedIn(
                    "Send a valid token as 'Authorization: Bearer TOKEN'. Make one with: taktboard token add NAME"
                )
            return holder
    elif access.sign_in:
        if not current_user.is_authenticated:
            raise NotSignedIn(tr("Sign in first."))
        signed_in: Person = current_user.person
        return signed_in
    return AT_THE_MACHINE
