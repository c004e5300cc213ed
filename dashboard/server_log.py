"""The server's own log, of faults, lock-outs and changes to accounts: on standard error, and in a file."""

import logging
import os
import shutil
import threading
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

_FORMAT = "%(asctime)s %(levelname)s %(message)s"
_FILE_BYTES = 5 * 2**20


def start_log(folder: Path | None, *, serving: bool) -> None:
    """A command shows only warnings, and leaves it to the server to start a new file. Logging that is set up stays."""
    console = logging.StreamHandler()
    console.setLevel(logging.INFO if serving else logging.WARNING)
    handlers: list[logging.Handler] = [console]
    if folder and not logging.getLogger().handlers:
        with suppress(OSError):  # the console still has it
            handlers.append(_file_handler(folder, serving=serving))
    logging.basicConfig(format=_FORMAT, datefmt="%Y-%m-%d %H:%M:%S%z", handlers=handlers)
    for name in ("dashboard", "taktboard"):
        logging.getLogger(name).setLevel(logging.INFO)
    if serving and threading.excepthook is threading.__excepthook__:
        threading.excepthook = _log_ended_thread


def _log_ended_thread(end: threading.ExceptHookArgs) -> None:
    """For the threads of libraries. Python would write to standard error alone, which a service may not have."""
    name = end.thread.name if end.thread else "without a name"
    logging.getLogger(__name__).error("A fault ended the thread %s.", name, exc_info=end.exc_value)


class _LogFile(RotatingFileHandler):
    """Windows renames no file that a command or an editor has open. So the full file is copied, and then emptied."""

    def rotate(self, source: str, dest: str) -> None:
        shutil.copy(source, dest)
        os.truncate(source, 0)

    def doRollover(self) -> None:
        with suppress(OSError):  # better a file that grows than lines that are lost
            super().doRollover()


def _file_handler(folder: Path, *, serving: bool) -> logging.Handler:
    file = folder / "taktboard.log"
    if not file.exists() and hasattr(os, "getuid") and os.getuid() != folder.stat().st_uid:
        raise PermissionError  # a file of root's would shut out the server's own user
    file.touch(0o600)
    return _LogFile(file, maxBytes=_FILE_BYTES if serving else 0, backupCount=2, encoding="utf-8")
