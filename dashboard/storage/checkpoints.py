"""Keeps how a line stood at points of its log, so that the log need not be played from its start.

A checkpoint is only a shortcut. One that another version of the program wrote, or that cannot be read, is passed over.
"""

import copyreg
import dataclasses
import hashlib
import io
import logging
import pickle
import sys
import zlib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from sqlalchemy import delete, select

import solver
from dashboard.storage.database import Database, put
from dashboard.storage.schema import checkpoints

_OWN_DATA = ("solver.", "dashboard.service.", "dashboard.storage.entries")
_PLAIN_VALUES = {
    *(("datetime", name) for name in ("date", "datetime", "time", "timedelta", "timezone")),
    ("fractions", "Fraction"),
    ("pydantic_core._pydantic_core", "TzInfo"),
}


class Checkpoints:
    """`variant` names all that a line's checkpoints depend on besides the program and the log."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def latest_first(self, line: str, variant: str) -> Iterator[Any]:
        mine = (checkpoints.c.line == line) & (checkpoints.c.made_by == _maker(variant))
        with self._database.reading() as connection:
            positions = sorted(connection.scalars(select(checkpoints.c.position).where(mine)), reverse=True)
        for position in positions:
            with self._database.reading() as connection:
                data = connection.scalar(select(checkpoints.c.data).where(mine, checkpoints.c.position == position))
            try:
                if data is not None:
                    yield _DataOnly(io.BytesIO(zlib.decompress(data))).load()
            except (pickle.UnpicklingError, zlib.error) as error:
                logging.getLogger(__name__).warning("A checkpoint of line %s is passed over: %s", line, error)

    def replace(self, line: str, variant: str, by_position: Mapping[int, object]) -> None:
        """Puts these in the place of all from the first of them on."""
        outdated = (checkpoints.c.position >= min(by_position)) | (checkpoints.c.made_by != _maker(variant))
        with self._database.writing() as connection:
            connection.execute(delete(checkpoints).where(checkpoints.c.line == line, outdated))
            for position, checkpoint in by_position.items():
                _FieldsOnly(written := io.BytesIO(), protocol=5).dump(checkpoint)
                data = zlib.compress(written.getvalue(), 1)
                put(connection, checkpoints, line=line, position=position, made_by=_maker(variant), data=data)


class _FieldsOnly(pickle.Pickler):
    """Leaves out what an object has cached beside its fields."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, BaseModel):
            fields = {name: value.__dict__[name] for name in type(value).model_fields}
            state = value.__getstate__() | {"__dict__": fields}
        elif dataclasses.is_dataclass(type(value)) and hasattr(value, "__dict__"):
            state = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        else:
            return NotImplemented
        return copyreg.__newobj__, (type(value),), state  # type: ignore[attr-defined]


class _DataOnly(pickle.Unpickler):
    """Builds the program's own records and plain values, and nothing else, so a database cannot run code."""

    def find_class(self, module: str, name: str) -> Any:
        found = getattr(sys.modules.get(module), name, None)
        if (module, name) in _PLAIN_VALUES or _is_own_record(found):
            return found
        raise pickle.UnpicklingError(f"{module}.{name} is no plain data")


def _is_own_record(kind: object) -> bool:
    if not isinstance(kind, type) or not kind.__module__.startswith(_OWN_DATA):
        return False
    return issubclass(kind, BaseModel | tuple) or dataclasses.is_dataclass(kind)


def _maker(variant: str) -> str:
    return hashlib.sha256(f"{_program()} {variant}".encode()).hexdigest()


@cache
def _program() -> str:
    """Changes with the code that plays a log, and with the libraries that know holidays and clock changes."""
    from importlib.metadata import version

    folders = (Path(solver.__file__).parent, Path(__file__).parents[1] / "service", Path(__file__).parent)
    code = hashlib.sha256(b"".join(file.read_bytes() for folder in folders for file in sorted(folder.rglob("*.py"))))
    return " ".join([code.hexdigest(), sys.version, *map(version, ("pydantic", "holidays", "tzdata"))])
