"""One table, however it is laid out, in whichever units and format: the same states, or a question."""

from dataclasses import dataclass

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.files import Unclear
from tests.solver.files.samples import figures
from tests.solver.files.spreadsheets import FORMATS, Duration, Page, Shown

TRUTH = {"m1": [("1", 72, 1250, 5.5), ("2", 63, 40, 6.25), ("3", 54, 31, 7.125)], "m2": [("1", 81, 125, 4.25)]}
OBSOLETE = ("9", 45, 900, 3)
HEADINGS = {
    "machine": ["Machine", "Maszyna", "MASCHINE", "Gniazdo"],
    "id": ["State", "Wariant", "Zustand"],
    "cycle_s": ["Cycle time", "Czas cyklu", "Taktzeit", "tc", "Norma"],
    "tool_life": ["Tool life", "Trwałość ostrza", "Standmenge", "Wytrzymuje"],
    "power_kw": ["Power", "Moc", "Leistung P", "Obciążenie"],
}
UNKNOWN = {"Gniazdo", "Norma", "Wytrzymuje", "Obciążenie"}
# How each unit is written, what a user would answer if asked about it, and how it turns the true value.
UNITS = {
    "cycle_s": [
        ("s", "s", 1),
        ("Sek.", "s", 1),
        ("min/szt.", "min", 1 / 60),
        ("Minuten", "min", 1 / 60),
        ("h", "h", 1 / 3600),
        ("mnt", "min", 1 / 60),
    ],
    "tool_life": [("pcs", "pcs", 1), ("szt.", "pcs", 1), ("Stück", "pcs", 1), ("tys. szt.", "1000 pcs", 0.001)],
    "power_kw": [("kW", "kW", 1), ("W", "W", 1000), ("kilowaty", "kW", 1)],
}
PLACES = ["brackets", "suffix", "above", "below", "cell"]


@dataclass
class Field:
    key: str
    heading: str
    unit: tuple = ("", "", 1)
    place: str = ""

    def title(self):
        joined = {"brackets": f"{self.heading} [{self.unit[0]}]", "suffix": f"{self.heading}, {self.unit[0]}"}
        return joined.get(self.place, self.heading)

    def cell(self, machine, state):
        value = {"machine": machine, **dict(zip(list(HEADINGS)[1:], state, strict=True))}.get(self.key, "JK")
        if self.place == "duration":
            return Duration(value)
        value = float(f"{value * self.unit[2]:.12g}") if self.key in UNITS else value
        return Shown(value, self.unit[0]) if self.place == "cell" else value


@st.composite
def layouts(draw):
    fields = [Field(key, draw(st.sampled_from(names))) for key, names in HEADINGS.items()]
    for field in fields[2:]:
        field.unit = draw(st.sampled_from(UNITS[field.key]))
        field.place = draw(st.sampled_from(PLACES + ["duration"] * (field.key == "cycle_s")))
    fields = [field for field in fields if field.key != "id" or draw(st.booleans())]
    fields = draw(st.permutations(fields + [Field("", "Checked by")] * draw(st.booleans())))
    machines = draw(st.sampled_from(["every row", "first row", "merged", "own row"]))
    margin, at = [None] * draw(st.integers(0, 1)), [field.key for field in fields].index("machine")
    page = Page([["Line 4, June"], []] if draw(st.booleans()) else [])

    def add(cells):
        page.rows.append(margin + cells)

    def add_units(place):
        if any(field.place == place for field in fields):
            add([field.unit[0] if field.place == place else None for field in fields])

    add_units("above")
    add([field.title() for field in fields])
    add_units("below")
    for machine, states in TRUTH.items():
        if machines == "own row":
            add([machine if index == at else None for index in range(len(fields))])
        if machines == "merged" and len(states) > 1:
            page.merged.append((len(page.rows), at + len(margin), len(page.rows) + len(states) - 1, at + len(margin)))
        for number, state in enumerate(states):
            named = machines == "every row" or (number == 0 and machines != "own row")
            add([field.cell(machine if named else None, state) for field in fields])
        if draw(st.booleans()):
            page.hidden.add(len(page.rows))
            add([field.cell(machine, OBSOLETE) for field in fields])
        if len(states) > 1 and draw(st.booleans()):
            sums = [sum(state[index] for state in states) for index in (1, 2, 3)]
            add([field.cell("Razem", (None, *sums)) if field.key else None for field in fields])
    return page, {chr(65 + len(margin) + index): field for index, field in enumerate(fields)}


def true_answer(question, fields, mark):
    kind, _, name = question.key.partition(".")
    if kind == "column":
        return next(letter for letter, field in fields.items() if field.key == name)
    return fields[name].unit[1] if kind == "unit" else {"decimal": mark}[kind]


@pytest.mark.slow
@settings(max_examples=200)
@given(layouts(), st.sampled_from(sorted(FORMATS)))
def test_the_same_states_or_a_question(layout, kind):
    page, fields = layout
    data, answers = FORMATS[kind](page), {}
    for _ in range(6):
        try:
            found = figures(data, **answers)
            break
        except Unclear as unclear:
            answers |= {q.key: true_answer(q, fields, "point" if kind == "csv" else "comma") for q in unclear.questions}
    assert found == TRUTH
    strange = any(field.heading in UNKNOWN or field.unit[0] in ("mnt", "kilowaty") for field in fields.values())
    assert strange or answers.keys() <= {"decimal"}  # what is known is not asked
