"""The one error that bad input raises."""

import re
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

from solver.language import plural, tr

_MOST_SHOWN = 50
_SHORT = reprlib.Repr()  # writing out a value of 20 MB would take many times that
_SHORT.maxlevel, _SHORT.maxstring, _SHORT.maxother = 3, 200, 200


class CaseError(ValueError):
    """Input that cannot be used. Each of `problems` names a place and how to mend it."""

    def __init__(self, *problems: str) -> None:
        self.problems = problems
        hidden = len(problems) - _MOST_SHOWN
        more = plural(hidden, "… and {count} more.", "… and {count} more.")
        super().__init__("\n".join([*problems[:_MOST_SHOWN], *([more] if hidden > 0 else [])]))


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = "null" if value is None else _SHORT.repr(value)
    return text if len(text) <= 60 else text[:57] + "…"


def with_labels(text: str, labels: Mapping[str, str]) -> str:
    """A message about a case file, for someone who sees labels in place of its keys. What is quoted stays."""
    return re.sub(r"'[^']*'|\b[a-z]+[_.][a-z_]+\b", lambda match: labels.get(match[0], match[0]), text)


def close_match(wrong: str, known: Sequence[str]) -> str | None:
    return next(iter(get_close_matches(wrong[:100], known[:200], n=1, cutoff=0.7)), None)


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """The mend for a name that is not among the known ones."""
    names = list(known)
    if close := close_match(wrong, names):
        return tr("Did you mean {name}?", name=quoted(close))
    if not names:
        return tr("Remove it.")
    return tr("Use one of: {names}.", names=", ".join(names[:16] + ["…"] * (len(names) > 16)))
