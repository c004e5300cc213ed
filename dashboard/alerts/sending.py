"""Sends one message to one address through Apprise, as plain text."""

from dashboard.alerts.addresses import Channel, opened
from dashboard.alerts.apprise_log import take_error_number
from dashboard.alerts.messages import Message
from solver.errors import CaseError

NO_ANSWER = "The server does not answer. Check its name, its port and its certificate, and the network."
_NO_MAIL = "The mail server does not answer, or refuses the mail. Check its name and port, the login and the mailbox."


def send(address: str, message: Message) -> str:
    """Gives what went wrong, in words that hold no secret. They are empty if the message was taken."""
    try:
        (channel, _), plugin = opened(address)
    except CaseError as error:
        return str(error)
    take_error_number()
    try:
        taken = plugin.notify(notify_type=message.tone, **_content(channel, message))
    except Exception:  # its text may quote the address
        taken = False
    return "" if taken else _problem(channel, take_error_number())


def _content(channel: Channel, message: Message) -> dict[str, str]:
    title, lines = _one_line(message.title), list(map(_one_line, message.lines))
    if channel != "teams":
        return {"title": title, "body": "\n".join(filter(None, [*lines, message.link])), "body_format": "text"}
    from apprise.conversion import text_to_markdown

    # Teams reads every text as Markdown. Apprise would leave the title unescaped, and escape the link.
    paragraphs = [*map(text_to_markdown, lines), *([f"[Open Taktboard]({message.link})"] if message.link else [])]
    return {"title": text_to_markdown(title), "body": "\n\n".join(paragraphs)}


def _one_line(text: str) -> str:
    """So that a name can add no header to a mail, and no line of its own to a message."""
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())


def _problem(channel: Channel, status: int | None) -> str:
    if status is None:
        return _NO_MAIL if channel == "mail" else NO_ANSWER
    if status in (401, 403):
        return f"The server refuses the password or token (error {status}). Tap Change, and enter the address again."
    if status == 429 or status >= 500:
        return f"The server is busy or out of order (error {status}). If that lasts, tell whoever runs it."
    return f"The server does not take messages at this address (error {status}). Tap Change, and enter it again."
