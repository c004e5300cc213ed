import pytest
from hypothesis import HealthCheck, settings

from solver import language

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english():
    """The language belongs to the process, so one test must not leave it to the next."""
    yield
    language.use(language.Language())
