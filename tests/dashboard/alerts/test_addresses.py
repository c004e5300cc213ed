import logging

import pytest

from dashboard.alerts.addresses import destination
from dashboard.alerts.messages import Message
from dashboard.alerts.sending import NO_ANSWER, send
from dashboard.components.alerts.editor import EXAMPLES
from solver import CaseError
from tests.dashboard.alerts.servers import SECRET, MailServer, Webhook, certificate_in

NAME = "<b>x</b> [a](b) <at>all</at> Łódź\r\nBcc: x@plant.example"
AS_TEXT = "<b>x</b> [a](b) <at>all</at> Łódź Bcc: x@plant.example"
LINK = "https://board.example/dispatch/line-1"
MESSAGE = Message(NAME, [NAME, "It stands."], LINK, "failure")
BODY = f"{AS_TEXT}\nIt stands.\n{LINK}"
MAIL = f"mailto://me:{SECRET}@127.0.0.1?from=a@plant.example&to=b@plant.example"
TEAMS_LINK = (
    "https://one.environment.api.powerplatform.com:443/powerautomate/automations/direct/workflows/abc"
    "/triggers/manual/paths/invoke?api-version=1&sp=%2Ftriggers%2Fmanual%2Frun&sv=1.0&sig=def"
)


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        (EXAMPLES["mail"][0], ("mail", "mail.example.com")),
        (EXAMPLES["ntfy"][0], ("ntfy", "ntfy.sh")),
        (EXAMPLES["webhook"][0], ("webhook", "example.com")),
        (TEAMS_LINK, ("teams", "one.environment.api.powerplatform.com")),
        (f"ntfy://{SECRET}", ("ntfy", "ntfy.sh")),
        (f"JSON://me:{SECRET}@127.0.0.1/x?+Authorization=y", ("webhook", "127.0.0.1")),
    ],
)
def test_only_the_kind_and_the_host_of_an_address_are_shown(address, shown):
    assert destination(address) == shown


@pytest.mark.parametrize(
    "address",
    [
        *(f"{scheme}://{SECRET}" for scheme in ("file", "syslog", "dbus", "gnome", "macosx", "windows", "apprise")),
        *(f"{MAIL}&{more}={SECRET}" for more in ("pgppub", "pgpprv", "wkd", "format", "cc", "+Content-Type")),
        *(f"workflows://127.0.0.1/a/b?pa=no{x}={SECRET}" for x in ("&template", ";template", "&%54emplate", "&:x")),
        *(f"ntfy://127.0.0.1/a?{more}={SECRET}" for more in ("attach", "avatar_url", "actions", "format", "rto")),
        f"{TEAMS_LINK}&template={SECRET}",
        f"{MAIL},c@plant.example",
        f"ntfy://127.0.0.1/a/{SECRET}",
        f"json://127.0.0.1/a json://127.0.0.1/{SECRET}",
        f"json://127.0.0.1/a\n{SECRET}",
        f"mailto://me:{SECRET}/x@127.0.0.1",
        f"workflows://127.0.0.1/{SECRET}",
        f"https:///{SECRET}",
        SECRET,
    ],
)
def test_any_other_address_is_refused_without_being_quoted(address, caplog):
    caplog.set_level(logging.DEBUG)
    with pytest.raises(CaseError) as refusal:
        destination(address)
    assert SECRET not in str(refusal.value) + caplog.text


def test_a_webhook_gets_plain_text_and_its_own_query(hook):
    assert send(f"{hook.address}?key=a%2Bb&template=x", MESSAGE) == ""
    [post] = hook.posts
    assert post.path == f"/hooks/{SECRET}?key=a%2Bb&template=x"
    assert post.body == {"version": "1.0", "title": AS_TEXT, "message": BODY, "attachments": [], "type": "failure"}


def test_ntfy_gets_plain_text_and_no_picture(hook):
    assert send(f"ntfy://127.0.0.1:{hook.port}/{SECRET}?token=tk_1", MESSAGE) == ""
    [post] = hook.posts
    assert post.body == {"topic": SECRET, "title": AS_TEXT, "message": BODY}
    assert [post.headers[name] for name in ("Authorization", "X-Markdown", "X-Icon")] == ["Bearer tk_1", None, None]


def test_a_mail_is_plain_text_and_a_name_adds_no_header(own):
    server = own(MailServer())
    assert send(server.address, MESSAGE) == ""
    [mail] = server.mails
    assert (mail["Subject"], mail["To"], mail["Bcc"]) == (AS_TEXT, "lead@plant.example", None)
    assert (mail.get_content_type(), mail.get_content().splitlines()) == ("text/plain", BODY.splitlines())


def test_teams_gets_a_link_but_no_markup_or_mention_from_a_name(own, tmp_path, monkeypatch):
    teams = own(Webhook(certificate := certificate_in(tmp_path)))
    address = f"workflows://127.0.0.1:{teams.port}/abc/{SECRET}"
    assert send(address, MESSAGE) == NO_ANSWER  # its certificate is not trusted yet
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    assert send(address, MESSAGE) == ""
    card = teams.posts[0].body["attachments"][0]["content"]
    escaped = r"\<b\>x\</b\> \[a\]\(b\) \<at\>all\</at\> Łódź Bcc: x@plant\.example"
    assert [part["text"] for part in card["body"]] == [
        escaped,
        f"{escaped}\n\nIt stands\\.\n\n[Open Taktboard]({LINK})",
    ]
    assert "entities" not in card["msteams"]


@pytest.mark.parametrize("status", [302, 401, 404, 503])
def test_a_refusal_gives_its_number_and_no_log_has_the_address(hook, status, caplog):
    caplog.set_level(logging.DEBUG)
    hook.status = status
    for address in (hook.address, f"ntfy://127.0.0.1:{hook.port}/{SECRET}"):
        problem = send(address, MESSAGE)
        assert str(status) in problem and SECRET not in problem
    assert (hook.tries, caplog.text) == (2, "")
