"""Choosing the installation's language, and what it leaves alone."""

from contextlib import closing
from datetime import date

import pytest

from dashboard import languages
from dashboard.installation import Services
from dashboard.service import add_examples
from dashboard.storage import Database, database_url
from dashboard.web.access import Access
from dashboard.web.server import build_server
from solver import language, wording
from tests.dashboard.visitor import Visitor
from tests.harness import Server

LINE = "gearbox-shafts"


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en", ["Thu 12 Jun", "12,345.6", "1 unit", "2 units", "5 units", "22 units"]),
        ("de", ["Do. 12. Juni", "12.345,6", "1 Stück", "2 Stück", "5 Stück", "22 Stück"]),
        ("pl", ["czw. 12 cze", "12\xa0345,6", "1 sztuka", "2 sztuki", "5 sztuk", "22 sztuki"]),
    ],
)
def test_dates_numbers_and_plurals(code, expected):
    language.use(languages.language(code))
    units = [language.plural(amount, "{count} unit", "{count} units") for amount in (1, 2, 5, 22)]
    assert [wording.day(date(2025, 6, 12)), wording.number(12_345.6), *units] == expected


def test_only_a_supervisor_chooses_and_only_a_known_one(services):
    services.accounts.add("Ola", "operator", "135790")
    operator = build_server(services, Access(sign_in=True)).test_client()
    operator.post("/sign-in", data={"name": "Ola", "password": "135790"})
    assert operator.post("/language", data={"code": "de"}).status_code == 403
    assert build_server(services, Access()).test_client().post("/language", data={"code": "../de"}).status_code == 404
    assert services.chosen_language is None and language.current().code == "en"


def test_answers_in_hand_are_not_shown_in_the_old_language(client):
    screen = Visitor(client, "/dispatch/bearing-rings").tap("Slower", machine="m2").tap("50 %").settle()
    english = screen.text("verdict"), screen.text("proposal"), screen.text("options")
    client.post("/language", data={"code": "pl"})
    polish = screen.open("/dispatch/bearing-rings").settle().text()
    assert not {
        word for text in english for word in text.split() if len(word) > 5 and word.isalpha() and word in polish
    }


@pytest.mark.slow
def test_the_flag_sets_it_for_good(tmp_path):
    for options in (("--language", "de"), ()):
        with closing(Server(tmp_path, *options)) as server:
            assert b'lang="de"' in server.page("/")


def shape(data):
    """With sentences left out."""
    if isinstance(data, dict):
        return {key: shape(value) for key, value in data.items()}
    if isinstance(data, list):
        return list(map(shape, data))
    return "text" if isinstance(data, str) and " " in data else data


@pytest.mark.slow
def test_what_is_stored_and_what_programs_read_is_the_same_in_each(tmp_path):
    def work(code):
        with closing(Services(Database(database_url(tmp_path / code, None)))) as services:
            services.choose_language(code)
            add_examples(services.store)
            client, tr = build_server(services, Access()).test_client(), language.tr
            screen = Visitor(client, f"/dispatch/{LINE}").settle()
            screen.tap(tr("Failed"), machine="g4").fill(reason=services.store.log(LINE).line.failure_reasons[0])
            screen.tap(tr("Not known")).settle()
            entries = [(e.kind, e.body, e.who, e.effect) for e in services.store.logs.between(LINE, 0, 99)]
            read = [shape(client.get(f"/api/v1/lines/{LINE}/{route}").json) for route in ("plan", "shifts")]
            return entries, client.get(f"/download/{LINE}/case.json").json, [each | {"cpsat": 0} for each in read]

    assert work("en") == work("de") == work("pl")
