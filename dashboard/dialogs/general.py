"""Choosing a line or a moment, trials, and accounts."""

from dash import html

from dashboard import ui
from dashboard.dialogs.dialog import Dialog, submit
from dashboard.forms import Form
from dashboard.roles import ROLES
from dashboard.screen import Screen
from solver.report import event_text

_ROLES: dict[str, str] = {role: role.capitalize() for role in ROLES}


def lines(screen: Screen, arguments: Form) -> Dialog:
    line_logs = [log for log in screen.services.plant.line_logs() if not log.archived]
    links = [ui.link(log.name, f"/{screen.view.page}/{log.key}", "preset") for log in line_logs]
    new = ui.button("New line", enabled=screen.person.may("supervisor"), dialog={"name": "new_line"})
    return Dialog("Choose a line", [ui.div("presets", *links)], [ui.link("All lines at a glance", "/plant"), new])


def past(screen: Screen, arguments: Form) -> Dialog:
    now = screen.situation.now
    fields = ui.fields(
        ui.field("Day", "at_day", now.date(), kind="date"), ui.field("Time", "at_time", f"{now:%H:%M}", kind="text")
    )
    return Dialog("View a past moment", [fields], [submit("View", "view_past")], None)


def start_again(screen: Screen, arguments: Form) -> Dialog:
    text = "The line goes back to how it began, with its first day and its first plan. History keeps what happened."
    return Dialog("Start again?", [html.P(text)], [submit("Start again", "start_again")], None)


def save_trial(screen: Screen, arguments: Form) -> Dialog:
    body = [
        ui.field("Name", "title", kind="text"),
        ui.div("caption", "Saved trials are listed on Trade-offs. They change nothing on the line."),
    ]
    return Dialog("Save this trial", body, [submit("Save the trial", "save_trial")], None)


def delete_trial(screen: Screen, arguments: Form) -> Dialog:
    title = arguments.text("title")
    return Dialog(
        "Delete this trial?", [html.P(title)], [submit("Delete", "delete_trial", look="danger", title=title)], None
    )


def make_real(screen: Screen, arguments: Form) -> Dialog:
    changes = html.Ul([html.Li(event_text(event)) for event in screen.snapshot.trial])
    body = [html.P("These go into the log now, and every screen will show them:"), changes]
    return Dialog("Make this trial real?", body, [submit("Make it real", "make_real", seen=screen.log.head.number)])


def account(screen: Screen, arguments: Form) -> Dialog:
    known = next(
        (person for person in screen.services.accounts.people() if person.name == arguments.text("person")), None
    )
    hint = "At least 6 characters, so a PIN will do; 10 for a supervisor." + " Leave it empty to keep it." * bool(known)
    fields = [
        ui.choices("Role", "role", _ROLES, known.role if known else "operator"),
        ui.field("Password", "password", kind="password", hint=hint),
    ]
    if known is None:
        return Dialog(
            "Add a person", [ui.field("Name", "person", kind="text"), *fields], [submit("Add", "add_account")], None
        )
    remove = ui.button("Remove", look="danger", do={"name": "remove_account", "person": known.name})
    return Dialog(known.name, fields, [remove, submit("Save", "change_account", person=known.name)], None)


def token(screen: Screen, arguments: Form) -> Dialog:
    body = [
        ui.field("Name", "person", kind="text", hint="History shows it, like MES"),
        ui.choices("Role", "role", _ROLES, "operator"),
    ]
    return Dialog("Add a token", body, [submit("Add", "add_token")], None)


def new_token(screen: Screen, arguments: Form) -> Dialog:
    body = [
        html.Code(arguments.text("token"), className="secret"),
        html.P("Copy it now. Only its hash is kept, so it cannot be shown again."),
    ]
    return Dialog("The new token", body)


def revoke_token(screen: Screen, arguments: Form) -> Dialog:
    name = arguments.text("person")
    return Dialog(
        f"Revoke {name}?",
        [html.P("Whatever uses it is refused from now on.")],
        [submit("Revoke", "remove_token", look="danger", person=name)],
        None,
    )
