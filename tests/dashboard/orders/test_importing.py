from tests.dashboard.setup.conftest import SettingUp

LIST = "Zlecenie;Wyrób;Ilość;Termin\n1;A;300;04.03.2026\n3;A;250;02.03.2026\n7;X;60;13.03.2026"


def test_a_list_is_previewed_and_then_updates_the_orders_by_their_ids(client, services, shop):
    situation = shop()
    screen = SettingUp(client, services, "/orders/shop").upload(LIST, "orders")
    assert "the line has no product 'X'" in screen.dialog and screen.button("Use these orders")["disabled"]
    screen.answer("product.X", "B")
    assert "1 new, 2 changed, 0 unchanged" in screen.dialog and "3 Changed quantity 240 → 250" in screen.dialog
    assert len(situation().queue) == 2
    screen.tap("Use these orders")
    assert situation().order.quantity == 300
    assert [(each.id, each.product, each.quantity) for each in situation().queue] == [
        ("2", "B", 480),
        ("3", "A", 250),
        ("7", "B", 60),
    ]
    screen.upload(LIST, "orders")
    assert "0 new, 0 changed, 3 unchanged" in screen.dialog and "not in this list: 2" in screen.dialog
    screen.answer("missing", "remove").tap("Use these orders")
    assert [each.id for each in situation().queue] == ["3", "7"]


def test_the_download_can_be_imported_again_unchanged(client, services, shop):
    shop()
    screen = SettingUp(client, services, "/orders/shop")
    for kind in ("csv", "xlsx"):
        screen.upload(client.get(f"/download/shop/orders.{kind}").data, "orders")
        assert "0 new, 0 changed, 3 unchanged" in screen.dialog
        screen.close_dialog()
