"""Signing in, for a shared touch screen: tap a name, then a PIN."""

import time
from dataclasses import dataclass
from urllib.parse import urlencode

from flask import Blueprint, Flask, g, redirect, render_template, request, session
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from dashboard.errors import NotSignedIn, TooMany
from dashboard.installation import Services
from dashboard.roles import Person
from dashboard.storage import COOKIE_LIFETIME
from dashboard.web.access import Access, local_or_home, page_before

SHIFT_SECONDS = 12 * 3600  # how long someone who can change things stays signed in; a viewer stays for good


@dataclass
class _User(UserMixin):  # type: ignore[misc]
    id: str
    person: Person


def _cookie() -> str:
    """Tells this sign-in from the person's others: the time at which it began."""
    return str(session.get("cookie", session.get("since")))


def add_sign_in(server: Flask, access: Access, services: Services) -> None:
    accounts = services.accounts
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
        try:
            key, person = services.passwords.check(
                request.form.get("name", ""), request.form.get("password", ""), g.sender
            )
        except (NotSignedIn, TooMany) as refusal:
            return form(str(refusal), refusal.status)
        session.clear()
        login_user(_User(key, person))
        session["since"], session.permanent = time.time(), person.role == "viewer"
        return redirect(local_or_home(request.args.get("next", "/")))

    @routes.post("/sign-out")
    def sign_out() -> ResponseReturnValue:
        if current_user.is_authenticated:
            accounts.sign_out(current_user.id, _cookie())
        logout_user()
        session.clear()
        return redirect("/sign-in?" + urlencode({"next": page_before()}))

    server.register_blueprint(routes)
