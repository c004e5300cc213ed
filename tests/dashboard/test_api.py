import io
import json
import re

import pytest
from openpyxl import load_workbook

from dashboard.roles import AT_THE_MACHINE
from solver import load_case, parse_case, solve
from solver.limits import MAX_FILE_BYTES
from tests.builders import CASES, case, event, machine, read

LINE = "/api/v1/lines/bearing-rings"


@pytest.mark.slow
def test_a_gateways_round(client):
    failure, key = {"type": "failure", "machine": "m2"}, {"Idempotency-Key": "plc-17"}
    assert [client.post(f"{LINE}/events", json=failure, headers=key).json for _ in range(2)] == [{"entry": 2}] * 2
    assert client.post(f"{LINE}/counts", json={"produced": 40}, headers=key).status_code == 409
    assert client.post(f"{LINE}/counts", json={"produced": 12}).json == {"entry": 3}
    line = client.get(LINE).json
    assert (line["verdict"], line["produced"], line["entry"], line["finish"]) == ("stopped", 12, 3, None)
    answer = client.get(f"{LINE}/plan").json
    assert answer["cpsat"] in ("working", "proven")
    exported = parse_case(client.get("/download/bearing-rings/case.json").json)
    assert answer | {"cpsat": None} == solve(exported).to_dict()
    plan = {"type": "plan", **{key: answer["recommended"][key] for key in ("structure", "states")}}
    assert client.post(f"{LINE}/events?seen=1", json=plan).status_code == 409
    assert client.post(f"{LINE}/events?seen=3", json=plan).status_code == 200
    days = [day for day in client.get(f"{LINE}/schedule").json if day["planned"]]
    assert (days[-1]["day"], days[-1]["cumulative"]) == (answer["recommended"]["finish"], 8000)


def test_solving_a_case(client):
    reply = client.post("/api/v1/solve?tolerance=0", json=read(CASES / "rings.json"))
    assert reply.json == solve(load_case(CASES / "rings.json"), tolerance=0).to_dict()
    assert client.post("/api/v1/solve?tolerance=nan", json={}).status_code == 400


def test_the_description_covers_every_route_and_its_references_resolve(client):
    spec = client.get("/api/v1/openapi.json").json
    served = {
        re.sub(r"<(?:path:)?(\w+)>", r"{\1}", rule.rule)
        for rule in client.application.url_map.iter_rules()
        if rule.endpoint.startswith("api.")
    }
    assert set(spec["paths"]) == served - {"/api/v1/openapi.json"}
    assert set(re.findall(r"#/components/schemas/(\w+)", json.dumps(spec))) <= set(spec["components"]["schemas"])
    assert client.get("/health").json == {"status": "ok"}
    assert client.get("/api/v1/nothing").status_code == client.get("/api/v1/lines/nothing").status_code == 404


@pytest.mark.parametrize("path", ["/api/v1/solve", f"{LINE}/events"])
def test_limits_are_refused_by_name(client, path):
    for body, named in ((b" " * (MAX_FILE_BYTES + 1), "20 MB"), (b"[" * 100_000, "nesting")):
        reply = client.post(path, data=body, content_type="application/json")
        assert reply.status_code == 400 and named in reply.json["error"]


def test_a_callback_is_refused_for_its_nesting_too(client):
    reply = client.post("/_dash-update-component", data=b"[" * 100_000, content_type="application/json")
    assert reply.status_code == 400 and "nesting" in reply.json["error"]


def test_formulas_stay_text_in_every_export(client, services):
    formula = '=HYPERLINK("x")'
    lathe = machine(formula, (60, 50, 5))
    lathe["states"][0] |= {"id": "+1", "note": "@SUM(1)"}
    data = case(lathe, name=f"{formula}\r\nX: y", events=[event("02", "plan", states={formula: "+1"}, note="-2+3")])
    key = services.store.create(parse_case(data), "own", AT_THE_MACHINE)
    for what in ("case", "states", "set", "comparison"):
        reply = client.get(f"/download/{key}/{what}.xlsx")
        cells = [cell for sheet in load_workbook(io.BytesIO(reply.data)) for row in sheet.iter_rows() for cell in row]
        assert any(formula in str(cell.value) for cell in cells) and all(cell.data_type != "f" for cell in cells)
        assert re.fullmatch(r"attachment; filename=[a-z.-]+", reply.headers["Content-Disposition"])
        if what != "case":
            assert not re.search(
                r'(^|[,\n])"?[=+@]', client.get(f"/download/{key}/{what}.csv").data.decode("utf-8-sig")
            )


@pytest.mark.parametrize("counter", [65_500, 480])
def test_a_raw_counter_is_recorded_but_never_without_a_warning(client, services, counter):
    services.store.mark("bearing-rings", "clock", {"to": "2025-06-24T10:00:00"}, AT_THE_MACHINE)
    estimate = client.get(LINE).json["produced"]
    replies = [client.post(f"{LINE}/counts", json={"produced": counter + more}).json for more in range(3)]
    line = client.get(LINE).json
    assert line["produced"] == counter + 2
    for reply in (*replies, line, client.get(f"{LINE}/plan").json):
        assert f"the estimate of {estimate:,}" in reply["warnings"][0]
    assert "warnings" not in client.post(f"{LINE}/counts", json={"produced": estimate - 5}).json
    assert "warnings" not in client.post(f"{LINE}/counts", json={"produced": counter, "confirmed": True}).json


def test_the_reply_to_a_late_count_speaks_of_that_count(client, services):
    services.store.mark("bearing-rings", "clock", {"to": "2025-06-24T10:00:00"}, AT_THE_MACHINE)
    client.post(f"{LINE}/counts", json={"produced": client.get(LINE).json["produced"]})
    assert (
        "count of 5,000"
        in client.post(f"{LINE}/counts", json={"produced": 5000, "at": "2025-06-03"}).json["warnings"][0]
    )
