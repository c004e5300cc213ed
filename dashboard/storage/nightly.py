"""A backup every night, of which the last few are kept."""

import logging
import shutil
import threading
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from dashboard.errors import Trouble
from dashboard.storage.backup import UNFINISHED, back_up
from dashboard.storage.database import Database

FROM_HOUR = 2  # a computer that is off then makes its backup once it has run for a while
_LOOK_EVERY = 15 * 60  # seconds
_OWN_FILES = "nightly-????-??-??.db"
_log = logging.getLogger(__name__)


@dataclass
class Nightly:
    folder: Path
    keep: int
    # Why the last try failed. Empty if it worked, and None while nothing is known since the server started.
    failure: str | None = field(default=None, init=False, compare=False)

    def start(self, database: Database, stopped: threading.Event) -> None:
        def run() -> None:
            while not stopped.wait(_LOOK_EVERY):
                self.back_up_if_due(database, datetime.now())

        threading.Thread(target=run, name="nightly backup", daemon=True).start()

    def back_up_if_due(self, database: Database, now: datetime) -> None:
        """Older backups go only once the new one is whole. A failure is logged, and tried again at the next call."""
        target = self.folder / f"nightly-{now:%Y-%m-%d}.db"
        try:
            if now.hour < FROM_HOUR:
                return
            if target.exists():
                self.failure = self.failure or ""
                return
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            for left_by_a_kill in self.folder.glob(f"{UNFINISHED}*"):
                shutil.rmtree(left_by_a_kill)
            if database.file and shutil.disk_usage(self.folder).free < 3 * database.file.stat().st_size:
                raise Trouble(
                    f"{self.folder} has too little room. Free some space, or choose another with --backup-dir."
                )
            back_up(database, target)
            # Those dated later are from a wrong clock, and go first.
            newest_first = sorted(self.folder.glob(_OWN_FILES), key=lambda file: (file <= target, file), reverse=True)
            for old in newest_first[self.keep :]:
                old.unlink()
        except (Trouble, OSError) as error:
            self.failure = str(error) or repr(error)
            _log.error("The nightly backup failed: %s", error)
        except Exception as error:  # its text could hold anything, and this one goes out in alerts
            self.failure = f"Taktboard met a fault of its own ({type(error).__name__}). The server's log has more."
            _log.exception("The nightly backup failed.")
        else:
            self.failure = ""
            _log.info("Backed up to %s", target)
