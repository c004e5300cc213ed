"""Encrypts the secrets that Taktboard must be able to read again, with a key that no database or backup holds."""

import os
import threading
from contextlib import suppress
from pathlib import Path

from cryptography.fernet import Fernet, InvalidToken

from dashboard.errors import Trouble
from solver.language import tr

KEY_FILE = "secret.key"
_MARK = "sealed:"


def is_sealed(stored: str) -> bool:
    return stored.startswith(_MARK)


class Vault:
    """The key is made when the first secret is stored."""

    def __init__(self, key_file: Path) -> None:
        self.key_file, self._making = key_file, threading.Lock()

    def sealed(self, secret: str) -> str:
        with self._making:
            key = self._key() or self._new_key()
        return _MARK + key.encrypt(secret.encode()).decode()

    def opened(self, stored: str) -> str | None:
        """None if it was sealed with another key. Text that was never sealed comes back as it is."""
        if not is_sealed(stored):
            return stored
        with suppress(InvalidToken, Trouble):
            if key := self._key():
                return key.decrypt(stored.removeprefix(_MARK)).decode()
        return None

    def _key(self) -> Fernet | None:
        try:
            return Fernet(self.key_file.read_bytes().strip())
        except FileNotFoundError:
            return None
        except OSError as error:
            raise Trouble(
                tr(
                    "The key {file} cannot be read ({reason}). Check its permissions.",
                    file=self.key_file,
                    reason=error.strerror,
                )
            ) from None
        except ValueError:
            raise Trouble(
                tr(
                    "The key {file} is damaged. Bring back your copy, or delete it and enter the secrets again.",
                    file=self.key_file,
                )
            ) from None

    def _new_key(self) -> Fernet:
        key = Fernet.generate_key()
        try:
            self.key_file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with os.fdopen(os.open(self.key_file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
                file.write(key)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise Trouble(
                tr(
                    "The key {file} cannot be made ({reason}). Choose another folder with --data-dir.",
                    file=self.key_file,
                    reason=error.strerror,
                )
            ) from None
        return Fernet(key)
