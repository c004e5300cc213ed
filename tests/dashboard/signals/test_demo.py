from contextlib import closing

import pytest

from dashboard.installation import Services
from dashboard.signals import start_demo
from dashboard.storage import Database, database_url


@pytest.mark.slow
def test_the_demo_line_is_made_once_and_has_sources_only_while_the_demo_runs(tmp_path):
    for demo in (True, False, True):
        with closing(Services(Database(database_url(tmp_path, None)))) as services:
            services.signals.load()
            if demo:
                start_demo(services.store, services.signals)
            [log] = services.store.line_logs()
            addresses = [link.source.url.rpartition(":")[0] for link in services.signals.links(log.key)]
            assert ("simulated" in log.name, addresses) == (True, ["http://127.0.0.1"] * 4 * demo)
