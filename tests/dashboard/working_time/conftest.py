import pytest

from dashboard.roles import AT_THE_MACHINE
from solver import parse_case
from tests.builders import case, event, machine
from tests.dashboard.visitor import Visitor


@pytest.fixture
def visit(services, client):
    """Opens a page of a new line that has made a unit a minute from Monday 2 June 2025 until Tuesday 09:00."""

    def visit(page, calendar, *events, **more):
        running = event("02", "plan", states={"m1": "1"}), event("03T09:00", "wear", machine="m1", percent=0)
        data = case(machine("m1", (60, 50, 5)), name="Lathe", calendar=calendar, events=[*running, *events], **more)
        return Visitor(client, f"/{page}/{services.store.create(parse_case(data), 'own', AT_THE_MACHINE)}")

    return visit


@pytest.fixture
def situation(services):
    return lambda: services.store.live(services.store.log("lathe")).situation
