import os
from contextlib import closing

import pytest
from sqlalchemy import create_engine

from dashboard.service.examples import add_examples
from dashboard.service.services import Services
from dashboard.storage.database import Database, database_url
from dashboard.web.access import Access
from dashboard.web.server import build_server

# An empty PostgreSQL database that the tests may wipe. .ci/run provides one.
POSTGRES = os.environ.get("TAKTBOARD_TEST_POSTGRES")


@pytest.fixture(params=["sqlite", *(["postgresql"] if POSTGRES else [])])
def url(request, tmp_path):
    if request.param == "sqlite":
        return database_url(tmp_path, None)
    address = database_url(None, POSTGRES)
    engine = create_engine(address)
    with engine.begin() as connection:
        connection.exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    engine.dispose()
    return address


@pytest.fixture
def services(tmp_path):
    with closing(Services(Database(database_url(tmp_path, None)))) as services:
        add_examples(services.plant)
        yield services


@pytest.fixture
def client(services):
    return build_server(services, Access()).test_client()
