"""The JSON case file."""

import json
import re
from typing import Any

from solver.domain import Case, as_json, parse
from solver.errors import CaseError, quoted
from solver.limits import MAX_NESTING
from solver.timeline import Timeline

_TEXT_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def parse_case(data: Any) -> Case:
    """A case from the plain data of a case file. Raises CaseError unless every event makes sense in its turn."""
    case = parse(Case, data)
    Timeline(case)
    return case


def parse_json(text: str) -> Any:
    """Strict JSON: no key twice in one object, and no deep nesting."""
    depth = 0
    for token in _TEXT_OR_BRACKET.finditer(text):
        first = text[token.start()]
        depth += (first in "[{") - (first in "]}")
        if depth > MAX_NESTING:
            line = text.count("\n", 0, token.start()) + 1
            raise CaseError(f"line {line}: nesting is over the limit of {MAX_NESTING} levels. Check the brackets.")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise CaseError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}). "
            "Check the commas, quotes and brackets there."
        ) from None
    except CaseError:
        raise
    except ValueError:
        raise CaseError("A number has thousands of digits. Shorten it.") from None


def case_to_json(case: Case) -> str:
    return json.dumps(as_json(case), ensure_ascii=False, indent=1) + "\n"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise CaseError(f"The key {quoted(key)} stands twice in one object. Keep one of them.")
        found[key] = value
    return found
