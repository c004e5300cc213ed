import io
import json
import zipfile
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from solver import CaseError, load_case, parse_case, solve
from solver.domain import as_json
from solver.files import FileImport, read_case
from tests.builders import CASES, ROOT, case, event, machine, read
from tests.solver.files.samples import PLAIN, SAVED_BY_PEOPLE, saved, tables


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
        (lambda d: d["line"].update(machines=[{}] * 101), "limit of 100 entries"),
        (lambda d: d["line"]["machines"][0].update(states=[{}] * 5001), "limit of 5,000 entries"),
        (lambda d: d.update(events=[{}] * 50_001), "limit of 50,000 entries"),
        (lambda d: d["requirements"].update(pinned={"m1": "9"}), "m1 has no setting '9'"),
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
        read_case(buffer.getvalue(), FileImport())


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


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data())
def test_any_case_gets_an_answer_or_a_clear_refusal(data):
    spoilt = as_json(load_case(ROOT / "tests" / "stored" / "case-1.json"))
    *path, last = data.draw(st.sampled_from(list(leaves(spoilt))))
    node = spoilt
    for key in path:
        node = node[key]
    node[last] = data.draw(ODD)
    try:
        answer = solve(read_case(json.dumps(spoilt).encode(), FileImport()), time_limit=2)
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


@pytest.mark.slow
@settings(max_examples=150)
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
        assert read_case(damaged, FileImport()).line.machines


@pytest.mark.slow
@settings(max_examples=25)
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
        assert read_case(saved(book), FileImport()).line.machines
