"""For a monitor."""

from typing import Literal

from pydantic import BaseModel, Field

from dashboard.installation import Services
from dashboard.web.api.route import Route


class HealthStatus(BaseModel):
    status: Literal["ok"]
    backup: Literal["failed", "overdue"] | None = Field(
        None, exclude_if=lambda state: state is None, description="Left out unless the nightly backup is missing."
    )


def health(services: Services) -> HealthStatus:
    """Whether the server answers and its database can be written. Needs no token."""
    services.health.check()
    return HealthStatus(status="ok", backup=services.nightly.state if services.nightly else None)


ROUTES = [Route("get", "/health", health)]
