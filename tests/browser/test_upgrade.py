"""A page that stays open while the server is upgraded under it."""

import shutil
import subprocess
import tarfile
from contextlib import closing

import pytest
from playwright.sync_api import expect

from benchmarks.versions import RELEASE
from tests.browser.steps import WHILE_KILLED, card, report, settle, tap
from tests.harness import APP, Server

LINE = "/api/v1/lines/bearing-rings"
ADDRESS = "/dispatch/bearing-rings?colour=structure"
WITH_A_START = 120_000  # ms
WHILE_AWAY = [*WHILE_KILLED, "409", "Callback error"]


def install(folder):
    for name in ("assets", "dashboard", "data", "solver"):
        shutil.rmtree(folder / name, ignore_errors=True)
        shutil.copytree(APP.parent / name, folder / name)
    shutil.copy(APP, folder)


@pytest.fixture
def program(tmp_path):
    install(tmp_path / "program")
    return tmp_path / "program"


@pytest.fixture
def server(tmp_path, program):
    with closing(Server(tmp_path / "data", app=program / "app.py")) as server:
        yield server


def upgrade(server, program):
    server.kill()
    with (program / "solver" / "wording.py").open("a") as file:
        file.write("# upgraded\n")
    server.start()


def loads_of(page):
    """Grows by one whenever the page is loaded anew."""
    settle(page)
    loads = []
    page.on("domcontentloaded", lambda _: loads.append(page.url))
    return loads


def expect_to_be_live(page, server):
    server.call(f"{LINE}/events", {"type": "wear", "machine": "m3", "percent": 10})
    expect(card(page, "m3")).to_contain_text("Tools last 10 % less")


def test_a_restart_leaves_the_page_and_an_upgrade_reloads_it_at_its_address(visit, server, program):
    page = visit(ADDRESS, expected=WHILE_AWAY)
    loads = loads_of(page)
    server.kill()
    (program / "assets" / "screen.js").touch()
    server.start()
    expect_to_be_live(page, server)
    assert loads == []
    tap(page, "Previous plan")
    page.wait_for_url("**plan=**")
    address = page.url
    for _ in range(2):
        with page.expect_event("domcontentloaded", timeout=WITH_A_START):
            upgrade(server, program)
        settle(page)
    report(page, "m1", "Slower", "5 %")
    expect(card(page, "m1")).to_contain_text("5 % slower")
    assert loads == [address, address]


def test_a_tap_on_the_old_page_is_not_carried_out(visit, server, program):
    page = visit(expected=WHILE_AWAY)
    settle(page)
    entry = server.call(LINE)["entry"]
    page.route("**/alive*", lambda route: route.fulfill(status=200))
    tap(card(page, "m2"), "Slower")
    page.get_by_role("button", name="10 %", exact=True).wait_for()
    upgrade(server, program)
    with page.expect_response(lambda reply: "tap-key" in (reply.request.post_data or "")) as answer:
        tap(page, "10 %")
    assert answer.value.status == 409
    with page.expect_event("domcontentloaded", timeout=WITH_A_START):
        page.unroute_all(behavior="wait")
    settle(page)
    assert server.call(LINE)["entry"] == entry


def test_a_page_that_a_reload_leaves_out_of_date_says_so_and_waits(visit, server, program):
    page = visit(ADDRESS, expected=[*WHILE_AWAY, "reading 'title'"])  # Dash Pages has no page to take it from
    loads, old = loads_of(page), server.page(ADDRESS)
    page.route(page.url, lambda route: route.fulfill(response=route.fetch(), body=old))  # as a proxy might keep it
    upgrade(server, program)
    expect(page.locator("#offline")).to_contain_text("has been upgraded")
    for _ in range(2):
        page.wait_for_event("response", lambda reply: "/alive" in reply.url)
    assert len(loads) == 1


def test_a_page_of_the_last_release_loads_this_version(visit, server, program, tmp_path):
    archive = tmp_path / "release.tar"
    if not shutil.which("git") or subprocess.call(["git", "archive", "-o", archive, RELEASE], cwd=APP.parent):
        pytest.skip("needs the repository's history")
    server.kill()
    shutil.rmtree(program)
    shutil.rmtree(server.data_dir)
    with tarfile.open(archive) as files:
        files.extractall(program, filter="data")
    server.start()
    page = visit(ADDRESS, expected=WHILE_AWAY)
    loads = loads_of(page)
    with page.expect_event("domcontentloaded", timeout=WITH_A_START):
        server.kill()
        install(program)
        server.start()
    expect_to_be_live(page, server)
    assert loads == [server.url + ADDRESS]
