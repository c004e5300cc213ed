"""Signing in, for a shared touch screen: tap a name, then a PIN."""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from flask import Blueprint, Flask, redirect, render_template, request, session
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from dashboard.roles import Person
from dashboard.storage import COOKIE_LIFETIME, Accounts
from dashboard.web.access import Access, is_loopback

SHIFT_SECONDS = 12 * 3600  # how long someone who can change things stays signed in; a viewer stays for good
_log = logging.getLogger(__name__)


@dataclass
class _User(UserMixin):  # type: ignore[misc]
    id: str
    person: Person


class Throttle:
    """After a few wrong guesses, each further one must wait twice as long, up to a quarter of an hour.

    One guess is forgotten every ten minutes, or the slips at a shared screen would add up for ever.
    """

    def __init__(self, free: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._free, self._clock = free, clock
        self._guesses: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def attempt(self, who: str) -> int:
        """Counts a guess before it is checked, so that parallel ones count too. Returns the seconds still to wait."""
        with self._lock:
            now = self._clock()
            self._guesses = {key: entry for key, entry in self._guesses.items() if now - entry[1] < 3600}
            count, last = self._guesses.get(who, (0, now))
            beyond = round(count) - self._free
            wait = math.ceil(last + min(900, 2 ** min(beyond + 1, 10)) - now) if beyond >= 0 else 0
            if wait <= 0:
                self._guesses[who] = (max(0, count - (now - last) / 600) + 1, now)
            return max(0, wait)

    def forgive(self, who: str, guesses: int) -> None:
        with self._lock:
            count, last = self._guesses.get(who, (0, 0))
            self._guesses[who] = (max(0, count - guesses), last)


def _sender() -> str:
    """A proxy on this machine is believed about whom it relays. Otherwise one guesser would slow all who use it."""
    peer = request.remote_addr or ""
    return request.access_route[-1] if is_loopback(peer) and request.access_route else peer


def _cookie() -> str:
    """Tells this sign-in from the person's others: the time at which it began."""
    return str(session.get("cookie", session.get("since")))


def add_sign_in(server: Flask, access: Access, accounts: Accounts) -> None:
    server.secret_key = accounts.cookie_secret()
    server.config.update(
        SESSION_COOKIE_NAME="taktboard",
        SESSION_COOKIE_HTTPONLY=True,
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=access.https_only,
        PERMANENT_SESSION_LIFETIME=COOKIE_LIFETIME,
        # Otherwise a reply still on its way could put back the cookie of someone who has just signed out.
        SESSION_REFRESH_EACH_REQUEST=False,
    )
    logins = LoginManager(server, add_context_processor=False)  # a refusal must be shown without the database
    logins.session_protection = None  # it ties a session to an IP address, which a tablet on Wi-Fi does not keep
    by_name, by_address = Throttle(free=5), Throttle(free=20)
    lock_outs = Throttle(free=3)  # so that a guesser cannot flood the log
    routes = Blueprint("sign_in", __name__)

    @logins.user_loader
    def load(session_key: str) -> _User | None:
        person, age = accounts.signed_in(session_key, _cookie()), time.time() - session.get("since", 0)
        if person is None or (person.role != "viewer" and age > SHIFT_SECONDS):
            return None
        if person.role == "viewer" and age > 86_400:
            session["cookie"], session["since"] = _cookie(), time.time()  # renews a wall display's cookie
        return _User(session_key, person)

    def form(problem: str = "", status: int = 200) -> ResponseReturnValue:
        names = [person.name for person in accounts.people() if person.role != "supervisor"]
        return render_template("sign_in.html", names=names, problem=problem, name=request.form.get("name", "")), status

    @routes.route("/sign-in", methods=["GET", "POST"])
    def sign_in() -> ResponseReturnValue:
        if not access.sign_in:
            return redirect("/")
        if request.method == "GET":
            return form()
        request.max_content_length = 10_000
        name, address = request.form.get("name", "").strip()[:100], _sender()
        if wait := by_address.attempt(address) or by_name.attempt(name):
            if not lock_outs.attempt(address):
                known = any(person.name == name for person in accounts.people())  # else it may be a mistyped password
                who = repr(name) if known else "an unknown name"
                _log.warning("Sign-in as %s from %r is locked for %d s after too many wrong tries.", who, address, wait)
            return form(f"Too many wrong tries. Wait {wait} s, then try again.", 429)
        key = accounts.session_key(name, request.form.get("password", ""))
        if key is None or (person := accounts.signed_in(key)) is None:
            return form("The name or the password is wrong. Try again, or ask a supervisor for a new password.", 401)
        by_name.forgive(name, 1000)
        by_address.forgive(address, 1)
        session.clear()
        login_user(_User(key, person))
        session["since"], session.permanent = time.time(), person.role == "viewer"
        target = request.args.get("next", "/")
        local = target.startswith("/") and target[1:2] not in ("/", "\\") and target.isprintable()
        return redirect(target if local else "/")

    @routes.post("/sign-out")
    def sign_out() -> ResponseReturnValue:
        if current_user.is_authenticated:
            accounts.sign_out(current_user.id, _cookie())
        logout_user()
        session.clear()
        return redirect("/sign-in")

    server.register_blueprint(routes)
