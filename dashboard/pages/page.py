"""What a page is: a fixed frame, and the parts that are drawn into it whenever the line or the address changes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import no_update

from dashboard.roles import Role
from dashboard.screen import Screen

Parts = dict[str, Any]  # by the name of a slot, chart or grid; "browser" is data for the scripts


@dataclass(frozen=True)
class Heavy:
    """A part that is built and sent only when its key changes. Otherwise `patch` is sent."""

    key: object
    build: Callable[[], Any]
    patch: Any = no_update
    later: bool = False  # slow to draw, so the rest of the page is shown first


@dataclass(frozen=True)
class Page:
    title: str
    frame: Callable[[], list[Any]]
    draw: Callable[[Screen], Parts]
    role: Role = "viewer"
    of_a_line: bool = True
    shared: bool = False  # its parts depend only on the address, the role and the stamp, so screens can share them
