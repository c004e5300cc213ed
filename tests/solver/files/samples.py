"""One state table, in the many ways that people save it."""

import io

from openpyxl import Workbook

from solver import parse_case
from solver.files import FileImport, read_state_tables
from tests.builders import case, machine

HEAD = "machine,state,cycle_s,tool_life,power_kw"
CLEAN = {"m1": [("1", 54.5, 1250, 5.5), ("2", 60, 36, 5)], "m2": [("1", 57, 40, 6)]}


LINE = parse_case(case(machine("m1", (60, 50, 5)) | {"name": "Rough lathe"}, machine("m2", (60, 50, 5)))).line


def tables(content, file_import=None, line=LINE, **answers):
    """The machines' own tables."""
    data = content.encode() if isinstance(content, str) else content
    return {
        name: states for (_, name), states in read_state_tables(data, line, file_import or FileImport(answers)).items()
    }


def figures(content, file_import=None, **answers):
    return {
        name: [(s.id, s.cycle_s, s.tool_life, s.power_kw) for s in table]
        for name, table in tables(content, file_import, **answers).items()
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
