"""Accounts and API tokens. Neither a password nor a token is stored: only its hash."""

import hashlib
import logging
import secrets
from datetime import datetime, timedelta
from functools import cache

from sqlalchemy import ColumnElement, Connection, Table, delete, exists, insert, select, update
from werkzeug.security import check_password_hash, generate_password_hash

from dashboard.errors import Conflict, Missing
from dashboard.roles import ROLES, Person, Role, role_name
from dashboard.storage import schema
from dashboard.storage.database import Database, put
from dashboard.storage.schema import accounts, sign_outs, tokens
from solver import wording
from solver.errors import CaseError, quoted, suggestion
from solver.language import plural, tr

SHORTEST_PASSWORD = {"viewer": 6, "operator": 6, "supervisor": 10}  # six allows a PIN on a touch screen
COOKIE_LIFETIME = timedelta(days=400)
_log = logging.getLogger(__name__)


class Accounts:
    """`by` names who makes a change, for the server's log."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def people(self) -> list[Person]:
        return self._list(accounts)

    def token_holders(self) -> list[Person]:
        return self._list(tokens)

    def add(self, name: str, role: str, password: str, by: str = "") -> None:
        self._insert(accounts, name, role, **_credentials(role, password))
        _note(f"Account {name!r} added as {role}", by)

    def change(self, name: str, role: str | None, password: str | None, by: str = "") -> None:
        """A new password signs the person out everywhere."""
        with self._database.writing() as connection:
            old = _role_of(connection, accounts, name)
            role = _valid_role(role or old)
            if not password and SHORTEST_PASSWORD[role] > SHORTEST_PASSWORD[old]:
                raise CaseError(
                    plural(
                        SHORTEST_PASSWORD[role],
                        "A supervisor needs a password of {count} character. Give a new one.",
                        "A supervisor needs a password of {count} characters. Give a new one.",
                    )
                )
            credentials = _credentials(role, password) if password else {}
            connection.execute(update(accounts).where(accounts.c.name == name).values(role=role, **credentials))
            _keep_a_supervisor(connection, old)
        _note(f"Account {name!r} changed: role {role}" + (", new password" if password else ""), by)

    def remove(self, name: str, by: str = "") -> None:
        with self._database.writing() as connection:
            old = _role_of(connection, accounts, name)
            connection.execute(delete(accounts).where(accounts.c.name == name))
            _keep_a_supervisor(connection, old)
        _note(f"Account {name!r} removed", by)

    def session_key(self, name: str, password: str) -> str | None:
        """None unless the password is right. An unknown name takes as long as a wrong password."""
        with self._database.reading() as connection:
            row = (
                connection.execute(select(accounts).where(accounts.c.name == name)).first()
                if name.isprintable()
                else None
            )
        right = check_password_hash(row.password_hash if row else _decoy_hash(), password)
        return str(row.session_key) if row and right else None

    def signed_in(self, session_key: str, cookie: str = "") -> Person | None:
        """`cookie` tells one sign-in of this person from another."""
        ended = exists().where(sign_outs.c.cookie == _token_hash(session_key + cookie))
        return next(iter(self._list(accounts, accounts.c.session_key == session_key, ~ended)), None)

    def sign_out(self, session_key: str, cookie: str) -> None:
        """A copy of this cookie stops working too. The person's other screens stay signed in."""
        with self._database.writing() as connection:
            connection.execute(delete(sign_outs).where(sign_outs.c.at < datetime.now() - COOKIE_LIFETIME))
            put(connection, sign_outs, cookie=_token_hash(session_key + cookie), at=datetime.now())

    def add_token(self, name: str, role: str, by: str = "") -> str:
        """Returns the token. It cannot be shown again."""
        token = "tb_" + secrets.token_urlsafe(32)
        self._insert(tokens, name, role, token_hash=_token_hash(token))
        _note(f"Token {name!r} added as {role}", by)
        return token

    def remove_token(self, name: str, by: str = "") -> None:
        with self._database.writing() as connection:
            _role_of(connection, tokens, name)
            connection.execute(delete(tokens).where(tokens.c.name == name))
        _note(f"Token {name!r} revoked", by)

    def bearer_of(self, token: str) -> Person | None:
        return next(iter(self._list(tokens, tokens.c.token_hash == _token_hash(token))), None)

    def cookie_secret(self) -> str:
        """Kept in the database, so that a restart signs nobody out."""
        query = select(schema.secrets.c.value).where(schema.secrets.c.name == "cookies")
        with self._database.reading() as connection:
            secret = connection.execute(query).scalar()
        if secret is None:
            with self._database.writing() as connection:
                connection.execute(
                    insert(schema.secrets).values(name="cookies", value=(secret := secrets.token_hex(32)))
                )
        return str(secret)

    def _list(self, table: Table, *which: ColumnElement[bool]) -> list[Person]:
        with self._database.reading() as connection:
            rows = connection.execute(select(table.c.name, table.c.role).where(*which).order_by(table.c.name))
            return [Person(name, role) for name, role in rows]

    def _insert(self, table: Table, name: str, role: str, **more: str) -> None:
        if not (name.isprintable() and name == name.strip() and 0 < len(name) <= 60):
            raise CaseError(tr("Name: give 1 to 60 characters on one line, with no space at either end."))
        with self._database.writing() as connection:
            if name.casefold() in {known.casefold() for known in connection.scalars(select(table.c.name))}:
                raise Conflict(tr("The name {name} is taken. Choose another.", name=quoted(name)))
            connection.execute(insert(table).values(name=name, role=_valid_role(role), **more))


def _note(change: str, by: str) -> None:
    _log.info("%s%s.", change, f", by {by}" if by else "")


def _valid_role(role: str) -> Role:
    if role not in ROLES:
        raise CaseError(wording.sentences(tr("Role: {role} is not known.", role=quoted(role)), suggestion(role, ROLES)))
    return role


def _role_of(connection: Connection, table: Table, name: str) -> str:
    roles = {row.name: str(row.role) for row in connection.execute(select(table.c.name, table.c.role))}
    if name not in roles:
        mend = suggestion(name, roles) if roles else tr("None has been added yet.")
        raise Missing(wording.sentences(tr("There is no {name}.", name=quoted(name)), mend))
    return roles[name]


def _keep_a_supervisor(connection: Connection, old_role: str) -> None:
    if old_role == "supervisor" and not connection.execute(select(accounts).where(accounts.c.role == old_role)).first():
        raise Conflict(tr("This is the last supervisor. Add another one first."))


def _credentials(role: str, password: str) -> dict[str, str]:
    valid = _valid_role(role)
    if not (least := SHORTEST_PASSWORD[valid]) <= len(password) <= 200:
        raise CaseError(
            tr("Password: the role {role} needs {least} to 200 characters.", role=role_name(valid), least=least)
        )
    return {"password_hash": generate_password_hash(password), "session_key": secrets.token_hex(24)}


def _token_hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()  # 256 random bits need no slow hash


@cache
def _decoy_hash() -> str:
    return generate_password_hash(secrets.token_hex())
