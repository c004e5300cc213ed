"""What an action gets and gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.forms import Form
from dashboard.screen import Screen
from dashboard.storage.logs import Request
from solver.domain.parsing import parse_event
from solver.report import event_text

Data = dict[str, Any]
# Tells the browser what to do next: `toast`, `undo` (entry numbers), `go` (address changes), `href`, `dialog`.
Reply = dict[str, Any]


@dataclass(frozen=True)
class Call:
    """`form` holds the dialog's fields, with the button's own arguments laid over them."""

    screen: Screen
    form: Form
    request: Request

    def record(
        self, events: Sequence[Data], *, seen: int | None = None, toast: str = "", keep_selection: bool = False
    ) -> Reply:
        said = toast or "; ".join(event_text(parse_event({"at": self.screen.real.now, **event})) for event in events)
        reply = self.screen.record(list(events), self.request, seen)
        go = reply.get("go", {}) | ({} if keep_selection else {"plan": None})
        return reply | {"toast": ("In this trial: " if self.screen.in_trial else "") + said, "go": go}


Action = Callable[[Call], Reply]
