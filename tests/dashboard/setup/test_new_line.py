import pytest

RATES = {"labour_per_h": 36, "fixed_per_h": 20, "energy_per_kwh": "0,25", "tool_price": 40}
LATHE = {"name": "Lathe", "cycle_s": "60", "tool_life": "50", "power_kw": "5,5"}


@pytest.fixture
def page(visit):
    return visit("/new").fill(name="Flanges", quantity=2000, **RATES)


def test_a_line_with_two_tools_on_one_machine_and_none_on_another(page, services):
    page.fill(shifts="two", buffers="no").type_rows(LATHE, {"tool_life": "200", "tool_price": "12"}, {}, {})
    page.paste("Washer\t70\t\t2\t\t2", row=3).tap("Show the plan")
    assert "Cycle 60 s" in page.dialog
    page.tap("Create the line and apply the plan")
    situation = services.store.live(services.store.log("flanges")).situation
    lathe, washer = situation.line.machines
    assert lathe.tool_price / lathe.states[0].tool_life == pytest.approx(40 / 50 + 12 / 200)
    assert (washer.tool_price, washer.count, washer.overtime_per_h, washer.reset_cost) == (0, 2, 54, 9)
    assert (len(situation.workdays.calendar.shifts), situation.line.sync_margin_s) == (2, 26)  # 60 s beside 70 / 2
    assert (situation.requirements.minimise, situation.requirements.cycle_s) == ("expected_cost", (None, 72))
    assert situation.run.states == {"m1": "1", "m2": "1"}
    assert "Tool price 40 + 12" in page.open("/line/flanges").text("machines")


def test_unlikely_figures_and_a_late_order_are_asked_about_first(page):
    page.fill(quantity=20_000).type_rows(LATHE | {"power_kw": "5500"}).tap("Show the plan")
    assert "Row 1, Power: 5,500 kW is unlikely" in page.dialog
    assert "The order would be late" in page.tap("Keep them as typed").dialog
    assert page.tap("Make it due").tap("Create the line").address == {"page": "dispatch", "line": "flanges"}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{}], "The grid of machines is empty"),
        ([LATHE, {"name": "Mill", "cycle_s": "50"}], "Row 2, Power: is empty"),
        ([LATHE | {"tool_life": "4,000"}], "Row 1, Tool life: '4,000' can be read two ways"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(page, services, rows, message):
    assert page.type_rows(*rows).tap("Show the plan").refusal.startswith(message)
    assert "flanges" not in services.store.logs.heads()


def test_machines_pasted_with_headings_are_converted_into_the_grid(page):
    page.paste("Maszyna\tCzas cyklu [min]\tTrwałość [szt.]\tMoc [W]\nTokarka\t1,2\t50\t5500\n").tap(
        "Put them in the grid"
    )
    assert page.rows[0] == {"name": "Tokarka", "cycle_s": 72, "tool_life": 50, "power_kw": 5.5}


def test_breakdowns_are_shared_among_the_machines_and_a_day_late_has_its_price(page):
    page.fill(breaks_every_h=40, late_cost_per_day=900, max_overtime_h=2).type_rows(LATHE, LATHE | {"count": "2"})
    assert page.tap("Show the plan").refusal.startswith("A breakdown lasts, h: is empty")
    assert "Chance to be on time" in page.fill(stands_h=2).tap("Show the plan").dialog
    line = page.tap("Create the line").line
    assert sum(machine.mttr_h / machine.mtbf_h for machine in line.machines) == 2 / 40
    assert line.late_cost_per_day == 900
    assert "A day late costs 900" in page.open("/line/flanges").text()


@pytest.mark.parametrize(
    ("choice", "states", "feeds"), [("typed", 1, set()), (None, 9, {"100"}), ("feeds", 18, {"100", "110"})]
)
def test_built_states_are_offered_with_their_worth_and_more_feed_only_if_asked_for(page, choice, states, feeds):
    page.type_rows(LATHE, {"name": "Washer", "cycle_s": "30", "power_kw": "2"}).tap("Show the plan")
    labels = [option["label"] for option in page.having("field", "more_states")["options"]]
    speeds, more_feed = (float(label.split("saves about ")[1].replace(",", "")) for label in labels[1:])
    assert more_feed > speeds > 0
    lathe, washer = page.fill(**({"more_states": choice} if choice else {})).tap("Create the line").line.machines
    assert (len(lathe.states), len(washer.states), lathe.states[0].estimated) == (states, 1, False)
    assert {state.id.split("/")[1] for state in lathe.states[1:]} == feeds
