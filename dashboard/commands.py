"""The commands that run and look after an installation. Dash and SQLAlchemy load only when one is used."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from dashboard.errors import Trouble
from dashboard.roles import Role

if TYPE_CHECKING:
    from dashboard.storage.accounts import Accounts
    from dashboard.storage.database import Database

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
) -> None:
    """Serve the dashboard."""
    from dashboard.web.serving import run

    run(_open(data_dir, database), host, port, url or [], open_browser=not no_browser, engine=engine)


def wsgi_app(data_dir: Path | None = None, database: str | None = None, url: str | None = None) -> Any:
    from dashboard.web.serving import prepared

    return prepared(_open(data_dir, database), sign_in=True, addresses=[url] if url else [])[0]


def backup(file: Path, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Write everything to a new file. The server may keep running."""
    from dashboard.storage.backup import back_up

    with closing(_open(data_dir, database, must_exist=True)) as opened:
        back_up(opened, file)
    print(f"Backed up to {file}")


def restore(file: Path, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Replace everything with a backup. What was there is kept in a file."""
    from dashboard.storage import backup as backups
    from dashboard.storage.database import database_url

    kept = backups.restore(file, database_url(data_dir, database))
    print(f"Restored {file}." + (f" What was there before is kept in {kept}" if kept else ""))


@accounts.command("add")
def add_account(
    name: str, role: RoleOption = "supervisor", data_dir: DataDir = None, database: DatabaseUrl = None
) -> None:
    """Add a person. Asks for the password, or reads it from standard input."""
    with _accounts(data_dir, database) as known:
        known.add(name, role, _password())
    print(f"Added {name} as {role}.")


@accounts.command("password")
def set_password(name: str, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Give a person a new password."""
    with _accounts(data_dir, database) as known:
        known.change(name, None, _password() or " ")
    print(f"{name} has a new password.")


@tokens.command("add")
def add_token(name: str, role: RoleOption = "operator", data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Print a new token. It cannot be shown again."""
    with _accounts(data_dir, database) as known:
        print(known.add_token(name, role))


@tokens.command("remove")
def remove_token(name: str, data_dir: DataDir = None, database: DatabaseUrl = None) -> None:
    """Revoke a token."""
    with _accounts(data_dir, database) as known:
        known.remove_token(name)
    print(f"Revoked {name}.")


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


def _open(data_dir: Path | None, url: str | None, *, must_exist: bool = False) -> "Database":
    from dashboard.storage.database import Database, database_url

    address = database_url(data_dir, url)
    if must_exist and address.drivername == "sqlite" and not Path(str(address.database)).exists():
        raise Trouble(f"There is no database at {address.database}. Name its folder with --data-dir.")
    return Database(address)


@contextmanager
def _accounts(data_dir: Path | None, url: str | None) -> Iterator["Accounts"]:
    from dashboard.storage.accounts import Accounts

    with closing(_open(data_dir, url)) as opened:
        yield Accounts(opened)
