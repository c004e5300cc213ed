"""The JSON case file."""

import json
import re
import sys
from typing import Any

from solver import wording
from solver.domain import Case, as_json, parse
from solver.errors import CaseError, quoted
from solver.language import plural, tr
from solver.limits import MAX_KEY_NAMES, MAX_NESTING, MAX_VALUES
from solver.timeline import Timeline

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?(?P<key>\s*+:)?|[\[\]{},]', re.DOTALL)
_BYTES_OF_A_VALUE = 46  # roughly, once it is parsed


def parse_case(data: Any) -> Case:
    """A case from the plain data of a case file. Raises CaseError unless every event makes sense in its turn."""
    case = parse(Case, data)
    Timeline(case)
    return case


def parse_json(text: str, most_values: int = MAX_VALUES) -> Any:
    """Strict JSON: no key twice in one object, no deep nesting, and not more values than memory should hold."""
    _check_size(text, most_values)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise CaseError(
            tr(
                "line {line}, column {column}: this is not valid JSON ({reason}). "
                "Check the commas, quotes and brackets there.",
                line=error.lineno,
                column=error.colno,
                reason=error.msg,
            )
        ) from None
    except CaseError:
        raise
    except ValueError:
        raise CaseError(tr("A number has thousands of digits. Shorten it.")) from None


def case_to_json(case: Case) -> str:
    return json.dumps(as_json(case), ensure_ascii=False, indent=1) + "\n"


def _check_size(text: str, most_values: int) -> None:
    """Before anything is built from the text."""
    values = max(0, sys.getsizeof(text) - len(text)) // _BYTES_OF_A_VALUE  # one rare letter makes Python widen them all
    values = values * most_values // MAX_VALUES
    keys, names = [0], set[int]()  # how many keys each open bracket has, and all the different ones
    for token in _TOKEN.finditer(text):
        first, problem = text[token.start()], ""
        if first == ",":
            values += 1
        elif first in "[{":
            values += 4
            keys.append(0)
            if len(keys) > MAX_NESTING + 1:
                problem = plural(
                    MAX_NESTING,
                    "nesting is over the limit of {count} level. Check the brackets.",
                    "nesting is over the limit of {count} levels. Check the brackets.",
                )
        elif first in "]}":
            del keys[max(1, len(keys) - 1) :]
        elif token.lastgroup:
            keys[-1] += 1
            names.add(hash(token[0]))
            if max(keys[-1], len(names)) > MAX_KEY_NAMES:
                problem = tr(
                    "the keys are over the limit of {limit}. Remove the unknown ones.",
                    limit=wording.whole(MAX_KEY_NAMES),
                )
        else:
            values += 1
        if values > most_values:
            problem = plural(
                most_values,
                "this is over the limit of {count} value. Give fewer, or smaller tables.",
                "this is over the limit of {count} values. Give fewer, or smaller tables.",
            )
        if problem:
            line = text.count("\n", 0, token.start()) + 1
            # Translators: a line of text in a file.
            raise CaseError(tr("line {line}: {problem}", line=line, problem=problem))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise CaseError(tr("The key {key} stands twice in one object. Keep one of them.", key=quoted(key)))
        found[key] = value
    return found
