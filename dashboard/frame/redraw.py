"""Keeps a page current. Each live part has a version, and only a part whose version a screen lacks is sent."""

import hashlib
import threading
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import orjson
from cachetools import LRUCache, cached
from dash import ALL, Input, Output, Patch, State, ctx, hooks, no_update, set_props

from dashboard.errors import Missing, Trouble
from dashboard.frame import header
from dashboard.frame.page import PAGES, Costly, Draw, Page
from dashboard.frame.screen import Screen
from dashboard.installation import Services
from dashboard.roles import Role
from dashboard.widgets import ui
from solver import CaseError
from solver.language import current, tr

PROPS = {"region": "children", "chart": "figure", "grid": "rowData"}
POLL_MS, BUSY_POLL_MS = 900, 200

Versions = Mapping[str, str]  # by the name of a part


class LivePart(NamedTuple):
    kind: str  # a key of PROPS
    version: str
    content: object

    @property
    def value(self) -> object:
        return self.content.build() if isinstance(self.content, Costly) else self.content


class Drawing(NamedTuple):
    parts: dict[str, LivePart]
    working: bool = False  # a search has more to come

    @property
    def pace(self) -> int:
        return BUSY_POLL_MS if self.working else POLL_MS

    def beyond(self, shown: Versions) -> dict[str, LivePart]:
        return {name: part for name, part in self.parts.items() if shown.get(name) != part.version}


def page_of(screen: Screen) -> Page:
    if (page := PAGES.get(screen.address.page)) is None:
        raise Missing(tr("There is no such page. Choose one from the menu."))
    screen.person.require(page.role)
    return page


class _Kept:
    """The last drawing for one address and role. Thirty screens that show the same then cost as much as one."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.version: Hashable = None
        self.drawing = Drawing({})


@cached(LRUCache(32), lock=threading.Lock())
def _kept(services: Services, href: str, role: Role) -> _Kept:
    return _Kept()


def draw(screen: Screen) -> Drawing:
    page, kept = page_of(screen), _kept(screen.services, screen.address.href, screen.person.role)
    with kept.lock:
        screen = screen.at()  # the line may have changed while this waited
        version = current().code, page.version(screen), _line_version(screen) if page.of_a_line else None
        if version != kept.version:
            kept.drawing, kept.version = _draw_anew(screen, page), version
        return kept.drawing


def _line_version(screen: Screen) -> Hashable:
    searches = screen.services.planner.version(screen.snapshot)
    return screen.log.head, screen.real.now, screen.now.replace(second=0), searches, screen.services.remembered.version


def _draw_anew(screen: Screen, page: Page) -> Drawing:
    frame: Mapping[str, Draw] = header.REGIONS if page.of_a_line else {}
    kinds = {"region": {**frame, **page.regions}, "chart": page.charts, "grid": page.grids}
    parts = {
        name: _part(kind, ui.placed(fill(screen), name) if kind == "region" else fill(screen))
        for kind, fills in kinds.items()
        for name, fill in fills.items()
    }
    return Drawing(parts | {"problem": _part("region", None)}, screen.working)


def _part(kind: str, content: object) -> LivePart:
    """Components become plain data here, once, however many screens they are sent to."""
    if isinstance(content, Costly):
        return LivePart(kind, _digest(repr(content.version).encode()), content)
    data = ui.as_data(content)
    return LivePart(kind, _digest(orjson.dumps(data)), data)


def _digest(text: bytes) -> str:
    return hashlib.blake2b(text, digest_size=6).hexdigest()


def _draw_or_explain(screen: Screen) -> Drawing:
    try:
        return draw(screen)
    except (Trouble, CaseError) as error:
        return Drawing({"problem": _part("region", header.problem(screen.address, error))})


def _noting(parts: Mapping[str, LivePart]) -> object:
    patch = Patch()
    patch.update({name: part.version for name, part in parts.items()})
    return ui.as_data(patch)


@hooks.callback(
    output={
        **{kind: Output({kind: ALL}, prop) for kind, prop in PROPS.items()},
        "shown": Output("shown", "data"),
        "pace": Output("poll", "interval"),
    },
    inputs={
        "_tick": Input("poll", "n_intervals"),
        "addresses": State({"address": ALL}, "data"),
        "shown": State("shown", "data"),
    },
    running=[(Output("poll", "disabled"), True, False)],  # or a slow answer would always be overtaken by the next tick
    prevent_initial_call=True,  # a page comes with its parts drawn
)
def refresh(_tick: int | None, addresses: list[object], shown: Versions) -> dict[str, object]:
    """Brings what others have done, and what a search has found since. assets/screen.js drops a late answer."""
    drawing = _draw_or_explain(Screen.of_request(addresses[0])) if addresses else Drawing({})
    parts = drawing.beyond(shown)
    outputs = {
        kind: [
            parts[name].value if (name := place["id"][kind]) in parts else no_update
            for place in ctx.outputs_grouping[kind]
        ]
        for kind in PROPS
    }
    return outputs | {"shown": _noting(parts) if parts else no_update, "pace": drawing.pace}


def redraw(screen: Screen, shown: Versions) -> None:
    """Sends the parts that the screen lacks with an action's reply, so that a tap takes one round trip."""
    drawing = _draw_or_explain(screen)
    if parts := drawing.beyond(shown):
        for name, part in parts.items():
            set_props({part.kind: name}, {PROPS[part.kind]: part.value})
        set_props("shown", {"data": _noting(parts)})
    set_props("poll", {"interval": drawing.pace})
