"""What a person typed into a dialog. Every refusal names the field by its label."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from solver import CaseError
from solver.domain import explain, findings
from solver.errors import with_labels
from solver.files import typed_figure
from solver.language import tr

M = TypeVar("M", bound=BaseModel)


class Form:
    def __init__(self, values: Mapping[str, object], labels: Mapping[str, str]) -> None:
        self.values, self.labels = values, labels

    def refuse(self, name: str, text: str) -> CaseError:
        return CaseError(f"{self.labels.get(name, name)}: {text}")

    def text(self, name: str, *, needed: bool = False) -> str:
        text = "" if (value := self.values.get(name)) is None else str(value).strip()
        if needed and not text:
            raise self.refuse(name, tr("is empty. Fill it in."))
        return text

    def several(self, name: str) -> list[str]:
        value = self.values.get(name)
        return list(map(str, value)) if isinstance(value, list) else []

    def optional(self, name: str) -> float | None:
        try:
            return typed_figure(text, name) if (text := self.text(name)) else None
        except ValueError as error:
            raise self.refuse(name, str(error)) from None

    def number(self, name: str) -> float:
        self.text(name, needed=True)
        return self.optional(name) or 0.0

    def whole(self, name: str) -> int | None:
        """None if the field is empty. In a whole number, 8,000 and 8.000 can only mean thousands."""
        text = self.text(name)
        if not re.fullmatch(r"|\d{1,15}|[1-9]\d{0,2}([\s\xa0.,']\d{3}){1,4}", text, re.ASCII):
            raise self.refuse(name, tr("must be a whole number. Write it like 8000."))
        return int(re.sub(r"\D", "", text)) if text else None

    def count(self, name: str) -> int:
        """A whole number that must be given."""
        self.text(name, needed=True)
        return self.whole(name) or 0

    def day(self, name: str) -> date:
        text = self.text(name, needed=True)
        try:
            return date.fromisoformat(text)
        except ValueError:
            raise self.refuse(name, tr("is not a date. Pick one from the calendar.")) from None

    def clock(self, name: str) -> time:
        if not (match := re.fullmatch(r"([01]?\d|2[0-3])[:.,]?([0-5]\d)", self.text(name, needed=True))):
            raise self.refuse(name, tr("is not a time of day. Write it like 14:30."))
        return time(int(match[1]), int(match[2]))

    def instant(self, name: str) -> datetime:
        """From the fields `name`_day and `name`_time."""
        return datetime.combine(self.day(f"{name}_day"), self.clock(f"{name}_time"))

    def checked(self, model: type[M], data: Mapping[str, object]) -> M:
        try:
            return model.model_validate(data)
        except ValidationError as error:
            raise self.refusal(error) from None

    def refusal(self, error: ValidationError) -> CaseError:
        """Where a model's key is also the name of a field, a problem with it carries that field's label."""
        problems = []
        for finding in findings(error):
            names = [
                "_".join(map(str, finding["loc"])),
                *map(str, reversed(finding["loc"])),
            ]  # a ring's limits have both
            label = next((self.labels[name] for name in names if name in self.labels), None)
            where = label or " ".join(map(str, finding["loc"])).replace("_", " ")
            text = with_labels(explain(finding), self.labels)
            problems.append(f"{where}: {text}" if where else re.sub(r"^covers\[\d+\]", tr("Cover"), text))
        return CaseError(*problems)
