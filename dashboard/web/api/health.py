"""For a monitor."""

from typing import Any

from dashboard.service.services import Services
from dashboard.web.api import models
from dashboard.web.api.route import Route


def health(services: Services) -> Any:
    """Whether the server and its database answer. Needs no token."""
    services.plant.logs.heads()
    return {"status": "ok"}


ROUTES = [Route("get", "/health", health, models.Health)]
