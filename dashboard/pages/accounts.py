"""People and API tokens."""

from dash import html

from dashboard.frame import Done, Page, Screen, Tap, action, add_page
from dashboard.roles import ROLES, role_name
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import wording
from solver.language import marked, tr, tr_as


def _role_field(role: str) -> Content:
    return fields.choices(tr("Role"), "role", {each: wording.capital(role_name(each)) for each in ROLES}, role)


def people(screen: Screen) -> Content:
    rows = [
        [
            known.name,
            role_name(known.role),
            ui.button(
                tr_as("verb", "Change"), ask_person.id(person=known.name), hint=tr("Change {name}", name=known.name)
            ),
        ]
        for known in screen.services.accounts.people()
    ]
    add = ui.button(tr("Add a person"), ask_person.id(), look="primary")
    who_may = tr(
        "Viewers look. Operators report disruptions and counts, move the three rings and apply plans. "
        "Supervisors do the rest."
    )
    return ui.card(tr("People"), ui.caption(who_may), ui.table([tr("Name"), tr("Role"), ""], rows), tools=[add])


@action("supervisor")
def ask_person(tap: Tap, person: str = "") -> Dialog:
    known = next((one for one in tap.screen.services.accounts.people() if one.name == person), None)
    hint = wording.sentences(
        tr("At least 6 characters, so a PIN will do; 10 for a supervisor."), known and tr("Leave it empty to keep it.")
    )
    body = [
        _role_field(known.role if known else "operator"),
        fields.field(tr("Password"), "password", kind="password", hint=hint),
    ]
    if known is None:
        add = ui.submit(tr("Add"), add_person.id())
        return Dialog(tr("Add a person"), [fields.field(tr("Name"), "person", kind="text"), *body], [add], None)
    remove = ui.button(tr("Remove"), remove_person.id(person=known.name), look="danger")
    return Dialog(known.name, body, [remove, ui.submit(tr("Save"), change_person.id(person=known.name))], None)


def _role_and_password(form: Form) -> tuple[str, str]:
    return form.text("role"), str(form.values.get("password") or "")


@action("supervisor")
def add_person(tap: Tap) -> Done:
    tap.screen.services.accounts.add(tap.form.text("person"), *_role_and_password(tap.form), by=tap.screen.person.name)
    return Done(tr("Added"))


@action("supervisor")
def change_person(tap: Tap, person: str) -> Done:
    tap.screen.services.accounts.change(person, *_role_and_password(tap.form), by=tap.screen.person.name)
    return Done(tr("Saved"))


@action("supervisor")
def remove_person(tap: Tap, person: str) -> Done:
    tap.screen.services.accounts.remove(person, by=tap.screen.person.name)
    return Done(tr_as("account", "Removed"))


def tokens(screen: Screen) -> Content:
    rows = [
        [
            known.name,
            role_name(known.role),
            ui.button(tr("Revoke"), ask_revoke.id(person=known.name), hint=tr("Revoke {name}", name=known.name)),
        ]
        for known in screen.services.accounts.token_holders()
    ]
    listing = ui.table([tr("Name"), tr("Role"), ""], rows) if rows else ui.note(tr("There are no tokens yet."))
    add = ui.button(tr("Add a token"), ask_token.id())
    return ui.card(tr("API tokens"), ui.caption(tr("For an MES or a PLC gateway.")), listing, tools=[add])


@action("supervisor")
def ask_token(tap: Tap) -> Dialog:
    name = fields.field(tr("Name"), "person", kind="text", hint=tr("History shows it, like MES"))
    role = _role_field("operator")
    return Dialog(tr("Add a token"), [name, role], [ui.submit(tr("Add"), add_token.id())], None)


@action("supervisor")
def add_token(tap: Tap) -> Done:
    token = tap.screen.services.accounts.add_token(
        tap.form.text("person"), tap.form.text("role"), by=tap.screen.person.name
    )
    advice = html.P(tr("Copy it now. It cannot be shown again."))
    return Done(dialog=Dialog(tr("The new token"), [html.Code(token, className="secret"), advice]))


@action("supervisor")
def ask_revoke(tap: Tap, person: str) -> Dialog:
    confirm = ui.button(tr("Revoke"), revoke.id(person=person), look="danger")
    return Dialog(
        tr("Revoke {name}?", name=person), [html.P(tr("Whatever uses it is refused from now on."))], [confirm], None
    )


@action("supervisor")
def revoke(tap: Tap, person: str) -> Done:
    tap.screen.services.accounts.remove_token(person, by=tap.screen.person.name)
    return Done(tr("Revoked"))


add_page(
    Page(
        name="accounts",
        title=marked("Accounts"),
        layout=lambda _: [ui.div("halves", ui.region("people"), ui.region("tokens"))],
        regions={"people": people, "tokens": tokens},
        version=lambda screen: (*screen.services.accounts.people(), None, *screen.services.accounts.token_holders()),
        role="supervisor",
        of_a_line=False,
    )
)
