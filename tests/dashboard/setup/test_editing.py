import pytest

from dashboard.components.line_edits import Target
from dashboard.pages.setup.state_grid import open_states
from dashboard.service import setup_warnings
from tests.builders import case, machine, timeline


def figures(states):
    return [(state.id, state.cycle_s, state.tool_life, state.power_kw) for state in states]


def test_a_machine_is_added_moved_and_removed_with_its_covers(setup):
    setup.tap("Add a machine").fill(name="Washer", cycle_s=0, power_kw=2, tool_price=0, count=2, reset_cost="7,5")
    assert setup.tap("Add the machine").refusal == "Cycle time, s: is 0.0. Make it more than 0."
    added = setup.fill(cycle_s=120).tap("Add the machine").line.machines[2]
    assert (added.id, added.count, added.reset_cost, added.labour_per_h, added.tool_price) == ("m3", 2, 7.5, 36, 0)
    assert "Tool price no tool" in setup.text("machines")
    setup.tap("Edit", machine="m3").fill(place="spare").tap("Save")
    assert "No cover uses the spare Washer" in setup.text("notes")
    setup.tap("Add a cover").fill(by="m3", mode="spare", setup_h="1,5").tap("Save the cover")
    assert [(cover.machine, cover.by, cover.setup_h) for cover in setup.line.covers] == [("m1", "m3", 1.5)]
    setup.tap("Edit", machine="m3").tap("Remove it")
    assert (list(setup.line.by_id), setup.line.covers) == (["m1", "m2"], ())


def test_a_typed_tool_life_of_4_000_is_never_stored_as_4(setup):
    setup.tap("Add a machine").fill(cycle_s=60, tool_life="4,000", power_kw="7,125").tap("Add the machine")
    assert setup.refusal == "Tool life, units: '4,000' can be read two ways. Write 4000, or 4."
    assert figures(setup.fill(tool_life="4000").tap("Add the machine").line.machines[2].states) == [
        ("1", 60, 4000, 7.125)
    ]
    setup.tap("Settings", machine="m1").type_rows({"id": "1", "cycle_s": 60, "tool_life": "4,000", "power_kw": 5})
    assert "can be read two ways" in setup.tap("Save the settings").refusal
    assert setup.tap("It is 4000").line.machines[0].states[0].tool_life == 4000


def test_an_unlikely_typed_figure_is_queried_and_can_be_kept(setup):
    setup.tap("Edit how it runs").fill(availability="0,85").tap("Save")
    assert "0.85 % is unlikely" in setup.refusal and "For 85 %, write 85." in setup.refusal
    assert setup.line.availability == 1
    assert setup.fill(availability=85, buffers="yes").tap("Save").line.availability == 0.85
    assert setup.line.sync_margin_s is None
    setup.tap("Edit", machine="m1").fill(energy_per_kwh=1110).tap("Save")
    assert setup.refusal.startswith("Energy, a kWh: 1,110 is unlikely")
    assert setup.tap("Keep it as typed").line.machines[0].energy_per_kwh == 1110
    assert setup.tap("Edit", machine="m1").fill(name="Lathe").tap("Save").line.machines[0].name == "Lathe"


def test_several_tools_cost_what_each_costs_and_are_remembered(setup):
    setup.tap("Edit", machine="m1").tap("Several tools").fill(change_s_1=100, price_2=12, life_2=200, change_s_2=60)
    lathe = setup.tap("Save the tools").line.machines[0]
    life = lathe.states[0].tool_life
    assert (lathe.tool_price / life, lathe.tool_change_s / life) == pytest.approx((50 / 50 + 12 / 200, 2 + 0.3))
    assert "Tool price 50 + 12" in setup.text("machines")
    assert "Tool price 50 +" not in setup.tap("Undo").text("machines")


def test_the_grid_takes_cells_and_names_a_bad_row(setup):
    setup.tap("Settings", machine="m2").paste("62,5\t40\t5,5\tdry\r\n70\t55\tlots\r\n", row=1, column="cycle_s")
    assert setup.tap("Save the settings").refusal.startswith("Row 3 (Power [kW]): 'lots' is not a number")
    setup.paste("5", row=2, column="power_kw").tap("Save the settings")
    assert figures(setup.line.machines[1].states) == [("1", 64, 80, 4), ("2", 62.5, 40, 5.5), ("3", 70, 55, 5)]


def test_a_paste_with_headings_is_previewed_like_a_file(setup):
    setup.tap("Settings", machine="m2").paste("Tool life (pcs)\tState\tCycle time [min]\tPower\n40\tA\t1,05\t5,5\n")
    assert figures(setup.tap("Use these settings").line.machines[1].states) == [("A", 63, 40, 5.5)]


def test_a_product_and_a_merged_cover_have_tables_of_their_own(setup):
    setup.force(open_states.id(target=Target(machine="m1", product="A"))).paste("70", column="cycle_s").tap(
        "Save the settings"
    )
    assert figures(setup.line.products[0].states["m1"]) == [("1", 70, 50, 5)]
    setup.tap("Add a cover").fill(mode="merged").tap("Save the cover").tap("Edit cover 1").tap("Measured table")
    setup.paste("both\t110\t30\t6").tap("Save the settings")
    assert figures(setup.line.covers[0].states) == [("both", 110, 30, 6)]
    assert [figures(each.states) for each in setup.line.machines] == [[("1", 60, 50, 5)], [("1", 64, 80, 4)]]


def test_suggested_rings_lie_a_fifth_above_the_best_plan(setup):
    setup.tap("Suggest rings").tap("Save the rings")
    assert "Cycle time up to 77 s" in setup.text("order")  # 64 s and a fifth, rounded up


def test_a_line_is_copied_and_archived(setup):
    original = setup.line
    assert setup.tap("Copy").tap("Copy").line == original.model_copy(update={"name": "Flanges (copy)"})
    assert setup.tap("Archive").button("Add a machine")["disabled"]
    assert not setup.tap("Bring back").button("Add a machine")["disabled"]


def test_warnings_name_what_cannot_work_once_each():
    machines = machine("m1", (60, 50, 5), (95, 9, 9)), machine("m2", (80, 50, 5)), machine("m3", (62, 50, 5))
    found = setup_warnings(timeline(case(*machines, requirements={"cycle_s": [None, 75]})).situation)
    assert [text[:44] for text in found] == [
        "m2 and m3 have no cycle times within 10 s of",
        "m2 takes 80 s at its fastest, which is over ",
        "m2 takes 80 s at its fastest, which is too s",
    ]


def test_a_line_that_was_stored_without_machines_can_be_completed(visit, services):
    base = case(name="Begun") | {"line": {"name": "Begun", "machines": []}}
    page = visit(f"/line/{services.store.logs.create('Begun', base, 'own', [], None)}")
    rates = dict.fromkeys(("labour_per_h", "overtime_per_h", "fixed_per_h", "tool_price"), 40)
    page.tap("Add a machine").fill(**rates, energy_per_kwh=1, cycle_s=60, tool_life=50, power_kw=5)
    assert page.tap("Add the machine").text("notes") == "No plan is running yet. Go to Dispatch"
