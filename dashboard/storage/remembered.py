"""Small things that are remembered for the next time, such as a column mapping."""

import json
from typing import Any

from sqlalchemy import select

from dashboard.storage.database import Database, put
from dashboard.storage.schema import remembered


class Remembered:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.version = 0  # rises with each change, so that screens are drawn anew

    def get(self, key: str) -> dict[str, Any]:
        """Empty if nothing was put."""
        with self._database.reading() as connection:
            return dict(
                json.loads(connection.scalar(select(remembered.c.value).where(remembered.c.key == key)) or "{}")
            )

    def put(self, key: str, value: dict[str, Any]) -> None:
        with self._database.writing() as connection:
            put(connection, remembered, key=key, value=json.dumps(value))
        self.version += 1
