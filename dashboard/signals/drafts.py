"""Sources that a supervisor is still setting up. They stay on the server, so that no secret returns to a page."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dashboard.errors import Missing, TooMany
from dashboard.signals.counter import PaceLimit
from dashboard.signals.link import Link, SourceKey, SourceMemory
from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import protocol
from dashboard.signals.sources.common import Item, SourceTrouble, explained
from solver.language import tr

_PREVIEW_S, _KEPT_S = 20, 1800  # without being asked for
_MOST_DRAFTS = 20


@dataclass
class SourceDraft:
    token: str
    who: str
    key: SourceKey
    server: Server
    items: list[Item]
    used_at: float
    source: Source | None = None  # once its signals are chosen
    preview: Link | None = None

    def end_preview(self) -> None:
        if self.preview:
            self.preview.stop()
        self.preview = None


class SourceDrafts:
    def __init__(self, clock: Callable[[], float], with_identity: Callable[[Any], Any]) -> None:
        self._clock, self._with_identity = clock, with_identity
        self._drafts: dict[str, SourceDraft] = {}
        self._lock, self._browsing = threading.Lock(), threading.Semaphore(2)

    def begin(self, key: SourceKey, server: Server, who: str) -> SourceDraft:
        """With what is found on that server."""
        browse, server_as_known = protocol(server.kind).browse, self._with_identity(server)
        if not self._browsing.acquire(blocking=False):
            raise TooMany(tr("Two other servers are being looked at. Try again in a few seconds."))
        try:
            items = browse(server_as_known)
        except Exception as error:  # whatever a server does
            raise SourceTrouble(explained(error)) from None
        finally:
            self._browsing.release()
        draft = SourceDraft(secrets.token_hex(16), who, key, server, items, self._clock())
        with self._lock:
            self._drafts[draft.token] = draft
            if len(self._drafts) > _MOST_DRAFTS:
                self._drafts.pop(next(iter(self._drafts))).end_preview()
        return draft

    def get(self, token: str, who: str) -> SourceDraft:
        with self._lock:
            if (draft := self._drafts.get(token)) is None or draft.who != who:
                raise Missing(
                    tr("This connection was left for too long, or is saved already. Close this and start again.")
                )
            draft.used_at = self._clock()
            return draft

    def preview(self, draft: SourceDraft, source: Source, pace: PaceLimit) -> Link:
        """Reads the machine for as long as someone looks. Nothing of it reaches the line."""
        with self._lock:
            if draft.preview and draft.source == source.model_copy(
                update={"parts_per_count": draft.preview.source.parts_per_count}
            ):
                draft.source = draft.preview.source = source  # what it has seen still holds
            else:
                draft.end_preview()
                draft.source = source
                draft.preview = Link(draft.key, source, SourceMemory(), pace, self._clock, self._with_identity)
                draft.preview.start()
            return draft.preview

    def end(self, draft: SourceDraft) -> None:
        with self._lock:
            self._drafts.pop(draft.token, draft).end_preview()

    def tidy(self) -> None:
        with self._lock:
            for draft in list(self._drafts.values()):
                if (unused_s := self._clock() - draft.used_at) > _PREVIEW_S:
                    draft.end_preview()
                if unused_s > _KEPT_S:
                    del self._drafts[draft.token]

    def close(self) -> None:
        for draft in list(self._drafts.values()):
            self.end(draft)
