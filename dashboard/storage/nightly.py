"""A backup every night, of which the last few are kept."""

import logging
import shutil
import threading
import time
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

from dashboard.background import Job
from dashboard.errors import Trouble
from dashboard.storage.backup import back_up
from dashboard.storage.copies import UNFINISHED, plain_file_faults
from dashboard.storage.database import Database
from solver.language import marked, tr

FROM_HOUR = 2  # a computer that is off then makes its backup once it has run for a while
_FIRST_LOOK, _LOOK_EVERY = 60, 15 * 60  # seconds
_OVERDUE_AFTER = 3600  # seconds in which no look has come to an end
_OVERDUE = marked(
    "It is overdue: the server has been stuck at it for an hour. Check the backups' disk, then restart Taktboard."
)
_OWN_FILES = "nightly-????-??-??.db"
_log = logging.getLogger(__name__)


@dataclass
class Nightly:
    folder: Path
    keep: int
    _last_try: str | None = field(default=None, init=False, compare=False)  # why it failed; empty if it worked
    _looked_at: float | None = field(default=None, init=False, compare=False)  # by the monotonic clock

    @property
    def failure(self) -> str | None:
        """Why the backup is missing. Empty if it is not, and None while nothing is known since the server started."""
        return tr(_OVERDUE) if self.state == "overdue" else self._last_try

    @property
    def state(self) -> Literal["failed", "overdue"] | None:
        """It asks no disk, because the backups' disk may be what hangs."""
        if self._looked_at is not None and time.monotonic() - self._looked_at > _OVERDUE_AFTER:
            return "overdue"
        return "failed" if self._last_try else None

    def start(self, database: Database, stopped: threading.Event) -> None:
        def look() -> None:
            try:
                self.back_up_if_due(database, datetime.now())
            finally:
                self._looked_at = time.monotonic()

        self._looked_at = time.monotonic()
        pauses = iter([min(_FIRST_LOOK, _LOOK_EVERY)])
        Job("the nightly backup", look, stopped, lambda: next(pauses, _LOOK_EVERY)).start()

    def back_up_if_due(self, database: Database, now: datetime) -> None:
        """Older backups go only once the new one is whole. A failure is logged, and tried again at the next call."""
        if now.hour < FROM_HOUR and not self._last_try:
            return
        target = self.folder / f"nightly-{now:%Y-%m-%d}.db"
        try:
            with plain_file_faults(target):
                if not target.exists():
                    self._make(database, target)
        except Trouble as error:
            self._last_try = str(error)
            _log.error("The nightly backup failed: %s", error)
        except BaseException as error:  # its text could hold anything, and this one goes out in alerts
            self._last_try = tr(
                "Taktboard met a fault of its own ({kind}). The server's log has more.", kind=type(error).__name__
            )
            _log.exception("The nightly backup failed.")
        else:
            self._last_try = ""

    def _make(self, database: Database, target: Path) -> None:
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        for left_by_a_kill in self.folder.glob(f"{UNFINISHED}*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        if database.file and shutil.disk_usage(self.folder).free < 3 * database.file.stat().st_size:
            raise Trouble(
                tr(
                    "{folder} has too little room. Free some space, or choose another with --backup-dir.",
                    folder=self.folder,
                )
            )
        back_up(database, target)
        _log.info("Backed up to %s", target)
        # Those dated later are from a wrong clock, and go first.
        newest_first = sorted(self.folder.glob(_OWN_FILES), key=lambda file: (file <= target, file), reverse=True)
        for old in newest_first[self.keep :]:
            try:
                old.unlink()
            except OSError as error:  # on Windows, while another program reads it
                _log.warning("The old backup %s stays for another night (%s).", old, error.strerror)
