import pytest

from dashboard.frame import redraw
from tests.dashboard.visitor import Visitor, walk

DISPATCH, LINE = "/dispatch/bearing-rings", "/api/v1/lines/bearing-rings"


def sent(screen):
    """The parts that one more refresh brings."""
    before = dict(screen.props("shown")["data"])
    return {name for name, version in screen.refresh().props("shown")["data"].items() if before.get(name) != version}


def proven(screen):
    return screen.until(lambda: any(node["props"].get("data-proof") == "proven" for node in walk(screen.tree)))


@pytest.mark.slow
def test_only_what_has_changed_is_sent(client):
    screen = proven(Visitor(client, DISPATCH))
    assert sent(screen) == set()
    client.post("/api/v1/lines/gearbox-shafts/counts", json={"produced": 5})
    assert sent(screen) == set()
    client.post(f"{LINE}/counts", json={"produced": 5})
    parts = sent(screen)
    assert "verdict" in parts and not parts & {"machines", "tabs", "cycle_s-ring"}


@pytest.mark.slow
def test_screens_that_show_the_same_share_one_drawing(client, monkeypatch):
    first, drawn, draw = proven(Visitor(client, DISPATCH)), [], redraw._draw_anew
    monkeypatch.setattr(redraw, "_draw_anew", lambda *given: drawn.append(given) or draw(*given))
    assert Visitor(client, DISPATCH).text("options") == first.text("options")
    assert drawn == []


def test_another_screen_catches_up_with_one_refresh(client):
    floor, desk = Visitor(client, DISPATCH), Visitor(client, DISPATCH)
    floor.tap("Wear", machine="m1").tap("10 %")
    assert "Tools last 10 % less" in desk.refresh().text("machines")


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ("/dispatch/nowhere", "There is no such line"),
        ("/nothing/at/all", "There is no such page"),
        (DISPATCH + "?at=yesterday", "This address is not complete"),
        (DISPATCH + "?trial=7", "The trial in this address is not complete"),
        (DISPATCH + '?trial=[{"type":"failure","machine":"m9"}]', "m9"),
    ],
)
def test_a_bad_address_says_what_is_wrong(client, path, said):
    assert said in Visitor(client, path).refresh().text()
