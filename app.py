"""Taktboard's command line and WSGI entry."""

import io
import signal
import sys
from pathlib import Path
from typing import Any

import typer

from dashboard import commands as server
from dashboard.errors import Trouble
from solver import CaseError
from solver import commands as planning

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (server.serve, planning.solve, planning.replay, server.backup, server.restore):
    cli.command()(command)
cli.add_typer(server.accounts, name="account")
cli.add_typer(server.tokens, name="token")


@cli.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    """Plans and replans a machining line. Without a command, serves the dashboard."""
    if context.invoked_subcommand is None:
        server.serve()
    elif context.invoked_subcommand in ("solve", "replay"):
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler would wait for CP-SAT to return


def create_app(*, data_dir: str | None = None, database: str | None = None, url: str | None = None) -> Any:
    """For a WSGI server of your own, with one process and several threads. Sign-in is always on."""
    return server.wsgi_app(Path(data_dir) if data_dir else None, database, url)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console's code page may lack a letter of a name
    try:
        cli(prog_name="taktboard")
    except (CaseError, Trouble) as error:
        print(error, file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
