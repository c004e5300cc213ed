from datetime import datetime

import pytest

from dashboard.errors import Conflict, Forbidden
from dashboard.roles import Person
from dashboard.service import LineStore, entry_text
from solver import parse_case
from tests.builders import case, event, machine
from tests.harness import posted

ANN, OLA = Person("Ann", "supervisor"), Person("Ola", "operator")
MACHINES = [machine(name, (60, 50, 5), (55, 30, 6)) for name in ("m1", "m2")]


@pytest.fixture
def store(services):
    services.store.create(parse_case(case(*MACHINES, name="Pins")), "own", ANN)
    return services.store


def apply(store, m1, m2, **more):
    return store.record("pins", posted({"type": "plan", "states": {"m1": m1, "m2": m2}}), ANN, **more)


def checklist(store):
    """As this server and a restarted one both have it."""
    applied = store.log("pins").applied
    assert applied == LineStore(store.logs).log("pins").applied
    return {c.operation: (c.old and c.old.id, c.new.id, c.done and c.done.who) for c in applied.changes}


def test_a_first_plan_sets_every_machine_and_a_later_one_those_that_change(store):
    assert store.log("pins").applied is None
    apply(store, "1", "1")
    assert checklist(store) == {"m1": (None, "1", None), "m2": (None, "1", None)}
    for name in ("m1", "m2"):
        store.confirm_settings("pins", [name], OLA)
    [entry] = apply(store, "1", "2")
    applied = store.log("pins").applied
    assert (applied.entry, applied.who, applied.at) == (entry, "Ann", datetime(2025, 6, 1, 6))
    assert checklist(store) == {"m2": ("1", "2", None)}


def test_what_is_still_to_be_set_stays_on_the_next_checklist(store):
    apply(store, "1", "1")
    store.confirm_settings("pins", ["m1"], OLA)
    apply(store, "1", "1")
    assert checklist(store) == {"m2": (None, "1", None)}


def test_done_is_recorded_once_and_disturbs_nothing(store):
    [plan] = apply(store, "1", "1")
    basis = store.live(store.log("pins")).basis
    [done] = store.confirm_settings("pins", ["m1"], OLA)
    assert store.confirm_settings("pins", ["m1"], ANN) == []
    assert checklist(store)["m1"] == (None, "1", "Ola")
    assert (
        entry_text(store.logs.between("pins", plan, done)[0], store.log("pins").line)
        == "Set m1 as the plan of entry 1 asks"
    )
    assert store.live(store.log("pins")).basis == basis
    assert apply(store, "2", "2", seen=plan)


def test_done_is_for_operators_and_for_the_checklist_that_they_saw(store):
    [first] = apply(store, "1", "1")
    with pytest.raises(Forbidden):
        store.confirm_settings("pins", ["m1"], Person("Wall", "viewer"))
    with pytest.raises(Conflict, match="no new setting on 'm9'"):
        store.confirm_settings("pins", ["m9"], OLA)
    apply(store, "2", "2")
    with pytest.raises(Conflict, match="no longer"):
        store.confirm_settings("pins", ["m1"], OLA, plan=first)


def test_undoing(store):
    plan = apply(store, "1", "1")
    store.undo("pins", store.confirm_settings("pins", ["m1"], OLA), OLA)
    assert checklist(store)["m1"] == (None, "1", None)
    store.undo("pins", plan, OLA)
    assert store.log("pins").applied is None


def test_a_plan_that_came_with_the_case_was_set_long_ago(services):
    plan = event("02", "plan", states={"m1": "1", "m2": "1"})
    services.store.create(parse_case(case(*MACHINES, name="Pins", events=[plan])), "own", ANN)
    assert checklist(services.store) == {}
    services.store.restart("pins", ANN)
    assert checklist(services.store) == {}
    apply(services.store, "2", "1")
    assert checklist(services.store) == {"m1": ("1", "2", None)}
