from dashboard.components.line_edits import Target
from dashboard.pages.setup.builder import open_builder
from tests.solver.files.test_plant_tables import TABLES

KNOWN = {"speed": 200, "feed": "0,2", "cutting_s": 40, "idle_kw": 2}


def test_it_keeps_the_measured_state_starts_narrow_and_remembers(setup):
    setup.tap("Build settings", machine="m1").fill(**KNOWN).tap("Preview")
    assert "off by 28 to 55 %" in setup.dialog
    measured, *estimates = setup.tap("Allow more feed").line.machines[0].states
    assert (measured.id, measured.cycle_s, measured.tool_life, measured.power_kw) == ("1", 60, 50, 5)
    assert (measured.note, measured.estimated) == ("200 m/min, 0.2 mm/rev", False)
    assert (estimates[0].id, estimates[-1].id) == ("180/0.18", "220/0.22")
    assert all(state.estimated and not state.try_first for state in estimates)
    setup.tap("Build settings", machine="m1").fill(speed_1=300).tap("Preview")
    assert "try first" in setup.dialog
    states = setup.tap("Use them").line.machines[0].states
    assert states[0] == measured and states[-1].try_first


def test_three_trials_in_which_feed_lengthens_life_are_not_believed(setup):
    trials = (TABLES / "trials.txt").read_text()
    setup.force(open_builder.id(target=Target(machine="m1", product="A"))).fill(**KNOWN, trials=trials).tap("Preview")
    assert "Three settings always fit" in setup.dialog and "more feed lengthens tool life" in setup.dialog
    assert "R²" not in setup.dialog
    lives = {state.id: state.tool_life for state in setup.tap("Allow more feed").line.products[0].states["m1"]}
    assert lives["200/0.22"] < lives["1"] < lives["200/0.18"]


def test_a_mistake_is_named_by_its_field(setup):
    setup.tap("Build settings", machine="m1").fill(**KNOWN | {"cutting_s": 70}).tap("Preview")
    assert setup.refusal == "Of this, cutting, s: is longer than the cycle. Correct one of them."
    assert setup.fill(cutting_s=40, feed=200).tap("Preview").refusal.startswith("Feed, mm/rev: 200 mm/rev is unlikely")


def test_a_proposal_that_rests_on_a_far_estimate_says_try_first(setup):
    setup.tap("Edit how it runs").fill(buffers="yes").tap("Save")
    setup.tap("Edit", machine="m2").fill(tool_price=2).tap("Save")  # so that running fast pays
    assert "try it first" not in setup.open("/dispatch/flanges").settle().text().lower()
    setup.open("/line/flanges").tap("Build settings", machine="m2").fill(**KNOWN, speed_0=260, speed_1=300)
    setup.tap("Preview").tap("Use them")
    assert "try it first" in setup.open("/dispatch/flanges").settle().text().lower()


def test_more_feed_is_asked_about_with_its_worth_and_is_left_out_unless_allowed(setup):
    setup.tap("Build settings", machine="m1").fill(**KNOWN).tap("Preview")
    assert "7 settings have more feed" in setup.dialog
    assert "tools would cost 0.836 a unit, not 1.00" in setup.dialog
    states = setup.tap("Use them without more feed").line.machines[0].states
    assert {state.id.split("/")[1] for state in states[1:]} == {"0.18", "0.2"}
    setup.tap("Build settings", machine="m1").fill(feed_1="0.2").tap("Preview")
    assert "more feed" not in setup.dialog and setup.button("Use these")
