"""Call for help: the button, its dialog, and the notice while the call is open."""

from collections.abc import Hashable

from dash import html

from dashboard.alerts import Incident
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.language import plural, tr

_LONGEST_REASON = 200


def version(screen: Screen) -> Hashable:
    call = _open_call(screen)
    return _is_offered(screen), call and (call.trouble.key, _progress(screen, call))


def button(screen: Screen) -> Content:
    """None unless someone takes this line's calls."""
    if not _is_offered(screen):
        return None
    return ui.button(tr("Call for help"), ask.id(), enabled=screen.may("operator") and not _open_call(screen))


def notice(screen: Screen) -> Content:
    if (call := _open_call(screen)) is None:
        return None
    said = ui.span("", html.Strong(_progress(screen, call)), " ", wording.sentences(*call.trouble.text))
    done = ui.button(tr("End the call"), end.id(call=call.trouble.subject), enabled=screen.person.may("operator"))
    return ui.div("help-call", ui.note(said, "warn", done), role="status")


@action("operator")
def ask(tap: Tap) -> Dialog:
    names = wording.listing([receiver.name for receiver in tap.screen.services.alerts.helpers(tap.screen.log)])
    body = [
        fields.field(tr("Reason"), "reason", kind="text", hint=tr("You can leave it empty.")),
        ui.caption(tr("The call goes at once to {receivers}.", receivers=names)) if names else None,
    ]
    return Dialog(tr("Call for help"), body, [ui.submit(tr("Call now"), call.id())], None)


@action("operator")
def call(tap: Tap) -> Done:
    screen, reason = tap.screen, " ".join(tap.form.text("reason").split())
    if not screen.is_the_present:
        raise Conflict(tr("Help can be called only on the line as it is now. Go back to it first."))
    if len(reason) > _LONGEST_REASON or not reason.isprintable():
        raise tap.form.refuse(
            "reason",
            plural(
                _LONGEST_REASON,
                "must be plain text of up to {count} character. Shorten it.",
                "must be plain text of up to {count} characters. Shorten it.",
            ),
        )
    is_new = screen.services.alerts.call_for_help(screen.log, screen.person, reason, tap.request.key)
    return Done() if is_new else Done(tr("Help has been called already."))


@action("operator")
def end(tap: Tap, call: str) -> Done:
    tap.screen.services.alerts.end_call(tap.screen.log.key, call, tap.screen.person)
    return Done(tr("The call for help has ended."))


def _is_offered(screen: Screen) -> bool:
    return screen.is_the_present and bool(screen.services.alerts.helpers(screen.log))


def _open_call(screen: Screen) -> Incident | None:
    return screen.services.alerts.open_call(screen.log.key) if screen.is_the_present else None


def _progress(screen: Screen, call: Incident) -> str:
    """An operator must not wait for help that nobody has heard of."""
    alerts = screen.services.alerts
    helpers, unreached = alerts.helpers(screen.log), alerts.unreached(screen.log.key)
    if told := [receiver.name for receiver in helpers if receiver.id in call.told]:
        return tr("The call has been sent to {receivers}.", receivers=wording.listing(wording.first_few(told, 3)))
    if all(receiver in unreached for receiver in helpers):
        return tr("The call has reached nobody yet. Get help another way.")
    return tr("The call is being sent.")
