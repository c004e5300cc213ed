from datetime import datetime

import pytest

from solver import CaseError
from solver.files import Unclear
from tests.solver.files.samples import CLEAN, HEAD, SAVED_BY_PEOPLE, figures, sheet_of, tables


@pytest.mark.parametrize("way", SAVED_BY_PEOPLE)
def test_tables_as_people_save_them(way):
    assert figures(SAVED_BY_PEOPLE[way]) == CLEAN


@pytest.mark.parametrize(
    ("note", "code_page"), [("Größe 2 µm", "cp1252"), ("łożysko węższe", "cp1250"), ("Токарный станок", "cp1251")]
)
def test_windows_code_pages(note, code_page):
    assert tables(f"{HEAD},note\nm1,1,50,5,5,{note}".encode(code_page))["m1"][0].note == note


@pytest.mark.parametrize(
    ("content", "answer", "right"),
    [
        ("machine;state;cycle_s;tool_life;power_kw\nm1;1;60;1.250;5", {"decimal": "comma"}, ("1", 60, 1250, 5)),
        (
            "machine,state,Cycle time [min],Tool life [min],power_kw\nm1,1,1.5,45,5",
            {"tool_life": "time"},
            ("1", 90, 30, 5),
        ),
        ("machine,state,t,z,e [kWh]\nm1,1,60,45,0.1", {"power": "kwh"}, ("1", 60, 45, 6)),
        (f"{HEAD}\nm1,très,60,4,5".encode("cp1252"), {"encoding": "cp1252"}, ("très", 60, 4, 5)),
        (f"{HEAD}\nm1,赣弓啃护,60,4,5".encode("gbk"), {"encoding": "cp936"}, ("赣弓啃护", 60, 4, 5)),
    ],
)
def test_what_is_ambiguous_is_asked(content, answer, right):
    with pytest.raises(Unclear) as asked:
        tables(content)
    assert [question.key for question in asked.value.questions] == list(answer)
    assert figures(content, **answer) == {"m1": [right]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{HEAD}\nm1,1,54,5,36,5", "row 2: has more cells"),
        (f"{HEAD},note\nm1,1,54,36,5,67,", "row 2: has more cells"),
        (f'{HEAD},note\nm1,1,5,5,5,"6 inch\nm1,2,5,5,5,\nm1,3,5,5,5,x', "row 2: a quotation mark"),
        ("machine,state,cycle_s,power_kw\nm1,1,5,5", "no column is headed Tool life"),
        ("machine,state,Cycle time [mm],tool_life,power_kw\nm1,1,5,5,5", "the unit 'mm' is not understood"),
        (sheet_of(HEAD.split(","), ["m1", 1, datetime(2025, 5, 5), 5, 5]), "column C .*holds the date"),
        (sheet_of([*HEAD.split(","), "note"], ["m1", 1, 5, 5, 5, "=A2"]), "column F .*formula with no saved value"),
        (f"{HEAD}\n" + "".join(f"m1,{i},5,5,5\n" for i in range(5001)), "row 5002: .*limit of 5,000 settings"),
    ],
)
def test_what_would_be_misread_is_refused(content, message):
    with pytest.raises(CaseError, match=message):
        tables(content)


@pytest.mark.parametrize(
    ("headings", "cells", "note"),
    [
        ("Override", "90", "override 90 %"),
        ("override %", "92,5", "override 92.5 %"),
        ("Feed override [%]", "90%", "override 90 %"),
        ("Korekcja", "0,9", "override 90 %"),
        ("Korekcja [mm]", "0,9", ""),
        ("Override", "full", "override full"),
        ("Speed [%];Override", "110;90", "speed 110 %, override 90 %"),
        ("Feed [mm/rev];Feed override;Note", "0,25;110 %;dry", "0.25 mm/rev, override 110 %, dry"),
    ],
)
def test_what_is_to_be_set_goes_into_the_note(headings, cells, note):
    assert tables(f"{HEAD.replace(',', ';')};{headings}\nm1;1;50;5;5;{cells}")["m1"][0].note == note
