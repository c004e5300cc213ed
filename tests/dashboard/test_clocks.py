"""The wall clock: wrong ones, and clock changes. The plant is in Warsaw."""

from datetime import UTC, datetime, timedelta

import pytest

from dashboard.errors import Conflict, Forbidden
from dashboard.roles import Person
from dashboard.service.clocks import server_zone
from dashboard.storage import Entry
from dashboard.web.access import Access
from dashboard.web.server import build_server
from solver import CaseError
from tests.dashboard.one_line import ANN, SLOWER, add_pins, now
from tests.harness import posted

FAILURE, REPAIR = {"type": "failure", "machine": "m1"}, {"type": "repair", "machine": "m1"}
ALL_DAY = {"shift_h": 24, "shift_start": "12:00", "weekdays": ["sat", "sun"]}
DOUBLED = datetime(2025, 10, 26, 0, tzinfo=UTC)  # the first 02:00; the second is an hour later


@pytest.fixture
def store(opened, wall):
    wall.now = datetime(2025, 6, 2, 4, tzinfo=UTC)
    return add_pins(opened())


def test_stamps_just_ahead_of_each_other_cannot_walk_the_log_ahead(store, wall):
    store.record("pins", posted(SLOWER | {"at": wall.now + timedelta(seconds=55)}), ANN)
    with pytest.raises(CaseError, match=r"lies in the future; on this line it is Mon 2 Jun.* 06:00"):
        store.record("pins", posted(SLOWER | {"at": wall.now + timedelta(seconds=110)}), ANN)
    assert store.clock_warning(store.log("pins")) is None


def test_a_log_that_a_wrong_clock_took_a_year_ahead_is_brought_back_whole(store, opened, wall):
    with pytest.raises(Conflict, match="not ahead"):
        store.rewind("pins", ANN)
    right = wall.now
    wall.now = right + timedelta(days=365)
    store.record("pins", posted(FAILURE), ANN)
    wall.now = right + timedelta(hours=1)
    store.record("pins", posted(SLOWER), ANN)  # under the right clock again, but stamped next year
    assert "reached Tue 2 Jun 2026 06:00, and the clock says Mon 2 Jun 2025 07:00" in store.clock_warning(
        store.log("pins")
    )
    wall.now = right + timedelta(hours=2)
    with pytest.raises(Forbidden):
        store.rewind("pins", Person("Ola", "operator"))
    rewind = store.rewind("pins", ANN)
    for each in (store, opened()):
        situation = now(each)
        assert (situation.now, situation.failed, situation.condition("m1").slowdown) == (wall.now, ["m1"], 20)
        assert situation.produced == 60 and each.clock_warning(each.log("pins")) is None
    store.undo("pins", rewind, ANN)
    assert now(store).now.year == 2026


def test_through_the_doubled_hour_the_count_runs_on_and_a_repair_follows_its_failure(opened, wall):
    wall.now = DOUBLED
    store, made = add_pins(opened(), calendar=ALL_DAY, due="2025-11-30"), []
    for minutes, events in ((30, []), (50, [FAILURE]), (70, [REPAIR]), (90, [])):
        wall.now = DOUBLED + timedelta(minutes=minutes)
        store.record("pins", posted(*events), ANN)
        made.append(now(store).produced)
    assert made == [30, 50, 50, 70]
    assert now(opened()).failed == []


def test_a_repair_that_was_stored_without_an_offset_follows_its_failure_too(opened, wall):
    wall.now = DOUBLED - timedelta(hours=1)
    store = add_pins(opened(), calendar=ALL_DAY, due="2025-11-30")
    stored = [
        Entry("event", event | {"at": at.isoformat()}, "Ann", recorded_at=at + timedelta(minutes=1))
        for event, at in ((FAILURE, datetime(2025, 10, 26, 2, 50)), (REPAIR, datetime(2025, 10, 26, 2, 10)))
    ]
    store.logs.append("pins", store.log("pins").head, stored, None)
    wall.now = DOUBLED + timedelta(minutes=90)
    situation = now(opened())
    assert (situation.failed, situation.produced) == ([], 110 + 20)


def test_the_api_takes_z_and_offsets_and_keeps_its_forms(services, wall):
    wall.now = datetime(2025, 6, 2, 4, tzinfo=UTC)
    services.store.wall, services.store.zone = wall, "Europe/Warsaw"
    add_pins(services.store)
    wall.now += timedelta(hours=2)
    client, line = build_server(services, Access()).test_client(), "/api/v1/lines/pins"
    for produced, at in ((30, "2025-06-02T04:30:00Z"), (45, "2025-06-02T06:45"), (62, "2025-06-02T01:00:00-04:00")):
        assert client.post(f"{line}/counts", json={"produced": produced, "at": at}).status_code == 200
    said = client.get(line).json
    assert (said["now"], said["now_at"]) == ("2025-06-02T08:00:00", "2025-06-02T08:00:00+02:00")
    assert (said["produced"], said["counted"], said["due"], said["warnings"]) == (122, False, "2025-06-30", [])
    wall.now -= timedelta(days=1)
    assert "ahead of the server's clock" in client.get(line).json["warnings"][0]


def test_a_line_with_a_clock_of_its_own_can_be_given_a_zone_and_lose_it(services):
    store, key = services.store, "bearing-rings"
    with pytest.raises(CaseError, match="no time_zone"):
        store.record(key, posted(SLOWER | {"at": "2025-06-01T04:00:00Z"}), ANN)
    zoned = store.record(key, posted({"type": "line", "calendar": {"time_zone": "Europe/Warsaw"}}), ANN)
    assert store.now(store.log(key)).utcoffset() == timedelta(hours=2)
    store.undo(key, zoned, ANN)
    assert store.now(store.log(key)).tzinfo is None


def test_a_computer_that_names_no_zone_says_so(monkeypatch, caplog):
    monkeypatch.setattr("tzlocal.get_localzone_name", lambda: None)
    assert server_zone() == "UTC" and "Set TZ" in caplog.text
