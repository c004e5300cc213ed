"""What results share. A result's dataclass is its only model: its JSON and its OpenAPI schema both come from it."""

from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from typing import Annotated, Any, TypeVar

from pydantic import ConfigDict, Field, GetPydanticSchema, PlainSerializer, TypeAdapter, WithJsonSchema

T = TypeVar("T")

Instant = Annotated[
    datetime, PlainSerializer(datetime.isoformat, str), WithJsonSchema({"type": "string", "format": "date-time"})
]
NotInJson = Annotated[T, Field(exclude=True), GetPydanticSchema(lambda _, handler: handler(object))]


class Result:
    __slots__ = ()
    __pydantic_config__ = ConfigDict(json_schema_serialization_defaults_required=True)

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON data, which is what `--json` prints and the HTTP API gives."""
        data: dict[str, Any] = _adapter(self.__class__).dump_python(self, mode="json")
        return data


_adapter: Callable[[type], TypeAdapter[object]] = lru_cache(maxsize=32)(TypeAdapter)
