import io
import json
import zipfile
from contextlib import suppress
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

from solver import CaseError, load_case, parse_case, solve
from solver.domain.case import as_json
from solver.files.json_case import case_to_json
from solver.files.load import read_case
from solver.files.reading import Reading, Unclear
from solver.files.state_table import read_state_tables
from solver.files.workbook_writer import case_to_workbook, states_table
from solver.files.writing import to_csv, to_xlsx
from tests.builders import CASES, ROOT, case, event, machine, read
from tests.solver.random_cases import random_case

HEAD = "machine,state,cycle_s,tool_life,power_kw"
CLEAN = {"m1": [("1", 54.5, 1250, 5.5), ("2", 60, 36, 5)], "m2": [("1", 57, 40, 6)]}


def tables(content, machines=("m1", "m2"), **answers):
    data = content.encode() if isinstance(content, str) else content
    return read_state_tables(data, machines, Reading(answers))


def figures(content, **answers):
    return {
        name: [(s.id, s.cycle_s, s.tool_life, s.power_kw) for s in table]
        for name, table in tables(content, **answers).items()
    }


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def sheet_of(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book)


PLAIN = f"{HEAD}\nm1,1,54.5,1250,5.5\nm1,2,60,36,5\nm2,1,57,40,6\n"
SAVED_BY_PEOPLE = {
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "doubled returns": PLAIN.replace("\n", "\r\r\n"),
    "tabs": PLAIN.replace(",", "\t"),
    "sep line": "sep=|\n" + PLAIN.replace(",", "|"),
    "German": f"{HEAD.replace(',', ';')}\nm1;1;54,5;1.250;5,5\nm1;2;60;36;5\nm2;1;57;40;6\n",
    "spaced thousands": f"{HEAD.replace(',', ';')}\nm1;1;54,5;1\u00a0250;5,5\nm1;2;60;36;5\nm2;1;57;40;6\n",
    "quoted thousands": PLAIN.replace("1250", '"1,250"'),
    "title, gaps, extra and reordered": (
        "Lathes, June\n\nWho,POWER (kW),Tool life (pcs),Cycle time "
        "[s],State,Machine\nA,5.5,1250,54.5,1.0,M1\n,,,,,\nB,5,36,60,2.0,\nC,6,40,57,1.0,m2\nExported today\n"
    ),
    "watts": PLAIN.replace("power_kw", "Power [W]")
    .replace("5.5", "5500")
    .replace(",5\n", ",5000\n")
    .replace(",6\n", ",6000\n"),
    "the article's layout": (
        "m 1,,,,m 2,,,\nx 1,t 1,z 1,e 1,x 2,t 2,z 2,e 2\n1,54.5,1250,5.5,1,57,40,6\n2,60,36,5,,,,\n"
    ),
    "side by side with one state column": sheet_of(
        [None, "m1", None, None, "m2"],
        ["State", *["Cycle time", "Tool life", "Power"] * 2],
        [1, 54.5, 1250, 5.5, 57, 40, 6],
        [2.0, 60, 36, 5],
    ),
    "machines in the headings": (
        "State;m1 cycle;m1 life;m1 power;m2 cycle;m2 life;m2 power\n1;54.5;1250;5.5;57;40;6\n2;60;36;5;;;\n"
    ),
}


@pytest.mark.parametrize("way", SAVED_BY_PEOPLE)
def test_tables_as_people_save_them(way):
    assert figures(SAVED_BY_PEOPLE[way]) == CLEAN


@pytest.mark.parametrize(
    ("note", "code_page"), [("Größe 2 µm", "cp1252"), ("łożysko węższe", "cp1250"), ("Токарный станок", "cp1251")]
)
def test_windows_code_pages(note, code_page):
    assert tables(f"{HEAD},note\nm1,1,5,5,5,{note}".encode(code_page))["m1"][0].note == note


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
        (f"{HEAD}\nm1,très,6,4,5".encode("cp1252"), {"encoding": "cp1252"}, ("très", 6, 4, 5)),
        (f"{HEAD}\nm1,赣弓啃护,6,4,5".encode("gbk"), {"encoding": "cp936"}, ("赣弓啃护", 6, 4, 5)),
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
        ("machine,state,Cycle time [mm],tool_life,power_kw\nm1,1,5,5,5", "the unit 'mm' does not fit"),
        (sheet_of(HEAD.split(","), ["m1", 1, datetime(2025, 5, 5), 5, 5]), "column C .*holds the date"),
        (sheet_of([*HEAD.split(","), "note"], ["m1", 1, 5, 5, 5, "=A2"]), "column F .*formula with no saved value"),
        (f"{HEAD}\n" + "".join(f"m1,{i},5,5,5\n" for i in range(5001)), "row 5002: .*limit of 5,000 states"),
    ],
)
def test_what_would_be_misread_is_refused(content, message):
    with pytest.raises(CaseError, match=message):
        tables(content)


def edited(cells):
    book = load_workbook(io.BytesIO(case_to_workbook(load_case(CASES / "failure.json"))))
    labels = {row[0].value: row[1] for row in book["Settings"].iter_rows()}
    for place, value in cells.items():
        sheet, _, address = place.partition("!")
        (book[sheet][address] if address else labels[place]).value = value
    return saved(book)


def test_all_of_a_workbooks_errors_come_at_once_by_cell():
    mistakes = {
        "Quantity": "many",
        "Machines!D3": -4,
        "States!C5": None,
        "States!B7": "1",
        "Covers!C2": "third shift",
        "Events!L2": 1.5,
    }
    with pytest.raises(CaseError) as refused:
        read_case(edited(mistakes), Reading())
    assert sorted(problem.partition(" (")[0] for problem in refused.value.problems) == [
        "sheet Covers, row 2, column C",
        "sheet Events, row 2, column L",
        "sheet Machines, row 3, column D",
        "sheet Settings, row 11, column B",
        "sheet States, row 5, column C",
        "sheet States, row 7, column B",
    ]
    with pytest.raises(CaseError, match=r"sheet Events, row 3 \(failure\): there is no machine 'm7'"):
        read_case(edited({"Events!C3": "m7"}), Reading())


@pytest.mark.parametrize(
    "spelling",
    ["30.06.2025", "30/6/25", "6/30/2025", "2025/06/30", "30 Jun 2025", "June 30, 2025", 45838, datetime(2025, 6, 30)],
)
def test_date_spellings(spelling):
    assert read_case(edited({"Due": spelling}), Reading()).order.due == date(2025, 6, 30)


@pytest.mark.parametrize("spelling", ["9,500", "9.500", "9 500"])
def test_a_quantity_has_no_decimals_to_be_unsure_of(spelling):
    assert read_case(edited({"Quantity": spelling}), Reading()).order.quantity == 9500


def test_an_ambiguous_date_is_asked_unless_another_settles_it():
    with pytest.raises(Unclear, match="'03/04/2026' can be read two ways"):
        read_case(edited({"Due": "03/04/2026"}), Reading())
    assert read_case(edited({"Due": "03/04/2026"}), Reading({"dates": "mdy"})).order.due == date(2026, 3, 4)
    assert read_case(edited({"Due": "03/04/2026", "Start": "30/05/2025"}), Reading()).order.due == date(2026, 4, 3)


def test_settings_as_people_type_them():
    typed = read_case(
        edited({"Availability": "85 %", "Weekdays": "Mon - Wed; Saturday", "Quantity": "8 000", "Shift start": 0.25}),
        Reading(),
    )
    assert (typed.line.availability, typed.calendar.weekdays) == (0.85, ("mon", "tue", "wed", "sat"))
    assert (typed.order.quantity, typed.calendar.shift_start.hour) == (8000, 6)


TRICKY = [
    "=1+1",
    "'=x",
    "007",
    "1.0",
    "1,250",
    "TRUE",
    "#N/A",
    "03/04/2026",
    "_x000D_",
    "_x005F_",
    "a;b",
    'say "x"',
    "# 5",
    "-",
    "ż😀",
]
TEXTS = st.sampled_from(TRICKY) | st.text(st.characters(exclude_categories=["C", "Zl", "Zp"]), max_size=8).map(
    str.strip
).filter(bool)
FIGURES = st.floats(0.01, 1000) | st.sampled_from([1.25, 1.125, 12.345])


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.lists(TEXTS, min_size=4, max_size=4, unique=True), FIGURES)
def test_what_is_exported_imports_to_the_same_case(seed, texts, figure):
    data = json.loads(
        json.dumps(random_case(seed)).replace('"m1"', json.dumps(f"{texts[0]}")).replace('"s1"', json.dumps(texts[1]))
    )
    data["requirements"] = {name: value for name, value in data["requirements"].items() if value != [None, None]}
    data["line"] |= {"name": texts[2], "note": f"{texts[2]}\n{texts[3]}"}
    data["calendar"] |= {"closed": ["2025-06-05"], "shift_start": "05:30", "country": "PL"}
    long = [{"id": str(i), "cycle_s": figure, "tool_life": 1, "power_kw": 0, "note": " a" * 900} for i in range(20)]
    data["line"]["spares"][0]["states"].append(
        {"id": f"{texts[3]}", "cycle_s": figure, "tool_life": figure, "power_kw": figure, "note": texts[2]}
    )
    data["events"] += [
        event("03T00:00", "states", machine=texts[1], states=long, note=texts[3]),
        event("04T09:30", "requirements", requirements={"cycle_s": None}),
        event("04", "hours", **{"from": "2025-06-07", "to": "2025-06-07", "hours": figure % 8}),
        event("05", "settings", availability=0.9),
    ]
    try:
        original = parse_case(data)
    except CaseError as error:
        assert "more than once" in str(error)  # a drawn id met a fixed one
        return
    assert read_case(case_to_workbook(original), Reading()) == original
    assert read_case(case_to_json(original).encode(), Reading()) == original
    states = {name: machine.states for name, machine in original.line.by_id.items()}
    for exported in (to_csv(states_table(states)), to_xlsx({"States": states_table(states)})):
        assert tables(exported, list(states)) == states


def test_files_of_the_first_format_open_whole():
    stored = ROOT / "tests" / "stored"
    assert load_case(stored / "case-1.xlsx") == load_case(stored / "case-1.json")
    assert len({event.type for event in load_case(stored / "case-1.json").events}) == 14


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda d: d["line"]["machines"][0].update(tool_prise=1),
            r"line.machines\[0\] \(m1\).tool_prise: .*Did you mean 'tool_price'",
        ),
        (
            lambda d: d["line"]["machines"][0]["states"][0].update(id=1),
            r"states\[0\].id: must be text, not 1. Put it in quotes",
        ),
        (
            lambda d: d.update(events=[event("03", "wear", machine="m1", percnt=5)]),
            r"events\[0\].percnt: .*Did you mean 'percent'",
        ),
        (lambda d: d["order"].update(due="2025-06-31"), "order.due: '2025-06-31' is not in the calendar"),
        (lambda d: d["order"].update(due="2029-01-01"), "limit of 3 years"),
        (lambda d: d.update(format=2), "Upgrade Taktboard"),
        (lambda d: d["line"].update(machines=[{}] * 101), "limit of 100 machines"),
        (lambda d: d["line"]["machines"][0].update(states=[{}] * 5001), "limit of 5,000 states"),
        (lambda d: d.update(events=[{}] * 50_001), "limit of 50,000 events"),
        (lambda d: d["requirements"].update(pinned={"m1": "9"}), "m1 has no state '9'"),
        (
            lambda d: d["line"].update(covers=[{"machine": "m1", "by": "m1", "mode": "merged"}]),
            r"covers\[0\]: 'm1' is no neighbour",
        ),
    ],
)
def test_a_bad_case_names_the_place_and_the_mend(change, message):
    data = case(machine("m1", (60, 50, 5)))
    change(data)
    with pytest.raises(CaseError, match=message):
        parse_case(data)


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(201 * 2**20))
    with pytest.raises(CaseError, match="200 MB unpacked"):
        read_case(buffer.getvalue(), Reading())


ODD = st.sampled_from(
    [
        None,
        True,
        0,
        -1,
        1,
        0.5,
        24,
        1e-300,
        1e6,
        1e15,
        1e308,
        10**40,
        "",
        "m1",
        "m2",
        "\ud800",
        "2025-06-02",
        "1970-01-01",
        "2200-12-31T23:59",
        [],
        {},
        [None, 0],
        [[]],
    ]
)


def leaves(node, path=()):
    for key, value in enumerate(node) if isinstance(node, list) else node.items() if isinstance(node, dict) else ():
        if not (isinstance(key, int) and key > 0 and path[-1] == "states"):
            yield (*path, key)
            yield from leaves(value, (*path, key))


@settings(max_examples=300)
@given(st.data())
def test_any_case_gets_an_answer_or_a_clear_refusal(data):
    spoilt = as_json(load_case(ROOT / "tests" / "stored" / "case-1.json"))
    *path, last = data.draw(st.sampled_from(list(leaves(spoilt))))
    node = spoilt
    for key in path:
        node = node[key]
    node[last] = data.draw(ODD)
    try:
        answer = solve(read_case(json.dumps(spoilt).encode(), Reading()), time_limit=2)
    except CaseError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert json.dumps(answer.to_dict(), allow_nan=False)


SAMPLES = [
    PLAIN.encode(),
    SAVED_BY_PEOPLE["the article's layout"].encode(),
    SAVED_BY_PEOPLE["side by side with one state column"],
    json.dumps(read(CASES / "rings.json")).encode(),
]


@settings(max_examples=400)
@given(
    st.sampled_from(SAMPLES),
    st.integers(0, 6000),
    st.integers(0, 30),
    st.binary(max_size=6) | st.sampled_from([b'"', b",", b"\n", b"sep=", b"1e999"]),
)
def test_damaged_bytes_are_read_or_refused(sample, start, length, noise):
    damaged = sample[: start % len(sample)] + noise + sample[start % len(sample) + length :]
    with suppress(CaseError):
        assert all(state.cycle_s > 0 for table in tables(damaged).values() for state in table)
    with suppress(CaseError):
        assert read_case(damaged, Reading()).line.machines


@settings(max_examples=60)
@given(st.data())
def test_any_cell_of_a_workbook_is_read_or_refused(data):
    book = load_workbook(ROOT / "tests" / "stored" / "case-1.xlsx")
    for _ in range(3):
        sheet = data.draw(st.sampled_from(book.worksheets))
        cell = sheet.cell(data.draw(st.integers(1, sheet.max_row)), data.draw(st.integers(1, sheet.max_column)))
        cell.value = data.draw(
            st.sampled_from(
                [None, True, -1, 0.5, 1e308, "x", "[]", "13:00 PM", "continued", datetime(2025, 6, 2, 7), "=A1"]
            )
        )
    with suppress(CaseError):
        assert read_case(saved(book), Reading()).line.machines
