"""The database's faults in plain words."""

from dashboard.errors import Trouble

_ADVICE = {
    ("is full", "no space", "disk i/o"): "The database's disk is full or failing. Free some space and try again.",
    ("is locked", "lock timeout"): "Another program has locked the database. Close that program and try again.",
    ("readonly", "unable to open"): "The database cannot be written. Check the permissions of its folder.",
    ("read-only",): "The database is read-only ({said}). Give Taktboard one that it may write to.",
    ("permission denied", "must be owner", "no schema has been selected"): (
        "The database user lacks a permission ({said}). Make that user the owner of the database and its tables."
    ),
    ("authentication failed", "no password", "pg_hba.conf", "does not exist", "not permitted to log in"): (
        "The database refused ({said}). Check the user, the password and the name in --database."
    ),
}


class Damaged(Trouble):
    def __init__(self) -> None:
        super().__init__(
            "The database is damaged. It was left as it is. Bring back a backup with: taktboard restore FILE"
        )


class NoAnswer(Trouble):
    def __init__(self, said: str) -> None:
        super().__init__(
            f"The database did not answer ({said}). Check that it is running, and try again. "
            "Nothing that was confirmed is lost."
        )


class Unreadable(Trouble):
    def __init__(self, place: str) -> None:
        super().__init__(
            f"A value in {place} cannot be read. Correct it with a database tool, or bring back an earlier backup."
        )


class Replaced(Trouble):
    def __init__(self) -> None:
        super().__init__(
            "Another Taktboard server has started on this database, so this one records nothing any more. "
            "Use the other one, or stop it and start this one again."
        )


def in_plain_words(error: BaseException | None) -> Trouble:
    said = str(error).strip().partition("\n")[0].rpartition("FATAL:")[2].strip()
    if "malformed" in said or "not a database" in said:
        return Damaged()
    for signs, advice in _ADVICE.items():
        if any(sign in said.lower() for sign in signs):
            return Trouble(f"{advice.format(said=said)} Nothing that was confirmed is lost.")
    return NoAnswer(said)
