"""Sends one message to one address through Apprise, as plain text."""

import re

from dashboard.alerts.addresses import Channel, opened
from dashboard.alerts.apprise_log import take_error_number
from dashboard.alerts.messages import Message
from solver.errors import CaseError
from solver.language import marked, tr

NO_ANSWER = marked("The server does not answer. Check its name, its port and its certificate, and the network.")
_NO_MAIL = marked(
    "The mail server does not answer, or refuses the mail. Check its name and port, the login and the mailbox."
)
_NOT_ALLOWED = marked("The stored address is not allowed. Tap Change, and enter it again.")
_REFUSED = marked("The server refuses the password or token (error {status}). Tap Change, and enter the address again.")
_BUSY = marked("The server is busy or out of order (error {status}). If that lasts, tell whoever runs it.")
_NOT_TAKEN = marked(
    "The server does not take messages at this address (error {status}). Tap Change, and enter it again."
)


def send(address: str, message: Message) -> str:
    """Gives what went wrong, in English words that hold no secret. They are empty if the message was taken."""
    try:
        (channel, _), plugin = opened(address)
    except CaseError:
        return _NOT_ALLOWED
    take_error_number()
    try:
        taken = plugin.notify(notify_type=message.tone, **_content(channel, message))
    except Exception:  # its text may quote the address
        taken = False
    return "" if taken else _problem(channel, take_error_number())


def problem_text(problem: str) -> str:
    """What `send` gave, in the language that is in use."""
    if status := re.search(r"\d{3}", problem):
        return tr(problem.replace(status[0], "{status}"), status=status[0])
    return tr(problem)


def _content(channel: Channel, message: Message) -> dict[str, str]:
    title, lines = _one_line(message.title), list(map(_one_line, message.lines))
    if channel != "teams":
        return {"title": title, "body": "\n".join(filter(None, [*lines, message.link])), "body_format": "text"}
    from apprise.conversion import text_to_markdown

    # Teams reads every text as Markdown. Apprise would leave the title unescaped, and escape the link.
    label = text_to_markdown(tr("Open Taktboard"))
    paragraphs = [*map(text_to_markdown, lines), *([f"[{label}]({message.link})"] if message.link else [])]
    return {"title": text_to_markdown(title), "body": "\n\n".join(paragraphs)}


def _one_line(text: str) -> str:
    """So that a name can add no header to a mail, and no line of its own to a message."""
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())


def _problem(channel: Channel, status: int | None) -> str:
    if status is None:
        return _NO_MAIL if channel == "mail" else NO_ANSWER
    problem = _REFUSED if status in (401, 403) else _BUSY if status == 429 or status >= 500 else _NOT_TAKEN
    return problem.format(status=status)
