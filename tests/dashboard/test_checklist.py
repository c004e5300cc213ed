from datetime import datetime

import pytest

from dashboard.errors import Conflict, Forbidden
from dashboard.roles import Person
from dashboard.service.history import entry_text
from dashboard.service.plant import Plant
from solver import parse_case
from tests.builders import case, event, machine
from tests.harness import posted

ANN, OLA = Person("Ann", "supervisor"), Person("Ola", "operator")
MACHINES = [machine(name, (60, 50, 5), (55, 30, 6)) for name in ("m1", "m2")]


@pytest.fixture
def plant(services):
    services.plant.create(parse_case(case(*MACHINES, name="Pins")), "own", ANN)
    return services.plant


def apply(plant, m1, m2, **more):
    return plant.record("pins", posted({"type": "plan", "states": {"m1": m1, "m2": m2}}), ANN, **more)


def checklist(plant):
    """As this server and a restarted one both have it."""
    applied = plant.log("pins").applied
    assert applied == Plant(plant.logs).log("pins").applied
    return {c.operation: (c.old and c.old.id, c.new.id, c.done and c.done.who) for c in applied.changes}


def test_a_first_plan_sets_every_machine_and_a_later_one_those_that_change(plant):
    assert plant.log("pins").applied is None
    apply(plant, "1", "1")
    assert checklist(plant) == {"m1": (None, "1", None), "m2": (None, "1", None)}
    for name in ("m1", "m2"):
        plant.confirm_setting("pins", name, OLA)
    [entry] = apply(plant, "1", "2")
    applied = plant.log("pins").applied
    assert (applied.entry, applied.who, applied.at) == (entry, "Ann", datetime(2025, 6, 1, 6))
    assert checklist(plant) == {"m2": ("1", "2", None)}


def test_what_is_still_to_be_set_stays_on_the_next_checklist(plant):
    apply(plant, "1", "1")
    plant.confirm_setting("pins", "m1", OLA)
    apply(plant, "1", "1")
    assert checklist(plant) == {"m2": (None, "1", None)}


def test_done_is_recorded_once_and_disturbs_nothing(plant):
    [plan] = apply(plant, "1", "1")
    basis = plant.live(plant.log("pins")).basis
    [done] = plant.confirm_setting("pins", "m1", OLA)
    assert plant.confirm_setting("pins", "m1", ANN) == []
    assert checklist(plant)["m1"] == (None, "1", "Ola")
    assert entry_text(plant.logs.between("pins", plan, done)[0]) == "Set m1 as the plan of entry 1 asks"
    assert plant.live(plant.log("pins")).basis == basis
    assert apply(plant, "2", "2", seen=plan)


def test_done_is_for_operators_and_for_the_checklist_that_they_saw(plant):
    [first] = apply(plant, "1", "1")
    with pytest.raises(Forbidden):
        plant.confirm_setting("pins", "m1", Person("Wall", "viewer"))
    with pytest.raises(Conflict, match="no new setting on 'm9'"):
        plant.confirm_setting("pins", "m9", OLA)
    apply(plant, "2", "2")
    with pytest.raises(Conflict, match="no longer"):
        plant.confirm_setting("pins", "m1", OLA, plan=first)


def test_undoing(plant):
    plan = apply(plant, "1", "1")
    plant.undo("pins", plant.confirm_setting("pins", "m1", OLA), OLA)
    assert checklist(plant)["m1"] == (None, "1", None)
    plant.undo("pins", plan, OLA)
    assert plant.log("pins").applied is None


def test_a_plan_that_came_with_the_case_was_set_long_ago(services):
    plan = event("02", "plan", states={"m1": "1", "m2": "1"})
    services.plant.create(parse_case(case(*MACHINES, name="Pins", events=[plan])), "own", ANN)
    assert checklist(services.plant) == {}
    services.plant.restart("pins", ANN)
    assert checklist(services.plant) == {}
    apply(services.plant, "2", "1")
    assert checklist(services.plant) == {"m1": ("1", "2", None)}
