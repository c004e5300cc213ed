import pytest

from dashboard.frame import PAGES, TABLES
from tests.dashboard.visitor import Visitor


@pytest.mark.parametrize("line", ["bearing-rings", "gearbox-shafts"])
def test_every_page_opens_on_each_example(client, line):
    for page in PAGES.values():
        screen = Visitor(client, f"/{page.name}/{line}").refresh()
        assert screen.text("problem") == ""
        assert screen.props("_pages_store")["data"]["title"].startswith(page.title)


def test_a_report_is_recorded_and_redrawn_in_one_round_trip(client):
    screen = Visitor(client, "/dispatch/bearing-rings").tap("Failed", machine="m2").tap("Not known")
    assert "m2 has failed" in screen.text("verdict")
    assert screen.dialog == ""
    assert "m2 failed" in screen.open("/history/bearing-rings").text("history")


def test_every_table_downloads(client):
    for name in ("states", *TABLES):
        for kind in ("csv", "xlsx"):
            assert client.get(f"/download/gearbox-shafts/{name}.{kind}").status_code == 200, name
    assert 'Bearing rings,Running as planned,"0 of 8,000"' in client.get("/download/gearbox-shafts/plant.csv").text
