import pytest

from dashboard.roles import AT_THE_MACHINE
from solver import parse_case
from tests.dashboard.visitor import Visitor


@pytest.fixture
def screen_of(services, client):
    """A page of a new line with this case, whose clock stands at `at` (a day of June 2025) or at its last event."""

    def screen_of(data, at=None, page="dispatch"):
        key = services.store.create(parse_case(data), "own", AT_THE_MACHINE)
        if at:
            services.store.mark(key, "clock", {"to": f"2025-06-{at}"}, AT_THE_MACHINE)
        return Visitor(client, f"/{page}/{key}").settle()

    return screen_of
