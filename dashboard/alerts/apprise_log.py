"""Apprise and urllib3 log addresses. Nothing of theirs is let through, and only an error's number is taken from it."""

import logging
import re
import threading

_heard = threading.local()


def keep_out_of_the_log() -> None:
    apprise = logging.getLogger("apprise")
    apprise.setLevel(logging.WARNING)
    apprise.addFilter(_note_and_drop)  # adding it again changes nothing
    logging.getLogger("urllib3").setLevel(logging.CRITICAL + 1)


def take_error_number() -> int | None:
    """The HTTP status that Apprise has last complained of in this thread. It tells that only to its log."""
    number: int | None = vars(_heard).pop("number", None)
    return number


def _note_and_drop(record: logging.LogRecord) -> bool:
    if found := re.search(r"error=(\d{3})\d*\.$", record.getMessage()):  # ntfy adds two digits of its own
        _heard.number = int(found[1])
    return False
