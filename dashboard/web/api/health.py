"""For a monitor."""

from typing import Any

from dashboard.service.services import Services
from dashboard.web.api import models
from dashboard.web.api.route import Route


def health(services: Services) -> Any:
    """Whether the server answers and its database can be written. Needs no token."""
    services.health.check()
    return {"status": "ok"}


ROUTES = [Route("get", "/health", health, models.Health)]
