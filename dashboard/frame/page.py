"""What a page is: a layout, and the functions that fill its live parts."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from dashboard.frame.screen import Screen
from dashboard.roles import Role
from dashboard.widgets import Content

Draw = Callable[[Screen], object]


@dataclass(frozen=True)
class Costly:
    """A part's content that is built only for a screen which does not show this version of it."""

    version: Hashable
    build: Callable[[], object]


@dataclass(frozen=True, kw_only=True)
class Page:
    """At /name and /name/<line>. Its parts are drawn again whenever the line, the address or the minute changes.

    Screens with the same address and role share a drawing, so a part must not depend on who is looking.
    """

    name: str
    title: str
    layout: Callable[
        [Screen], Sequence[Content]
    ]  # drawn once a visit, so the place for fields that must keep what is typed
    regions: Mapping[str, Draw] = field(default_factory=dict)  # the children of each ui.region, by its name
    charts: Mapping[str, Draw] = field(default_factory=dict)  # the figure of each ui.chart
    grids: Mapping[str, Draw] = field(default_factory=dict)  # the rows of each AgGrid with the id {"grid": name}
    version: Callable[[Screen], Hashable] = lambda _: None  # of whatever else the parts show
    role: Role = "viewer"
    of_a_line: bool = True
    shows_plans: bool = False  # so it needs machines, and can show a trial or the past


PAGES: dict[str, Page] = {}


def add_page(page: Page) -> None:
    PAGES[page.name] = page
