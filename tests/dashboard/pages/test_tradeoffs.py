import csv
import io
from datetime import timedelta

import pytest

from solver import parse_case, solve, wording
from tests.builders import case, event, machine, shift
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
    drawn = next(trace for trace in screen.figure("cycle-tool")["data"] if trace["name"] == "Best trade-offs")["x"]
    assert listed == drawn == [float(row[0]) for row in download(client, screen, "set")[1:]] == [50, 60, 70]
    assert screen.text("counted").startswith("Plans that keep every rule: 3, counted exactly")


def priced(**requirements):
    """Every faster setting is dearer, and the order needs no overtime."""
    mill = machine("m1", (50, 10, 9), (55, 20, 7), (60, 50, 5), (60, 45, 3))
    calendar = {"shifts": [shift("06:00", "14:00")], "max_overtime_h": 0}
    return case(mill, quantity=2000, calendar=calendar, requirements=requirements, currency="EUR")


def best(data):
    return solve(parse_case(data)).recommended


def test_an_hour_sooner_costs_what_a_due_time_an_hour_sooner_would(screen_of):
    data = priced()
    base = best(data)
    due = f"{base.finish_at - timedelta(hours=1):%Y-%m-%dT%H:%M:%S}"
    sooner = best(data | {"order": data["order"] | {"due": due}})
    screen = screen_of(data, page="tradeoffs")
    assert f"sooner cost? {wording.amount(sooner.order_cost - base.order_cost)} EUR more." in screen.text("answers")
    assert screen.tap("Show that plan").address["plan"] == sooner.states["m1"] == "2"


def test_a_ring_costs_what_the_order_would_save_without_it(screen_of):
    rings = {"cycle_s": [None, 56], "energy_cost": [None, 5]}
    saving = best(priced(**rings)).order_cost - best(priced(energy_cost=[None, 5])).order_cost
    screen = screen_of(priced(**rings), page="tradeoffs")
    assert f"Cycle time {wording.amount(saving)} EUR Energy cost nothing" in screen.text("answers")
    assert "cycle time no limit" in screen.tap("Try without the first").text("banner").lower()


def test_a_currency_stays_text_in_a_hover_template(screen_of):
    screen = screen_of(LINE | {"line": LINE["line"] | {"currency": "%{x}<b>"}}, page="tradeoffs")
    assert "per unit, %&#123;x}&lt;b&gt;: %{y" in screen.figure("cycle-tool")["data"][-1]["hovertemplate"]


def test_a_trial_compares_before_and_after_and_says_how_to_hold_the_cost(screen):
    screen.tap("…something else changes?").tap("Prices").fill(of="energy", percent=1000).tap("Try").settle()
    assert "Running plan 15,867 to finish, 60 s cycle" in screen.text("tried")
    assert "+0.84" in screen.text("tried")  # from 1.98 to 2.82: 5 kW for a minute, at 10 more a kWh
    assert "Can cost be held at 1.98 per unit? No" in screen.text("tried")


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
    screen.until(lambda: "m1 s1 stands in for m1" in screen.set("fallbacks-poll", "n_intervals", 1).dialog)
    assert "Nothing changes on the line" in screen.close_dialog().tap("More").tap("How to read the spirals").dialog


def test_every_way_out_can_be_listed(screen_of):
    screen = screen_of(LINE | {"requirements": {"cycle_s": [None, 55], "tool_cost": [None, 2]}}).tap("Ways out")
    assert "Allow cycle time up to 60 s" in screen.dialog and "Allow tool cost up to 2.50" in screen.dialog
