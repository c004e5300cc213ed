import pytest

from dashboard.charts import style
from tests.dashboard.visitor import Visitor

RINGS = ("cycle_s", "energy_cost", "tool_cost")


@pytest.fixture
def screen(client):
    return Visitor(client, "/dispatch/bearing-rings").settle()


def drag(screen, ring, side, value):
    return screen.set("ring-moved", "data", {"ring": ring, "side": side, "value": value})


def trace(screen, ring, name):
    return next(each for each in screen.figure(ring)["data"] if each["name"] == name)


def scales(screen):
    return [screen.figure(ring)["layout"]["polar"]["radialaxis"]["range"] for ring in RINGS]


def test_the_blue_dots_are_those_inside_every_ring(screen):
    dots = [trace(screen, ring, "plans") for ring in RINGS]
    inside = [c <= 75 and e <= 0.5 and 3.5 <= t <= 5 for c, e, t in zip(*(each["r"] for each in dots), strict=True)]
    assert [colour == style.BLUE for colour in dots[0]["marker"]["color"]] == inside
    assert len({cycle for cycle, fits in zip(dots[0]["r"], inside, strict=True) if fits}) >= 12 and not all(inside)


def test_moving_one_ring_leaves_the_other_scales_alone(screen):
    before, blue = scales(screen), trace(screen, "cycle_s", "plans")["marker"]["color"].count(style.BLUE)
    drag(screen, "cycle_s", 1, 66).settle()
    assert scales(screen)[1:] == before[1:]
    assert 0 < trace(screen, "cycle_s", "plans")["marker"]["color"].count(style.BLUE) < blue
    assert "■ 73 s" in screen.text("cycle_s-values")
    assert trace(screen, "cycle_s", "running")["marker"] == style.DISRUPTED


def test_a_ring_that_leaves_no_plan_asks_first(screen):
    assert "no plan fits" in drag(screen, "cycle_s", 1, 30).dialog and "Cycle time: up to 30 s" in screen.dialog
    assert screen.tap("Keep it as it was").text("cycle_s-edges") == "up to 75 s"
    assert drag(screen, "cycle_s", 1, 30).tap("Change it anyway").text("cycle_s-edges") == "up to 30 s"


def test_edges_can_be_typed_and_swapped_ones_are_refused(screen):
    screen.tap("3.50 to 5.00").fill(tool_cost_0="9").tap("Save")
    assert screen.refusal == "Tool cost from, m.u.: is above the upper limit. Swap the two."
    assert screen.fill(tool_cost_0="", tool_cost_1="4,5").tap("Save").text("tool_cost-edges") == "up to 4.50 m.u."


def test_the_limit_on_total_cost_and_the_rules_are_within_two_taps(screen):
    assert "Total cost up to" in screen.tap("More").tap("Rings and total cost").dialog
    screen.close_dialog().tap("More").tap("Rules").fill(min_on_time="0,9").tap("Save the rules")
    assert screen.refusal == "Least chance to be on time, %: must be from 1 to 100. Write nine in ten as 90."


def test_a_tapped_plan_is_marked_and_has_an_address(screen):
    code, *_ = trace(screen, "cycle_s", "plans")["customdata"][0]
    screen.set("plan-picked", "data", {"code": code})
    assert screen.address["plan"] == code
    assert [trace(screen, ring, "selected")["r"] for ring in RINGS] == [
        trace(screen, ring, "plans")["r"][:1] for ring in RINGS
    ]


def test_a_limit_that_is_too_large_is_refused_under_its_label(client):
    screen = Visitor(client, "/dispatch/bearing-rings").tap("Limits on energy cost: up to 0.500 m.u.")
    assert screen.fill(energy_cost_1="1e99").tap("Save").refusal.startswith("Energy cost up to")
