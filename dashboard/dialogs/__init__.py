"""Every dialog, by the name that a button opens it with. Dialogs only read."""

from typing import Any

from dashboard import ui
from dashboard.dialogs import events, general, planning, setup, states
from dashboard.dialogs.dialog import Builder, Dialog
from dashboard.errors import Missing, Trouble
from dashboard.forms import Form
from dashboard.roles import Role
from dashboard.screen import Screen
from solver import CaseError
from solver.search.budget import OutOfTime

# Those for viewers include the event dialogs, since anyone may fill them in during a trial.
_BY_ROLE: dict[Role, list[Builder]] = {
    "viewer": [
        *(events.slowdown, events.wear, events.failure, events.repair, events.machine_menu, events.count),
        *(events.price, events.order, events.next_order, events.hours, events.changes),
        *(planning.rules, planning.rings, planning.safety, planning.readiness, general.lines, general.past),
    ],
    "operator": [states.import_states, general.make_real],
    "supervisor": [
        *(setup.new_line, setup.copy_line, setup.machine, setup.cover, setup.calendar, setup.settings),
        *(states.states, states.builder, states.built_states, states.import_case),
        *(general.start_again, general.save_trial, general.delete_trial),
        *(general.account, general.token, general.new_token, general.revoke_token),
    ],
}
DIALOGS = {build.__name__: (role, build) for role, builders in _BY_ROLE.items() for build in builders}


def open_dialog(screen: Screen, arguments: dict[str, Any]) -> Dialog:
    try:
        if (name := str(arguments.get("name"))) not in DIALOGS:
            raise Missing("There is no such dialog. Reload the page.")
        role, build = DIALOGS[name]
        screen.person.require(role)
        return build(screen, Form(arguments, {}))
    except (Trouble, CaseError) as error:
        return Dialog("That is not possible", [ui.note(str(error), "bad")])
    except OutOfTime:
        return Dialog(
            "That is not possible", [ui.note("The search took too long. Try again with fewer states.", "bad")]
        )
