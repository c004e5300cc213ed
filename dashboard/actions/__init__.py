"""Everything that a button can do, with the least role that may do it. The log checks each event again."""

from dashboard.actions import dispatching as floor
from dashboard.actions import people
from dashboard.actions import setting_up as desk
from dashboard.actions.call import Action, Call, Reply
from dashboard.errors import Conflict, Missing
from dashboard.roles import Role

_BY_ROLE: dict[Role, list[Action]] = {
    "viewer": [floor.view_past],
    "operator": [
        *(floor.report, floor.apply, floor.move_edge, floor.accept, floor.undo, floor.make_real),
        *(floor.set_clock, floor.play, desk.use_measured),
    ],
    "supervisor": [
        *(floor.rings, floor.rules, floor.pin, floor.use_availability, floor.lock, floor.start_again),
        *(floor.save_trial, floor.delete_trial),
        *(desk.new_line, desk.copy_line, desk.import_case, desk.archive, desk.save_machine, desk.remove_machine),
        *(desk.save_states, desk.read_paste, desk.preview_states, desk.use_built, desk.import_states),
        *(desk.save_cover, desk.remove_cover, desk.save_calendar, desk.save_settings),
        *(people.add_account, people.change_account, people.remove_account, people.add_token, people.remove_token),
    ],
}
ACTIONS = {action.__name__: (role, action) for role, actions in _BY_ROLE.items() for action in actions}

# During a trial these write to the address alone, so anyone may use them.
_TRIED = {
    floor.report,
    floor.apply,
    floor.move_edge,
    floor.accept,
    floor.rings,
    floor.rules,
    floor.pin,
    floor.use_availability,
}
_ABOUT_TRIALS = {floor.save_trial, floor.delete_trial, floor.make_real}


def perform(name: str, call: Call) -> Reply:
    if name not in ACTIONS:
        raise Missing("This action is not known. Reload the page.")
    role, action = ACTIONS[name]
    if not (call.screen.in_trial and action in _TRIED):
        call.screen.person.require(role)
        if call.screen.in_trial and action not in _ABOUT_TRIALS:
            raise Conflict("This is not possible during a trial. Discard the trial, or make it real, first.")
    return action(call)
