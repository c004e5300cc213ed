import csv
import io

import pytest

from tests.builders import case, event, machine
from tests.dashboard.visitor import Visitor

LINE = case(machine("m1", (50, 20, 9), (60, 50, 5), (70, 60, 3)), events=[event("02", "plan", states={"m1": "2"})])


@pytest.fixture
def screen(screen_of):
    return screen_of(LINE, page="tradeoffs")


def download(client, screen, name):
    reply = client.get(f"/download/{screen.address['line']}/{name}.csv")
    return list(csv.reader(io.StringIO(reply.data.decode("utf-8-sig"))))


def test_the_table_the_charts_and_the_download_hold_the_same_set(screen, client):
    listed = [row["c0"] for row in screen.props({"grid": "plans"})["rowData"]]
    drawn = next(trace for trace in screen.figure("cycle-tool")["data"] if trace["name"] == "Pareto set")["x"]
    assert listed == drawn == [float(row[0]) for row in download(client, screen, "set")[1:]] == [50, 60, 70]
    assert screen.text("counted").startswith("3 admissible plans, counted exactly")


def test_a_trial_compares_before_and_after_and_says_how_to_hold_the_cost(screen):
    screen.tap("…something else changes?").tap("Prices").fill(of="energy", percent=1000).tap("Try").settle()
    assert "Running plan 15,867 to finish, 60 s cycle" in screen.text("what-if")
    assert "+0.84" in screen.text("what-if")  # from 1.98 to 2.82: 5 kW for a minute, at 10 more a kWh
    assert "Can cost be held at 1.98 per unit? No" in screen.text("what-if")


def test_a_trial_can_be_saved_and_made_real(screen, client):
    screen.tap("…energy prices rise?").tap("+40 %").tap("Save").fill(title="Winter").tap("Save the trial").tap(
        "Discard"
    )
    assert "Energy price" not in Visitor(client, f"/history/{screen.address['line']}").text("history")
    screen.tap("Winter").tap("Make it real").tap("Make it real")
    assert "trial" not in screen.address
    assert [row[3] for row in download(client, screen, "history")[1:2]] == ["Energy price up 40 %"]


def test_the_dialogs_that_look_closer(screen_of):
    spare = machine("s1", (60, 40, 5))
    data = case(
        machine("m1", (60, 50, 5), mtbf_h=100, mttr_h=2),
        spares=[spare],
        covers=[{"machine": "m1", "by": "s1", "mode": "spare"}],
        events=[event("02", "plan", states={"m1": "1"})],
    )
    screen = screen_of(data)
    assert "Can lose before it is late 34.7 h" in screen.tap("More").tap("How safe is the plan?").dialog  # 168 − 133.3
    screen.close_dialog().tap("More").tap("If a machine fails")
    screen.until(lambda: "m1 spare s1 stands in for m1" in screen.set("fallbacks-poll", "n_intervals", 1).dialog)
    assert "Nothing changes on the line" in screen.close_dialog().tap("More").tap("How to read the spirals").dialog


def test_every_way_out_can_be_listed(screen_of):
    screen = screen_of(LINE | {"requirements": {"cycle_s": [None, 55], "tool_cost": [None, 2]}}).tap("Ways out")
    assert "Allow cycle time up to 60 s" in screen.dialog and "Allow tool cost up to 2.50" in screen.dialog
