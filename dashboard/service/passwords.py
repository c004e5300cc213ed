"""Checking a person's password or PIN. Signing in and a supervisor's PIN on the spot share one lock-out."""

import logging
import math
import threading
import time
from collections.abc import Callable

from dashboard.errors import NotSignedIn, TooMany
from dashboard.roles import Person
from dashboard.storage import Accounts
from solver.language import tr

_log = logging.getLogger(__name__)


class Throttle:
    """After a few wrong guesses, each further one must wait twice as long, up to a quarter of an hour.

    One guess is forgotten every ten minutes, or the slips at a shared screen would add up for ever.
    """

    def __init__(self, free: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._free, self._clock = free, clock
        self._guesses: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def attempt(self, who: str) -> int:
        """Counts a guess before it is checked, so that parallel ones count too. Returns the seconds still to wait."""
        with self._lock:
            now = self._clock()
            self._guesses = {key: entry for key, entry in self._guesses.items() if now - entry[1] < 3600}
            count, last = self._guesses.get(who, (0, now))
            beyond = round(count) - self._free
            wait = math.ceil(last + min(900, 2 ** min(beyond + 1, 10)) - now) if beyond >= 0 else 0
            if wait <= 0:
                self._guesses[who] = (max(0, count - (now - last) / 600) + 1, now)
            return max(0, wait)

    def forgive(self, who: str, guesses: int) -> None:
        with self._lock:
            count, last = self._guesses.get(who, (0, 0))
            self._guesses[who] = (max(0, count - guesses), last)


class Passwords:
    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts
        self._by_name, self._by_address = Throttle(free=5), Throttle(free=20)
        self._lock_outs = Throttle(free=3)  # so that a guesser cannot flood the log

    def check(self, name: str, password: str, address: str) -> tuple[str, Person]:
        """The person's session key, and the person. `address` is the asker's."""
        name = name.strip()[:100]
        if wait := self._by_address.attempt(address) or self._by_name.attempt(name):
            if not self._lock_outs.attempt(address):
                known = any(person.name == name for person in self._accounts.people())  # else it may be a password
                who = repr(name) if known else "an unknown name"
                _log.warning("Sign-in as %s from %r is locked for %d s after too many wrong tries.", who, address, wait)
            raise TooMany(tr("Too many wrong tries. Wait {seconds} s, then try again.", seconds=wait))
        key = self._accounts.session_key(name, password)
        if key is None or (person := self._accounts.signed_in(key)) is None:
            raise NotSignedIn(
                tr("The name or the password is wrong. Try again, or ask a supervisor for a new password.")
            )
        self._by_name.forgive(name, 1000)
        self._by_address.forgive(address, 1)
        return key, person
