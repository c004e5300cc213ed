"""People and API tokens."""

from dashboard import ui
from dashboard.pages.page import Page, Parts
from dashboard.screen import Screen


def _draw(screen: Screen) -> Parts:
    accounts = screen.services.accounts
    people = [
        [
            person.name,
            person.role,
            ui.button("Change", hint=f"Change {person.name}", dialog={"name": "account", "person": person.name}),
        ]
        for person in accounts.people()
    ]
    tokens = [
        [
            holder.name,
            holder.role,
            ui.button("Revoke", hint=f"Revoke {holder.name}", dialog={"name": "revoke_token", "person": holder.name}),
        ]
        for holder in accounts.token_holders()
    ]
    roles = (
        "Viewers look. Operators report disruptions and counts, "
        "move the three rings and apply plans. Supervisors do the rest."
    )
    return {
        "accounts": [
            ui.card(
                "People",
                ui.div("caption", roles),
                ui.table(["Name", "Role", "Actions"], people),
                tools=[ui.button("Add a person", look="primary", dialog={"name": "account"})],
            ),
            ui.card(
                "API tokens",
                ui.div("caption", "For an MES or a PLC gateway."),
                ui.table(["Name", "Role", "Actions"], tokens) if tokens else ui.note("There are no tokens yet."),
                tools=[ui.button("Add a token", dialog={"name": "token"})],
            ),
        ]
    }


PAGE = Page("Accounts", lambda: [ui.slot("accounts", "halves")], _draw, role="supervisor", of_a_line=False)
