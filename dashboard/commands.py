"""The commands that run and look after an installation. Dash and SQLAlchemy load only when one is used."""

import logging
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from dashboard.errors import Trouble
from dashboard.languages import Code
from dashboard.roles import Role
from dashboard.server_log import start_log

if TYPE_CHECKING:
    from flask import Flask
    from sqlalchemy import URL

    from dashboard.storage import Accounts, Database, Nightly, Use

_BACKUPS_KEPT = 7
_BY = "the command line"

DataDir = Annotated[
    Path | None, typer.Option(help="The folder of the SQLite database. By default, the user's data folder.")
]
DatabaseUrl = Annotated[
    str | None, typer.Option(metavar="URL", help="Use this database instead, such as postgresql://USER@HOST/NAME.")
]
RoleOption = Annotated[Role, typer.Option()]

accounts = typer.Typer(help="Who may sign in.", no_args_is_help=True)
tokens = typer.Typer(help="Tokens for the HTTP API.", no_args_is_help=True)


def serve(
    host: Annotated[str, typer.Option(help="Any address but loopback needs accounts.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8050,
    data_dir: DataDir = None,
    database: DatabaseUrl = None,
    url: Annotated[
        list[str] | None, typer.Option(help="An address that people use, such as a proxy's. Turns sign-in on.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the dashboard.")] = False,
    engine: Annotated[
        Literal["auto", "cpsat"], typer.Option(help="cpsat has CP-SAT compute every set alone, more slowly.")
    ] = "auto",
    demo: Annotated[bool, typer.Option("--demo", help="Add a line that is fed by simulated machines.")] = False,
    keep_backups: Annotated[
        int | None, typer.Option(min=0, help="Nightly backups to keep. By default 7 of SQLite, and none of PostgreSQL.")
    ] = None,
    backup_dir: Annotated[Path | None, typer.Option(help="By default, `backups` in the data folder.")] = None,
    language: Annotated[Code | None, typer.Option(help="Of the screens and alerts, from now on.")] = None,
) -> None:
    """Serve the dashboard."""
    from dashboard.web.serving import Options, run

    with closing(_open(data_dir, database, "serve")) as opened:
        options = Options(
            tuple(url or ()), engine, _nightly(opened, data_dir, keep_backups, backup_dir), demo, language
        )
        run(opened, host, port, options, open_browser=not no_browser)


def wsgi_app(data_dir: Path | None = None, database: str | None = None, url: str | None = None) -> "Flask":
    from dashboard.web.serving import Options, prepared

    opened = _open(data_dir, database, "serve")
    try:
        app, services = prepared(opened, Options((url,) if url else ()), sign_in=True)
        services.start(_nightly(opened, data_dir))
    except BaseException:
        opened.close()  # or its lock would refuse the next try
        raise
    return app


def backup(file: Path, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Write everything to a new file. The server may keep running, and the database is only read."""
    from dashboard.storage import back_up, privacy_warning

    with closing(_open(data_dir, database, "read")) as opened:
        back_up(opened, file)
    print(f"Backed up to {file}")
    if warning := privacy_warning(opened.revision):
        print(warning.strip())


def restore(file: Path, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Replace everything with a backup. What was there is kept in a file."""
    from dashboard.storage import backup as backups
    from dashboard.storage import place_of

    address = _address(data_dir, database)
    kept, revived_tokens, revived_accounts, lost = backups.restore(file, address, data_dir)
    said = [f"Restored {file} to {place_of(address)}"]
    if kept:
        said.append(f"What was there before is kept in {kept}")
    if revived_tokens:
        said.append(
            f"These tokens work again, even if they were revoked after the backup: {', '.join(revived_tokens)}. "
            "Revoke one with: taktboard token remove NAME"
        )
    if revived_accounts:
        said.append(
            f"These accounts have the role and password that they had at the backup: {', '.join(revived_accounts)}. "
            "Check them on the Accounts page."
        )
    if lost:
        said.append(
            f"This installation's key does not open {'; '.join(lost)}. Copy secret.key from the old data folder "
            "to this one, or enter them again in Set-up."
        )
    for line in said:
        logging.getLogger(__name__).info("%s", line)
        print(line)


@accounts.command("add")
def add_account(
    name: str, role: RoleOption = "supervisor", data_dir: DataDir = None, database: DatabaseUrl = None
) -> None:
    """Add a person. Asks for the password, or reads it from standard input."""
    with _accounts(data_dir, database) as known:
        known.add(name, role, _password(), _BY)
    print(f"Added {name} as {role}.")


@accounts.command("password")
def set_password(name: str, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Give a person a new password."""
    with _accounts(data_dir, database) as known:
        known.change(name, None, _password() or " ", _BY)
    print(f"{name} has a new password.")


@tokens.command("add")
def add_token(name: str, role: RoleOption = "operator", data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Print a new token. It cannot be shown again."""
    with _accounts(data_dir, database) as known:
        print(known.add_token(name, role, _BY))


@tokens.command("remove")
def remove_token(name: str, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Revoke a token."""
    with _accounts(data_dir, database) as known:
        known.remove_token(name, _BY)
    print(f"Revoked {name}.")


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


def _address(data_dir: Path | None, url: str | None, *, serving: bool = False) -> "URL":
    """Of the database. Also starts the log, which lies beside it."""
    from dashboard.storage import database_url

    address = database_url(data_dir, url)
    start_log(Path(str(address.database)).parent if address.drivername == "sqlite" else data_dir, serving=serving)
    return address


def _open(data_dir: Path | None, url: str | None, use: "Use") -> "Database":
    from dashboard.storage import Database

    address = _address(data_dir, url, serving=use == "serve")
    file = Path(str(address.database))
    if use == "read" and address.drivername == "sqlite" and not (file.exists() and file.stat().st_size):
        raise Trouble(f"There is no database at {file}. Name its folder with --data-dir.")
    return Database(address, use, patient=use != "serve", data_dir=data_dir)


def _nightly(
    database: "Database", data_dir: Path | None, keep: int | None = None, folder: Path | None = None
) -> "Nightly | None":
    from dashboard.storage import Nightly, data_folder

    if keep is None:
        keep = _BACKUPS_KEPT if database.file or folder else 0
    if not keep:
        return None
    return Nightly(folder or (database.file.parent if database.file else data_folder(data_dir)) / "backups", keep)


@contextmanager
def _accounts(data_dir: Path | None, url: str | None) -> Iterator["Accounts"]:
    from dashboard.storage import Accounts

    with closing(_open(data_dir, url, "change")) as opened:
        yield Accounts(opened)
