"""People and API tokens."""

from dash import html

from dashboard.frame import Done, Page, Screen, Tap, action, add_page
from dashboard.roles import ROLES
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import wording

_ROLES: dict[str, str] = {role: role.capitalize() for role in ROLES}
_WHO_MAY = (
    "Viewers look. Operators report disruptions and counts, move the three rings and apply plans. "
    "Supervisors do the rest."
)


def people(screen: Screen) -> Content:
    rows = [
        [known.name, known.role, ui.button("Change", ask_person.id(person=known.name), hint=f"Change {known.name}")]
        for known in screen.services.accounts.people()
    ]
    add = ui.button("Add a person", ask_person.id(), look="primary")
    return ui.card("People", ui.caption(_WHO_MAY), ui.table(["Name", "Role", ""], rows), tools=[add])


@action("supervisor")
def ask_person(tap: Tap, person: str = "") -> Dialog:
    known = next((one for one in tap.screen.services.accounts.people() if one.name == person), None)
    hint = wording.sentences(
        "At least 6 characters, so a PIN will do; 10 for a supervisor.", known and "Leave it empty to keep it."
    )
    body = [
        fields.choices("Role", "role", _ROLES, known.role if known else "operator"),
        fields.field("Password", "password", kind="password", hint=hint),
    ]
    if known is None:
        add = ui.submit("Add", add_person.id())
        return Dialog("Add a person", [fields.field("Name", "person", kind="text"), *body], [add], None)
    remove = ui.button("Remove", remove_person.id(person=known.name), look="danger")
    return Dialog(known.name, body, [remove, ui.submit("Save", change_person.id(person=known.name))], None)


def _role_and_password(form: Form) -> tuple[str, str]:
    return form.text("role"), str(form.values.get("password") or "")


@action("supervisor")
def add_person(tap: Tap) -> Done:
    tap.screen.services.accounts.add(tap.form.text("person"), *_role_and_password(tap.form), by=tap.screen.person.name)
    return Done("Added")


@action("supervisor")
def change_person(tap: Tap, person: str) -> Done:
    tap.screen.services.accounts.change(person, *_role_and_password(tap.form), by=tap.screen.person.name)
    return Done("Saved")


@action("supervisor")
def remove_person(tap: Tap, person: str) -> Done:
    tap.screen.services.accounts.remove(person, by=tap.screen.person.name)
    return Done("Removed")


def tokens(screen: Screen) -> Content:
    rows = [
        [known.name, known.role, ui.button("Revoke", ask_revoke.id(person=known.name), hint=f"Revoke {known.name}")]
        for known in screen.services.accounts.token_holders()
    ]
    listing = ui.table(["Name", "Role", ""], rows) if rows else ui.note("There are no tokens yet.")
    add = ui.button("Add a token", ask_token.id())
    return ui.card("API tokens", ui.caption("For an MES or a PLC gateway."), listing, tools=[add])


@action("supervisor")
def ask_token(tap: Tap) -> Dialog:
    name = fields.field("Name", "person", kind="text", hint="History shows it, like MES")
    role = fields.choices("Role", "role", _ROLES, "operator")
    return Dialog("Add a token", [name, role], [ui.submit("Add", add_token.id())], None)


@action("supervisor")
def add_token(tap: Tap) -> Done:
    token = tap.screen.services.accounts.add_token(
        tap.form.text("person"), tap.form.text("role"), by=tap.screen.person.name
    )
    advice = html.P("Copy it now. Only its hash is kept, so it cannot be shown again.")
    return Done(dialog=Dialog("The new token", [html.Code(token, className="secret"), advice]))


@action("supervisor")
def ask_revoke(tap: Tap, person: str) -> Dialog:
    confirm = ui.button("Revoke", revoke.id(person=person), look="danger")
    return Dialog(f"Revoke {person}?", [html.P("Whatever uses it is refused from now on.")], [confirm], None)


@action("supervisor")
def revoke(tap: Tap, person: str) -> Done:
    tap.screen.services.accounts.remove_token(person, by=tap.screen.person.name)
    return Done("Revoked")


add_page(
    Page(
        name="accounts",
        title="Accounts",
        layout=lambda _: [ui.div("halves", ui.region("people"), ui.region("tokens"))],
        regions={"people": people, "tokens": tokens},
        version=lambda screen: (*screen.services.accounts.people(), None, *screen.services.accounts.token_holders()),
        role="supervisor",
        of_a_line=False,
    )
)
