"""Files to download, and the set-up sheet to print."""

import io
from datetime import date

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue

from dashboard.errors import Conflict, Missing
from dashboard.frame import TABLES, Screen
from dashboard.service import applied_plan
from solver.analysis import needs
from solver.files import ExportTable, case_to_json, case_to_workbook, states_table, template_case, to_csv, to_xlsx
from solver.language import shown, tr
from solver.plans import running_plan, settings, structure_text
from solver.timeline import finish_text, overtime_text
from solver.tooling import NO_TOOL_LIFE

_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

downloads = Blueprint("downloads", __name__)


@downloads.get("/download/template.xlsx")
def template() -> ResponseReturnValue:
    return _attachment(case_to_workbook(template_case(date.today())), "taktboard-template", "xlsx")


@downloads.get("/download/<line>/<what>.<any(csv, json, xlsx):kind>")
def download(line: str, what: str, kind: str) -> ResponseReturnValue:
    screen = Screen.of_request({**request.args, "line": line})
    tables = {"states": _states, **TABLES}
    if what == "case" and kind != "csv":
        case = screen.snapshot.as_case()
        data = case_to_workbook(case) if kind == "xlsx" else case_to_json(case).encode()
    elif what in tables and kind != "json":
        table = tables[what](screen)
        data = to_csv(table) if kind == "csv" else to_xlsx({what.capitalize(): table})
    else:
        raise Missing(tr("There is no such download."))
    return _attachment(data, f"{screen.log.key}-{what}", kind)


@downloads.get("/sheet/<line>")
def sheet(line: str) -> ResponseReturnValue:
    screen = Screen.of_request({"line": line})
    situation = screen.situation
    if not situation.run or (plan := running_plan(situation)) is None:
        raise Conflict(tr("No plan is running. Apply one on Dispatch, then print its sheet."))
    return render_template(
        "sheet.html",
        name=shown(screen.log.name),
        label=situation.line.label,
        situation=situation,
        plan=plan,
        applied=applied_plan(screen.snapshot),
        structure=structure_text(plan.structure, situation.line) if plan.structure else "",
        finish=finish_text(situation, plan),
        overtime=overtime_text(situation, plan) or tr("No overtime"),
        rows=settings(situation, plan).values(),
        tools=needs(situation, plan).tools,
        no_tool=NO_TOOL_LIFE,
    )


def _states(screen: Screen) -> ExportTable:
    return states_table(screen.situation.line)


def _attachment(data: bytes, name: str, kind: str) -> ResponseReturnValue:
    return send_file(io.BytesIO(data), _TYPES[kind], as_attachment=True, download_name=f"{name}.{kind}")
