import os
import uuid
from contextlib import closing

import pytest
from sqlalchemy import create_engine

from dashboard.installation import Services
from dashboard.service import LineStore, add_examples
from dashboard.storage import Database, Logs, database_url
from dashboard.web.access import Access
from dashboard.web.server import build_server
from tests.dashboard.one_line import Wall

# A PostgreSQL server in which the tests may make and drop databases. .ci/run provides one.
POSTGRES = os.environ.get("TAKTBOARD_TEST_POSTGRES")


@pytest.fixture
def postgres():
    """Makes an empty database, with any further options of CREATE DATABASE, and gives its address."""
    if not POSTGRES:
        pytest.skip("needs PostgreSQL: set TAKTBOARD_TEST_POSTGRES, as .ci/run does")
    address, names = database_url(None, POSTGRES), []
    engine = create_engine(address, isolation_level="AUTOCOMMIT")

    def make(options=""):
        names.append(f"taktboard_{uuid.uuid4().hex}")
        with engine.connect() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {names[-1]} TEMPLATE template0 {options}")
        return address.set(database=names[-1])

    yield make
    with engine.connect() as connection:
        for name in names:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()


@pytest.fixture(params=["sqlite", *([pytest.param("postgresql", marks=pytest.mark.slow)] if POSTGRES else [])])
def url(request, tmp_path):
    return database_url(tmp_path, None) if request.param == "sqlite" else request.getfixturevalue("postgres")()


@pytest.fixture
def wall():
    return Wall()


@pytest.fixture
def opened(url, wall):
    """Opens the same database once more, as another process or a restart would."""
    every = []

    def opened():
        every.append(Database(url))
        return LineStore(Logs(every[-1]), wall, "Europe/Warsaw")

    yield opened
    for database in every:
        database.close()


@pytest.fixture
def services(tmp_path):
    with closing(Services(Database(database_url(tmp_path, None)))) as services:
        add_examples(services.store)
        yield services


@pytest.fixture
def client(services):
    return build_server(services, Access()).test_client()
