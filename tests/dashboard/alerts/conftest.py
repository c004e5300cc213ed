from contextlib import ExitStack, closing

import pytest

from tests.dashboard.alerts.plant import Plant
from tests.dashboard.alerts.servers import Webhook


@pytest.fixture(autouse=True)
def without_a_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(autouse=True)
def nothing_is_held_up(caplog):
    """The watch survives any fault, which would otherwise hide one from the tests."""
    yield
    assert [record.getMessage() for record in caplog.get_records("call") if record.exc_info] == []


@pytest.fixture
def own():
    """Closes what it is given when the test ends."""
    with ExitStack() as stack:
        yield lambda thing: stack.enter_context(closing(thing))


@pytest.fixture
def hook(own):
    return own(Webhook())


@pytest.fixture
def plant(own, tmp_path):
    plant = own(Plant(tmp_path))
    plant.alerts.post.site = "https://board.example"
    return plant
