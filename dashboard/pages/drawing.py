"""Draws a page for one screen, and works out which of its parts the browser does not have yet."""

import hashlib
import json
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from dashboard import ui
from dashboard.errors import Missing, Trouble
from dashboard.pages import accounts, dispatch, history, line, plant, tradeoffs
from dashboard.pages.header import banner, header
from dashboard.pages.page import Heavy, Page, Parts
from dashboard.screen import Screen, Stamp, View, freshness
from solver import CaseError

PAGES: dict[str, Page] = {
    module.__name__.rpartition(".")[2]: module.PAGE for module in (dispatch, tradeoffs, line, history, plant, accounts)
}
_FOR_THE_SCRIPT = ("browser", "line", "title")


@dataclass(frozen=True)
class Drawing:
    parts: Parts
    digests: dict[str, str]
    stamp: Stamp
    unfinished: bool

    @classmethod
    def of(cls, parts: Parts, screen: Screen) -> "Drawing":
        """Components become plain data here, once, however many screens they are then sent to."""
        texts = {
            name: json.dumps(part.key if isinstance(part, Heavy) else part, default=_plain)
            for name, part in parts.items()
        }
        plain = {name: part if isinstance(part, Heavy) else json.loads(texts[name]) for name, part in parts.items()}
        digests = {name: hashlib.sha256(text.encode()).hexdigest()[:12] for name, text in texts.items()}
        return cls(plain, digests, screen.stamp, screen.unfinished)

    def __or__(self, other: "Drawing") -> "Drawing":
        stamp = list(dict.fromkeys([*self.stamp, *other.stamp]))
        return Drawing(
            self.parts | other.parts, self.digests | other.digests, stamp, self.unfinished or other.unfinished
        )

    def changes(self, known: dict[str, str]) -> tuple[Parts, dict[str, Any]]:
        """The parts that differ from those with the known digests, and what the script needs to know."""
        put_off = {name for name, part in self.parts.items() if isinstance(part, Heavy) and part.later and not known}
        digests = {name: digest for name, digest in self.digests.items() if name not in put_off}
        changes = {}
        for name, digest in digests.items():
            if isinstance(part := self.parts[name], Heavy):
                changes[name] = part.patch if known.get(name) == digest else part.build()
            elif known.get(name) != digest:
                changes[name] = part
        drawn = {
            "digests": digests,
            "stamp": self.stamp,
            "unfinished": self.unfinished or bool(put_off),
            "more": bool(put_off),
        }
        return changes, drawn | {name: self.parts.get(name) for name in _FOR_THE_SCRIPT}


def _plain(value: Any) -> Any:
    return value.to_plotly_json() if hasattr(value, "to_plotly_json") else str(value)


@dataclass
class _Easel:
    lock: threading.Lock = field(default_factory=threading.Lock)
    drawing: Drawing | None = None


class Drawings:
    """Screens that show the same thing share one drawing, for as long as its stamp is current."""

    def __init__(self) -> None:
        self._easel = lru_cache(maxsize=32)(lambda _view, _role: _Easel())

    def of(self, address: object, screen_for: Callable[[View], Screen]) -> Drawing:
        screen = screen_for(View())
        try:
            screen = screen_for(View.of(address))
            if (page := PAGES.get(screen.view.page)) is None:
                raise Missing("There is no such page. Choose one from the menu.")
            screen.person.require(page.role)
            top = _top(screen, page)
            return top if top.parts["problem"] else top | self._body(screen_for(screen.view), page)
        except (Trouble, CaseError) as error:
            screen.watch_plant()
            discard = ui.button("Discard the trial", go={"trial": None}) if screen.view.trial else None
            problem = ui.note(str(error), "bad", discard, ui.link("Plant", "/plant"))
            return Drawing.of(
                {"header": header(screen, with_line=False), "problem": problem, "banner": None, "title": "Taktboard"},
                screen,
            )

    def _body(self, screen: Screen, page: Page) -> Drawing:
        easel = self._easel(screen.view, screen.person.role) if page.shared else _Easel()
        with easel.lock:
            if easel.drawing is None or not freshness(screen.services, easel.drawing.stamp)[0]:
                easel.drawing = Drawing.of(page.draw(screen), screen)
            return easel.drawing


def _top(screen: Screen, page: Page) -> Drawing:
    parts: Parts = {"header": header(screen, with_line=page.of_a_line), "problem": None, "banner": None}
    parts["title"] = " · ".join([page.title, *([screen.log.name] if page.of_a_line else []), "Taktboard"])
    if page.of_a_line:
        parts |= {"banner": banner(screen), "line": screen.log.key}
        if not screen.situation.line.machines and screen.view.page in ("dispatch", "tradeoffs"):
            add = ui.link("Add machines", f"/line/{screen.log.key}", "primary")
            parts["problem"] = ui.note("This line has no machines yet.", "info", add)
    return Drawing.of(parts, screen)
