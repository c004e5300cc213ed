"""Taktboard's WSGI entry. Run as a script, it is the `taktboard` command."""

from pathlib import Path
from typing import TYPE_CHECKING

from dashboard.cli import main
from dashboard.commands import wsgi_app

if TYPE_CHECKING:
    from flask import Flask


def create_app(*, data_dir: str | None = None, database: str | None = None, url: str | None = None) -> "Flask":
    """For a WSGI server of your own, with one process and several threads. Sign-in is always on."""
    return wsgi_app(Path(data_dir) if data_dir else None, database, url)


if __name__ == "__main__":
    main()
