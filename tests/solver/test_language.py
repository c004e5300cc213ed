"""Text follows the language, while codes and the account do not."""

from gettext import NullTranslations

import pytest

from solver import language, parse_case, solve
from solver.account import Loss
from solver.analysis import way_title
from solver.plans import running_plan
from tests.builders import case, event, machine, timeline

START = event("02", "plan", states={"m1": "1", "m2": "1"})
MERGED = {"machine": "m2", "by": "m1", "mode": "merged"}


class Bracketed(NullTranslations):
    def gettext(self, message):
        return f"[{message}]"


@pytest.fixture
def translate():
    yield lambda: language.use(language.Language("xx", Bracketed()))
    language.use(language.Language())


def line(*events, **more):
    names = {"m1": "Saw", "m2": "Mill"}
    return case(*(machine(key, (60, 50, 5)) | {"name": name} for key, name in names.items()), events=events, **more)


def test_a_cover_is_ruled_out_by_the_same_code_in_every_language(translate):
    failed = parse_case(line(event("02", "failure", machine="m2"), covers=[MERGED], requirements={"cycle_s": [0, 70]}))
    english = solve(failed)
    assert way_title(english.relaxations[0]) == "The due date and the upper limit on cycle time"
    translate()
    translated = solve(failed)
    assert translated.structures[0].ruled_out_by == english.structures[0].ruled_out_by
    assert translated.relaxations[0].requirements == english.relaxations[0].requirements
    assert "[the upper limit on cycle time]" in way_title(translated.relaxations[0])
    assert "[too slow]" in translated.structures[0].reason


def test_people_read_a_machines_name_where_the_code_has_its_id(translate):
    translate()
    failures = (event("02", "failure", machine=name) for name in ("m1", "m2"))
    (choice,) = solve(parse_case(line(*failures, covers=[MERGED]))).structures
    assert (choice.ruled_out_by, choice.reason) == ("m1 has failed too", "[Saw has failed too]")


def test_a_timeline_shows_no_text_from_before_a_change_of_language(translate):
    played = timeline(line(START, requirements={"cycle_s": [0, 50]}))
    assert running_plan(played.situation).violations == ("cycle time 60 s is over 50 s",)
    translate()
    assert running_plan(played.situation).violations == ("[cycle time 60 s is over 50 s]",)
    assert played.applied.violations == played.ledger.plans[0].plan.violations == ()


def test_a_loss_is_translated_but_for_what_someone_typed(translate):
    translate()
    texts = [Loss(reason, (), 0, 1).text for reason in ("Changeover", "Scrap: a {burr}", "a loose belt")]
    assert texts == ["[Changeover]", "[Scrap: a {burr}]", "a loose belt"]
