import pytest

from tests.builders import machine
from tests.dashboard.orders.conftest import small_book
from tests.dashboard.setup.conftest import SettingUp


@pytest.fixture
def screen(client, services, shop):
    data = small_book(events=[])
    data["line"]["machines"].append(machine("m2", (50, 50, 5)))
    shop(data)
    return SettingUp(client, services, "/line/shop")


def test_a_product_gets_its_rings_skips_and_a_table_of_its_own(screen):
    screen.tap("Add a product").fill(id="C", name="Sleeve", skips=["m2"], cycle_s_1="75").tap("Add the product")
    assert "m1 The machine's" in screen.dialog and "m2 Skipped" in screen.dialog
    screen.tap("Settings of m1 for C").type_rows({"id": "1", "cycle_s": "70", "tool_life": "40", "power_kw": "5"})
    screen.tap("Save")
    product = screen.line.product("C")
    assert (product.states["m1"][0].cycle_s, product.states["m2"], product.requirements.cycle_s) == (
        70,
        None,
        (None, 75),
    )
    assert "Its own for m1. It skips m2." in screen.text("products")
    screen.tap("Tables of C").tap("Use the machine's").tap("Edit C").fill(skips=[]).tap("Save the product")
    assert screen.line.product("C").states == {}


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"id": "A"}, "Product code: there is a product 'A' already"),
        ({"id": "C", "skips": ["m1", "m2"]}, "Let at least one work on it"),
        ({"id": "C", "tool_cost_0": 3, "tool_cost_1": 2}, "Tool cost from: is above the upper limit"),
    ],
)
def test_a_bad_product_is_refused_by_its_fields_label(screen, typed, said):
    assert said in screen.tap("Add a product").fill(**typed).tap("Add the product").refusal


def test_the_changeover_matrix_is_edited_and_follows_its_products(screen):
    screen.tap("Add a product").fill(id="C").tap("Add the product").close_dialog()
    assert "From A to C: must be from 0" in screen.tap("Edit changeovers").fill(**{"A\nC": -1}).tap("Save").refusal
    screen.fill(usual=1, **{"A\nC": "3,5", "B\nA": 0}).tap("Save changeovers")
    assert "From A – 1 3.5 From B 0 – 1" in screen.text("products")
    assert "These orders are of this product: 2" in screen.tap("Edit B").tap("Remove").refusal
    screen.close_dialog().tap("Edit C").tap("Remove")
    assert [(each.before, each.after) for each in screen.line.changeovers] == [("B", "A")]
