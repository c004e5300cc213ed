"""What is typed follows the language, and what is read from a file does not."""

from contextlib import contextmanager
from datetime import date
from gettext import NullTranslations

import pytest

from solver import CaseError, language, load_case
from solver.files import FileImport, Unclear, case_to_workbook, read_case, typed_days, typed_number
from solver.language import Language
from tests.builders import ROOT
from tests.solver.files.order_lists import merged
from tests.solver.files.samples import CLEAN, HEAD, SAVED_BY_PEOPLE, figures, tables


class Bracketed(NullTranslations):
    """Changes every text, so that nothing may depend on its English."""

    def gettext(self, message):
        return f"«{message} »"

    def pgettext(self, context, message):
        return self.gettext(message)

    def ngettext(self, msgid1, msgid2, n):
        return self.gettext(msgid1 if n == 1 else msgid2)


ENGLISH = Language()
GERMAN = Language(code="de", catalogue=Bracketed(), decimal_mark=",", thousands_mark=".")


@contextmanager
def speaking(chosen):
    language.use(chosen)
    try:
        yield
    finally:
        language.use(ENGLISH)


@pytest.mark.parametrize(("chosen", "own", "other"), [(ENGLISH, "7.125", "7,125"), (GERMAN, "7,125", "7.125")])
def test_three_decimals_are_taken_as_the_screen_writes_them(chosen, own, other):
    with speaking(chosen):
        assert typed_number(own) == 7.125
        assert typed_number(other, lambda value: value > 100) == 7125
        with pytest.raises(ValueError, match=f"Write 7125, or {own}"):
            typed_number(other)
        for text in ("4,000", "4.000"):
            with pytest.raises(ValueError, match="two ways"):
                typed_number(text)


@pytest.mark.parametrize("chosen", [ENGLISH, GERMAN])
@pytest.mark.parametrize(
    ("number", "texts"),
    [
        (0.125, ["0.125", "0,125"]),
        (1234.5, ["1234.5", "1,234.5", "1.234,5", "1 234,5", "1\u00a0234,5", "1\u202f234.5"]),
        (1234567, ["1,234,567", "1.234.567", "1 234 567"]),
    ],
)
def test_what_has_one_reading_is_taken_with_either_mark(chosen, number, texts):
    with speaking(chosen):
        assert set(map(typed_number, texts)) == {number}


def test_days_with_points_begin_with_the_day():
    with speaking(GERMAN):
        assert typed_days("24.12.2025\n05.06.2025") == [date(2025, 6, 5), date(2025, 12, 24)]


def test_files_are_read_alike():
    case = load_case(min((ROOT / "data").glob("*.json")))
    orders = "Order;Product;Quantity;Due\n9;A;1.500;24.12.2026"
    queue = merged(orders).queue
    with speaking(GERMAN):
        assert all(figures(content) == CLEAN for content in SAVED_BY_PEOPLE.values())
        assert read_case(case_to_workbook(case), FileImport()) == case
        assert merged(orders).queue == queue
        assert tables(f"{HEAD},override\nm1,1,50,5,5,92.5")["m1"][0].note == "override 92.5 %"


def test_questions_and_remembered_answers_have_the_same_keys():
    content = "machine;state;Dauer [mm];tool_life;power_kw\nm1;1;1;1.250;5"

    def keys():
        with pytest.raises(Unclear) as unclear:
            tables(content)
        tables(content, answered := FileImport({"column.cycle_s": "C", "unit.C": "min", "decimal": "comma"}))
        return {question.key: list(question.options) for question in unclear.value.questions}, answered.learnt

    in_english = keys()
    with speaking(GERMAN):
        assert keys() == in_english


def test_a_refusal_is_translated_with_its_place():
    with speaking(GERMAN), pytest.raises(CaseError, match=r"«row 2 », «column C » \(«Cycle time \[s\] »\): «'x' is"):
        tables(f"{HEAD}\nm1,1,x,5,5")
