"""The web pages and XML that ERPs save as .xls."""

import quopri
from datetime import date

import pytest

from solver import CaseError
from tests.solver.files.order_lists import merged

PAGE = """<html><head><meta charset="windows-1250"><title>Lista</title><style>td {}</style></head><body>
<h1>Zlecenia</h1><table><tr><th>Zlecenie<th>Klient<th>Ilość<th>Termin
<tr><td>71<td rowspan=2>Żuraw &amp;<br>Syn<td x:num="1200">1.200<td>06.05.2026
<tr><td>72<td><b>40</b>&nbsp;<td>07.05.2026
<tr style="display: none"><td>73<td><td>9<td>08.05.2026</table></body></html>""".encode("cp1250")
PACKED = (
    b'MIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n boundary="cut"\r\n\r\n'
    b"--cut\r\nContent-Type: text/html\r\n\r\n<html><frameset></frameset></html>\r\n"
    b"--cut\r\nContent-Type: text/html\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n%s\r\n--cut--"
) % quopri.encodestring(PAGE)


def cell(value, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


def workbook(*rows, prolog=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?>{prolog}<Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="List"><Table>{"".join(rows)}</Table></Worksheet></Workbook>'
    )


XML = workbook(
    f"<Row>{''.join(map(cell, ['Order', 'Customer', 'Quantity', 'Due']))}</Row>",
    '<Row ss:Index="3">' + cell(71, "Number") + cell("Żuraw &amp; Syn", more='ss:MergeDown="1"') + cell(1200, "Number"),
    cell("2026-05-06T00:00:00.000", "DateTime") + "</Row>",
    "<Row>" + cell(72) + cell(40, "Number", 'ss:Index="3"') + cell("07.05.2026") + "</Row>",
    '<Row ss:Hidden="1">' + cell(73) + cell("") + cell(9) + cell("08.05.2026") + "</Row>",
)


@pytest.mark.parametrize(
    "content", [PAGE, PACKED, XML, XML.encode("utf-16")], ids=["html", "mhtml", "xml", "xml in UTF-16"]
)
def test_each_gives_the_same_orders(content):
    assert [(each.id, each.name, each.quantity, each.due) for each in merged(content).queue[1:]] == [
        ("71", "Żuraw & Syn", 1200, date(2026, 5, 6)),
        ("72", "Żuraw & Syn", 40, date(2026, 5, 7)),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(f"<Row>{cell('&a;')}</Row>", prolog='<!DOCTYPE Workbook [<!ENTITY a "Order">]>'), "document type"),
        (XML[:-40], "XML is damaged"),
        (PAGE[:-60], "ends in the middle"),
    ],
    ids=["entity", "xml cut short", "html cut short"],
)
def test_what_is_unsafe_or_cut_short_is_refused(content, message):
    with pytest.raises(CaseError, match=message):
        merged(content)
