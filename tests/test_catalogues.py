"""The source is read with `ast` and Jinja's parser, so that a text which Babel's extractor overlooks fails too."""

import ast
from functools import cache
from pathlib import Path
from string import Formatter
from typing import NamedTuple

import jinja2
import pytest
from babel.messages import pofile

from dashboard.languages import LOCALES, NAMES

ROOT = Path(__file__).parent.parent
TEXTS = {"tr": (0,), "tr_as": (1,), "plural": (1, 2), "marked": (0,), "stock": (0,)}  # places among the arguments
CODES = [code for code in NAMES if code != "en"]


class Use(NamedTuple):
    place: str
    function: str
    arguments: list  # None for one that is no literal
    values: set | None  # None where they are unpacked

    @property
    def texts(self):
        return [self.arguments[place] for place in TEXTS[self.function]]

    @property
    def key(self):
        return self.arguments[0] if self.function == "tr_as" else None, self.texts[0]


def calls_in(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if getattr(call.func, "id", None) in TEXTS]


@cache
def modules():
    files = (file for package in ("solver", "dashboard") for file in (ROOT / package).rglob("*.py"))
    return {
        str(f.relative_to(ROOT)): ast.parse(f.read_text("utf-8")) for f in files if f != ROOT / "solver/language.py"
    }


@cache
def uses():
    found = []
    for name, tree in modules().items():
        for call in calls_in(tree):
            values = {keyword.arg for keyword in call.keywords}
            literals = [each.value if isinstance(each, ast.Constant) else None for each in call.args]
            found.append(Use(f"{name}:{call.lineno}", call.func.id, literals, None if None in values else values))
    for file in (ROOT / "dashboard").rglob("*.html"):
        for call in jinja2.Environment().parse(file.read_text("utf-8")).find_all(jinja2.nodes.Call):
            if getattr(call.node, "name", None) in TEXTS:
                literals = [getattr(each, "value", None) for each in call.args]
                found.append(Use(f"{file.name}:{call.lineno}", call.node.name, literals, {k.key for k in call.kwargs}))
    return [use for use in found if all(use.texts)]


@cache
def catalogue(code):
    with (LOCALES / f"{code}.po").open("rb") as file:
        return {(m.context, m.id[0] if m.pluralizable else m.id): m for m in pofile.read_po(file) if m.id}


def placeholders(*texts):
    parts = (part for text in texts for part in Formatter().parse(text))
    return {f"{name}:{spec}" if spec else name for _, name, spec, _ in parts if name is not None}


def test_each_text_is_given_its_values():
    filled = [use for use in uses() if use.function not in ("marked", "stock") and use.values is not None]
    assert len(filled) > 1000
    assert [use.place for use in filled if placeholders(*use.texts) - {"count"} != use.values - {"count"}] == []
    assert [
        use.place for use in filled if "count" in placeholders(*use.texts) - use.values and use.function != "plural"
    ] == []


def test_no_text_is_put_together_before_it_is_translated():
    built = (ast.JoinedStr, ast.BinOp)
    calls = [(name, call) for name, tree in modules().items() for call in calls_in(tree)]
    assert [f"{n}:{c.lineno}" for n, c in calls if any(isinstance(c.args[i], built) for i in TEXTS[c.func.id])] == []


def test_nothing_is_translated_at_import():
    def at_import(node):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            return [call for each in (node.args, *node.decorator_list) for call in at_import(each)]
        own = [node] if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "tr_as", "plural") else []
        inner = [] if isinstance(node, ast.Lambda) else ast.iter_child_nodes(node)
        return own + [call for child in inner for call in at_import(child)]

    assert [f"{name}:{call.lineno}" for name, tree in modules().items() for call in at_import(tree)] == []


@pytest.mark.parametrize("code", CODES)
def test_the_catalogue_has_every_text_and_no_other(code):
    wanted, known = {use.key for use in uses()}, catalogue(code)
    assert wanted ^ known.keys() == set(), "Run `make catalogues`, and translate what is new."
    assert [use.place for use in uses() if (use.function == "plural") != known[use.key].pluralizable] == []


@pytest.mark.parametrize("code", CODES)
def test_every_text_is_translated_with_its_placeholders(code):
    def is_whole(message):
        if not message.pluralizable:
            return message.string and placeholders(message.string) == placeholders(message.id)
        one, *others = message.string
        every = placeholders(*message.id)
        return (
            all(message.string)
            and placeholders(one) | {"count"} == every | {"count"}
            and all(placeholders(form) == placeholders(message.id[1]) for form in others)
        )

    assert [message.id for message in catalogue(code).values() if message.fuzzy or not is_whole(message)] == []
