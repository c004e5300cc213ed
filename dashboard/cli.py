"""The `taktboard` command."""

import io
import signal
import sys
from typing import Annotated

import typer

from dashboard import commands as server
from dashboard.errors import Trouble
from solver import CaseError
from solver import commands as planning

VERSION = "0.3.0"

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
_ON_A_CASE = (planning.solve, planning.replay, planning.sequence, planning.shifts)
for command in (server.serve, *_ON_A_CASE, server.backup, server.restore):
    cli.command()(command)
cli.add_typer(server.accounts, name="account")
cli.add_typer(server.tokens, name="token")


@cli.callback(invoke_without_command=True)
def _default(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False
) -> None:
    """Plans and replans a machining line. Without a command, serves the dashboard."""
    if version:
        print(f"taktboard {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        server.serve()
    elif context.invoked_subcommand in ("solve", "replay", "sequence"):
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler would wait for CP-SAT to return


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console's code page may lack a letter of a name
    try:
        cli(prog_name="taktboard")
    except (CaseError, Trouble) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
