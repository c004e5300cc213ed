from gettext import NullTranslations

import pytest

from dashboard.errors import Trouble
from dashboard.storage import Health
from dashboard.storage.faults import NoAnswer
from solver import language
from tests.dashboard.alerts.plant import Plant
from tests.dashboard.signals.floor import lathe


class Starred(NullTranslations):
    def gettext(self, message):
        return "*" + message.replace("({said})", "{said}")


@pytest.fixture
def change_language():
    yield lambda: language.use(language.Language("xx", Starred()))
    language.use(language.Language())


def test_a_change_of_language_repeats_no_trouble_and_keeps_its_all_clear(plant, hook, change_language):
    plant.tell(hook, stands=0)
    plant.record("failure", machine="m2")
    plant.look(1)
    change_language()
    plant.calm()
    plant.record("repair", machine="m2")
    plant.calm()
    assert hook.titles == ["Rings: the line stands", "*All clear: the stop on Rings"]
    assert hook.messages[1].startswith("*The line no longer stands.")


def test_a_receivers_problem_is_stored_in_english_and_shown_in_the_language(plant, hook, change_language):
    hook.status = 401
    change_language()
    plant.tell(hook, stands=0)
    plant.record("failure", machine="m2")
    plant.look(1)
    stored = plant.alerts.post.deliveries["Lead"].problem
    assert stored.startswith("The server refuses the password or token (error 401).")
    assert plant.alerts.problem(plant.alerts.receivers.get("Lead")) == f"*{stored}"


def test_the_health_check_quotes_no_driver_in_any_language(plant, change_language, monkeypatch):
    def heads(_):
        raise NoAnswer("db.plant.example is down")

    change_language()
    monkeypatch.setattr("dashboard.storage.logs.Logs.heads", heads)
    with pytest.raises(Trouble, match="did not answer") as raised:
        Health(plant.services.database).check()
    assert "plant.example" not in str(raised.value)


def test_a_question_names_its_machine(own, tmp_path, hook):
    plant = own(Plant(tmp_path, lathe("m1", 50), lathe("m2") | {"name": "Grinder"}))
    plant.tell(hook, question=0)
    plant.connect("m2")
    plant.say("m2", state="fault")
    plant.look(10)
    asked = "Grinder has shown a fault since 06:00. Has it failed?"
    assert hook.messages[0].startswith(asked) and asked in plant.visit(f"/dispatch/{plant.line}").text()
