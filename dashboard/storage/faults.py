"""The database's faults in plain words."""

from dashboard.errors import Trouble
from solver import wording
from solver.language import marked, tr

# Translators: {said} is the database's own English message.
_ADVICE = {
    ("is full", "no space", "disk i/o"): marked(
        "The database's disk is full or failing. Free some space and try again."
    ),
    ("is locked", "lock timeout"): marked("Another program has locked the database. Close that program and try again."),
    ("readonly", "unable to open"): marked("The database cannot be written. Check the permissions of its folder."),
    ("read-only",): marked("The database is read-only ({said}). Give Taktboard one that it may write to."),
    ("permission denied", "must be owner", "no schema has been selected"): marked(
        "The database user lacks a permission ({said}). Make that user the owner of the database and its tables."
    ),
    ("authentication failed", "no password", "pg_hba.conf", "does not exist", "not permitted to log in"): marked(
        "The database refused ({said}). Check the user, the password and the name in --database."
    ),
}


class Damaged(Trouble):
    def __init__(self) -> None:
        super().__init__(
            tr("The database is damaged. It was left as it is. Bring back a backup with: taktboard restore FILE")
        )


class DriverFault(Trouble):
    """Its text may quote `said`, which are the driver's own words."""

    def __init__(self, advice: str, said: str) -> None:
        super().__init__(wording.sentences(tr(advice, said=said), tr("Nothing that was confirmed is lost.")))
        self.said = said


class NoAnswer(DriverFault):
    def __init__(self, said: str) -> None:
        super().__init__(marked("The database did not answer ({said}). Check that it is running, and try again."), said)


class Unreadable(Trouble):
    def __init__(self, table: str = "", column: str | None = None) -> None:
        if column:
            said = tr("A value in {column} cannot be read.", column=f"{table}.{column}")
        elif table:
            said = tr("A value in the table {table} cannot be read.", table=table)
        else:
            said = tr("A value in a table cannot be read.")
        mend = tr("Correct it with a database tool, or bring back an earlier backup.")
        super().__init__(wording.sentences(said, mend))


class Replaced(Trouble):
    def __init__(self) -> None:
        super().__init__(
            tr(
                "Another Taktboard server has started on this database, so this one records nothing any more. "
                "Use the other one, or stop it and start this one again."
            )
        )


def in_plain_words(error: BaseException | None) -> Trouble:
    said = str(error).strip().partition("\n")[0].rpartition("FATAL:")[2].strip()
    if "malformed" in said or "not a database" in said:
        return Damaged()
    for signs, advice in _ADVICE.items():
        if any(sign in said.lower() for sign in signs):
            return DriverFault(advice, said)
    return NoAnswer(said)
