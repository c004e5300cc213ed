"""The words of a message."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from dashboard.alerts.receivers import Kind
from dashboard.alerts.troubles import LiveTrouble

_MOST_TROUBLES = 8  # in one message
_TITLES: dict[Kind, tuple[str, str]] = {  # of the message, and of its all-clear
    "stands": ("{line}: the line stands", "All clear: the stop on {line}"),
    "late": ("{line}: an order will be late", "All clear: the late order on {line}"),
    "proposal": ("{line}: a proposal waits", "All clear: the proposal on {line}"),
    "question": ("{line}: a question waits", "All clear: the question on {line}"),
    "silent": ("{line}: a source is silent", "All clear: the silent source on {line}"),
    "backup": ("Taktboard: the backup failed", "All clear: Taktboard's backup"),
    "help": ("{line}: call for help", "All clear: the call for help on {line}"),
}


class Message(NamedTuple):
    title: str
    lines: Sequence[str]
    link: str
    tone: Literal["info", "success", "warning", "failure"]


def message_about(troubles: Sequence[LiveTrouble], site: str, *, all_clear: bool) -> Message:
    """The troubles are of one kind and one line. `site` is the server's address, or empty if it is not known."""
    first, named = troubles[0], troubles[:_MOST_TROUBLES]
    lines = [trouble.all_clear for trouble in named] if all_clear else [x for trouble in named for x in trouble.text]
    if len(troubles) > len(named):
        lines.append(f"These are the first {len(named)} of {len(troubles)}.")
    return Message(
        _TITLES[first.kind][all_clear].format(line=first.line_name),
        lines,
        site and site + first.path,
        "success" if all_clear else "failure" if first.kind in ("stands", "help") else "warning",
    )


def trial_message(receiver: str, site: str) -> Message:
    lines = [f"This is a test of the receiver {receiver}. Alerts will arrive here."]
    return Message("Taktboard: a test", lines, site and f"{site}/plant", "info")
