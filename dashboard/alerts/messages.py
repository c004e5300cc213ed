"""The words of a message."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from dashboard.alerts.receivers import Kind
from dashboard.alerts.troubles import LiveTrouble
from solver import wording
from solver.language import marked, shown, tr

_MOST_TROUBLES = 8  # in one message
_TITLES: dict[Kind, tuple[str, str]] = {  # of the message, and of its all-clear
    "stands": (marked("{line}: the line stands"), marked("All clear: the stop on {line}")),
    "late": (marked("{line}: an order will be late"), marked("All clear: the late order on {line}")),
    "proposal": (marked("{line}: a proposal waits"), marked("All clear: the proposal on {line}")),
    "question": (marked("{line}: a question waits"), marked("All clear: the question on {line}")),
    "silent": (marked("{line}: a source is silent"), marked("All clear: the silent source on {line}")),
    "backup": (marked("Taktboard: the backup failed"), marked("All clear: Taktboard's backup")),
    "help": (marked("{line}: call for help"), marked("All clear: the call for help on {line}")),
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
        lines.append(
            tr(
                "These are the first {first} of {all}.",
                first=wording.whole(len(named)),
                all=wording.whole(len(troubles)),
            )
        )
    return Message(
        tr(_TITLES[first.kind][all_clear], line=shown(first.line_name)),
        lines,
        site and site + first.path,
        "success" if all_clear else "failure" if first.kind in ("stands", "help") else "warning",
    )


def trial_message(receiver: str, site: str) -> Message:
    lines = [tr("This is a test of the receiver {receiver}. Alerts will arrive here.", receiver=receiver)]
    return Message(tr("Taktboard: a test"), lines, site and f"{site}/plant", "info")
