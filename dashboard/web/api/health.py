"""For a monitor."""

from typing import Literal

from pydantic import BaseModel

from dashboard.installation import Services
from dashboard.web.api.route import Route


class HealthStatus(BaseModel):
    status: Literal["ok"]


def health(services: Services) -> HealthStatus:
    """Whether the server answers and its database can be written. Needs no token."""
    services.health.check()
    return HealthStatus(status="ok")


ROUTES = [Route("get", "/health", health)]
