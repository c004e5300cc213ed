import importlib.metadata
import io
import json
import os
import re
import socket
import subprocess
import sys
import urllib.error
import zipfile

import pytest

from dashboard import cli
from data import generate
from solver import load_case, parse_case
from solver.timeline import Timeline
from tests.builders import CASES, ROOT, case, event, machine, read
from tests.harness import Server, call
from tests.solver.orders.books import book_case, order


@pytest.fixture
def run(monkeypatch, capsys):
    """The command, in this process: a new one would spend seconds on imports."""

    def run(*arguments, input=""):
        monkeypatch.setattr(sys, "argv", ["taktboard", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.StringIO(input))
        monkeypatch.setattr(cli.signal, "signal", lambda *_: None)
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return subprocess.CompletedProcess(arguments, ended.value.code, *capsys.readouterr())

    return run


def run_apart(*arguments, **options):
    command = [sys.executable, ROOT / "app.py", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options)


def written(tmp_path, data):
    (tmp_path / "case.json").write_text(json.dumps(data))
    return tmp_path / "case.json"


def test_solve_prints_a_summary_or_json(run):
    assert (
        "Advice: 52,715 to finish, 57 s cycle, 6.49 per unit, finishes Mon 23 Jun"
        in run("solve", CASES / "rings.json").stdout
    )
    done = run("solve", CASES / "rings.json", "--json", "--tolerance", "0", "--engine", "cpsat")
    assert (done.returncode, len(json.loads(done.stdout)["pareto"])) == (0, 15)


def test_exit_statuses(run, tmp_path):
    late = run("solve", written(tmp_path, case(machine("m1", (80, 50, 5)))), "--json")
    assert (late.returncode, json.loads(late.stdout)["status"]) == (1, "infeasible")
    complete = case(machine("mł", (80, 50, 5)), events=[event("03", "count", produced=8000)])
    assert run("solve", written(tmp_path, complete)).returncode == 0
    assert run("solve", CASES / "rings.json", "--time-limit", "0").returncode == 3
    for arguments, message in (
        (["nothing.json"], "cannot be opened"),
        ([CASES / "rings.json", "--tolerance", "-1"], "from 0 to 1"),
    ):
        refused = run("solve", *arguments)
        assert (refused.returncode, refused.stdout) == (2, "") and message in refused.stderr


@pytest.mark.slow
def test_states_replace_a_table_once_its_question_is_answered(run, tmp_path):
    (tmp_path / "new.csv").write_text("machine;state;cycle_s;tool_life;power_kw\nm1;łatwy;60;1.250;5", encoding="utf-8")
    arguments = ("solve", written(tmp_path, case(machine("m1", (80, 50, 5)))), "--states", tmp_path / "new.csv")
    assert "new.csv: row 2, column D" in run(*arguments).stderr
    assert (
        "tools 0.0400"
        in run_apart(*arguments, "--assume", "decimal=comma", env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout
    )


def test_replay_replans_after_each_days_events(run):
    played = json.loads(run("replay", CASES / "events.json", "--json").stdout)
    assert [(step["at"][:10], len(step["events"])) for step in played["steps"]] == [
        ("2025-06-01", 0),
        ("2025-06-10", 1),
        ("2025-06-11", 2),
        ("2025-06-12", 6),
    ]
    assert played["steps"][-1]["recommended"]["states"] == read(CASES / "events.answer.json")["recommended"]["states"]
    assert (sum(day["made"] for day in played["schedule"]), played["schedule"][-1]["cumulative"]) == (3100, 9500)
    assert "Tue 10 Jun 06:00: m2 runs 30 % slower" in run("replay", CASES / "events.json").stdout


@pytest.mark.slow
def test_serving_beyond_loopback_says_how_to_make_the_first_account(run, tmp_path):
    folder = ("--data-dir", tmp_path)
    refused = run("serve", "--host", "0.0.0.0", "--port", "0", *folder)
    assert refused.returncode == 2 and "taktboard account add" in refused.stderr
    assert run("account", "add", "ann", *folder, input="short\n").returncode == 2
    assert run("account", "add", "ann", *folder, input="a long password\n").returncode == 0
    token = run("token", "add", "MES", *folder).stdout.strip()
    server = Server(tmp_path, "--url", "https://board.example")
    try:
        assert len(server.call("/api/v1/lines", headers={"Authorization": f"Bearer {token}"})) == 2
        assert run("backup", tmp_path / "copy.db", *folder).returncode == 0
        assert run_apart("token", "remove", "MES", *folder).returncode == 0
        with pytest.raises(urllib.error.HTTPError, match="401"):
            server.call("/api/v1/lines", headers={"Authorization": f"Bearer {token}"})
        said = run("restore", tmp_path / "copy.db", *folder).stdout
        assert all(part in said for part in (f"to {tmp_path / 'taktboard.db'}", "before-restore", "the backup: MES."))
        assert "Token 'MES' revoked, by the command line" in (tmp_path / "taktboard.log").read_text()
        assert len(server.call("/api/v1/lines", headers={"Authorization": f"Bearer {token}"})) == 2
    finally:
        server.stop()


def test_the_version_is_printed(run):
    assert re.fullmatch(r"taktboard \d+\.\d+\.\d+\n", run("--version").stdout)


def test_a_busy_port_gets_a_plain_message(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = run("serve", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert refused.returncode == 2 and "is in use" in refused.stderr


@pytest.mark.slow
def test_the_wheel_runs_from_any_folder_and_beside_another_app(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site := tmp_path / "site")
    (tmp_path / "app.py").write_text("raise SystemExit('This is another project.')")
    [entry] = importlib.metadata.Distribution.at(next(site.glob("*.dist-info"))).entry_points
    script = f"import {entry.module} as m, dashboard.paths as p; print(p.ASSETS, flush=True); m.{entry.attr}()"
    command = [sys.executable, "-c", script, "serve", "--no-browser", "--port", "0", "--data-dir", "data"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout.readline().startswith(str(site))
            url = re.search(r"http\S+", server.stdout.readline())[0]
            assert call(f"{url}/api/v1/lines/bearing-rings/plan")["status"] == "optimal"
            assert {file.name for file in (ROOT / "assets").iterdir()} == {
                file.name for file in site.glob("dashboard/_bundled/assets/*")
            }
        finally:
            server.terminate()


@pytest.mark.parametrize("name", generate.EXAMPLES)
def test_the_examples_are_what_the_generator_gives(name):
    assert parse_case(generate.EXAMPLES[name]()) == load_case(ROOT / "data" / name)


@pytest.mark.slow
def test_the_library_needs_neither_dash_nor_a_database():
    script = (
        "import solver, sys; print(solver.__all__, [m for m in ('dash', "
        "'sqlalchemy', 'dashboard') if m in sys.modules])"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    ).stdout
    assert printed == (
        "['Answer', 'Case', 'CaseError', 'OrderBook', 'Plan', 'build_states', "
        "'fit_tool_life', 'load_case', 'parse_case', 'sequence', 'solve'] []\n"
    )


def test_shifts_gives_each_shifts_figures(run, tmp_path):
    events = [event("02", "plan", states={"m1": "1"}), event("03T14:00", "count", produced=864)]
    (file := tmp_path / "case.json").write_text(json.dumps(case(machine("m1", (60, 50, 5)), events=events)))
    shifts = json.loads(run("shifts", file, "--json").stdout)["shifts"]
    assert [(each["start"], each["made"], each["oee"]) for each in shifts] == [
        (f"2025-06-0{day}T06:00:00", 432, 0.9) for day in (2, 3)
    ]
    assert run("shifts", file).stdout.splitlines()[1].split()[5:8] == ["432", "0", "100"]


@pytest.mark.parametrize("events", [[], [{"at": "2026-03-02", "type": "switch", "id": "2"}]])
def test_a_list_of_orders_is_merged_or_its_question_named(run, tmp_path, events):
    file, listed = tmp_path / "case.json", tmp_path / "orders.csv"
    file.write_text(json.dumps(book_case(order("1", 240, "04", "A"), order("2", 240, "05", "A"), events=events)))
    listed.write_text("Order,Product,Quantity,Due\n3,A,100,04/05/2026\n")
    refused = run("sequence", file, "--orders", listed)
    assert (refused.returncode, "dates=dmy" in refused.stderr) == (2, True)
    book = json.loads(run("sequence", file, "--orders", listed, "--assume", "dates=dmy", "--json").stdout)
    assert {each["id"] for each in book["orders"]} == {"1", "2", "3"}
    assert Timeline(load_case(file, orders=listed, assume={"dates": "mdy"})).situation.queue[-1].due.month == 4
