"""Looks after an SQLite file before it is opened."""

import logging
import os
import sys
from contextlib import suppress
from pathlib import Path

_NETWORK_FILE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "fuse.sshfs")
_REMOTE_DRIVE = 4
_log = logging.getLogger(__name__)


def keep_private(file: Path) -> None:
    """It holds the cookies' key. SQLite gives its side files the same permissions."""
    with suppress(OSError):  # opening it will say what is wrong
        os.close(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600))
    for path in (file, Path(f"{file}-wal"), Path(f"{file}-shm")):
        with suppress(OSError):
            if (mode := path.stat().st_mode) & 0o007:
                path.chmod(mode & 0o700)


def give_to_owner_of(database_file: Path, file: Path) -> None:
    """A private file that root makes beside the database would shut out the server's own user."""
    if sys.platform != "win32" and os.geteuid() == 0:
        with suppress(OSError):
            owner = database_file.stat()
            os.chown(file, owner.st_uid, owner.st_gid, follow_symlinks=False)


def warn_of_risks(file: Path) -> None:
    with suppress(OSError):
        if not file.stat().st_size:
            _log.warning(
                "The database %s is an empty file, so Taktboard starts afresh. If it held your lines, stop the server "
                "and bring back a backup with: taktboard restore FILE",
                file,
            )
    if _is_on_a_network_share(file.resolve()):
        _log.warning(
            "The database %s lies on a network share, where SQLite can lose or damage data. Move it to a disk of this "
            "computer, or use PostgreSQL.",
            file,
        )


def _is_on_a_network_share(file: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(file.anchor) == _REMOTE_DRIVE)
    try:
        return file_system_of(file, Path("/proc/self/mounts").read_text(errors="replace")) in _NETWORK_FILE_SYSTEMS
    except OSError:
        return False


def file_system_of(file: Path, mounts: str) -> str:
    """`mounts` is Linux's table: a line has the device, the folder and the kind."""
    kinds = {Path(fields[1].replace("\\040", " ")): fields[2] for fields in map(str.split, mounts.splitlines())}
    return next((kinds[folder] for folder in file.parents if folder in kinds), "")
