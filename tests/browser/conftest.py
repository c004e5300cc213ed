import pytest
from playwright.sync_api import expect, sync_playwright

from tests.harness import Server, launch

PATIENCE = 25_000  # ms; generous, since these tests are about what happens and not how fast


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path / "data")
    yield server
    errors = server.errors()
    server.stop()
    assert errors == ""


@pytest.fixture
def visit(browser, server):
    """Opens a screen. The test fails on any console error or outside request, unless it is `expected`."""
    contexts, faults = [], []

    def visit(path="/", size=(1920, 1080), expected=(), **options):
        contexts.append(browser.new_context(viewport={"width": size[0], "height": size[1]}, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.on(
            "console", lambda m: m.type == "error" and not any(e in m.text for e in expected) and faults.append(m.text)
        )
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda r: r.url.startswith((server.url, "data:", "blob:")) or faults.append(r.url))
        page.goto(server.url + path)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []
