"""A machine with several tools, each with its own price and life. The line holds them folded into one."""

from collections.abc import Sequence
from functools import partial

from dashboard.components.line_edits import edit_line, is_queried, machine_named, remember_tools
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Dialog, Form, fields, ui
from solver import CaseError, wording
from solver.domain import Machine, State
from solver.files import machine_doubts, with_tables
from solver.language import marked, stock, tr
from solver.tooling import NO_TOOL_LIFE, Tool, folded

_MOST_TOOLS, _EMPTY_ROWS = 30, 2
_LABELS = {
    "name": marked("Tool {number}: name"),
    "price": marked("Tool {number}: price"),
    "life": marked("Tool {number}: life, units"),
    "change_s": marked("Tool {number}: change, s"),
}
_EDITED = stock("Edited the tools")


def known_state(states: Sequence[State]) -> State:
    """The first that was measured, if any was."""
    return min(states, key=lambda state: state.estimated)


def tools_of(screen: Screen, machine: Machine) -> list[Tool]:
    """The machine's tools as entered. If its figures have changed since, the one tool that they amount to."""
    stored = screen.services.remembered.get(f"tools/{screen.log.key}/{machine.id}").get("tools", [])
    tools = [Tool.model_validate(tool) for tool in stored]
    one = Tool(price=machine.tool_price, life=known_state(machine.states).tool_life, change_s=machine.tool_change_s)
    return tools if folded(tools).model_copy(update={"name": ""}) == one else [one] * bool(one.price or one.change_s)


def text(screen: Screen, machine: Machine) -> str:
    if not (tools := tools_of(screen, machine)):
        return tr("no tool")
    change = (
        len(tools) == 1
        and tools[0].change_s
        and tr("changed in {seconds} s", seconds=wording.number(tools[0].change_s))
    )
    prices = " + ".join(wording.number(tool.price, 2) for tool in tools)
    return wording.commas(wording.in_currency(prices, screen.situation.line.currency), change)


@action("supervisor")
def ask(tap: Tap, name: str) -> Dialog:
    machine, line = machine_named(tap.screen, name), tap.screen.situation.line
    state = known_state(machine.states)
    known = [dict(tool) for tool in tools_of(tap.screen, machine)]
    rows = [
        fields.group(
            *(
                fields.field(
                    wording.remarked(tr(label, number=row), key == "price" and line.currency),
                    f"{key}_{row}",
                    tool.get(key),
                    kind="text" if key == "name" else "number",
                )
                for key, label in _LABELS.items()
            )
        )
        for row, tool in enumerate([*known, *[{}] * _EMPTY_ROWS][:_MOST_TOOLS], 1)
    ]
    hint = tr(
        "Give each tool's life at {setting}. At other settings all wear in proportion, and the table shows the "
        "life of the set. With no tools, the machine has no tool cost.",
        setting=wording.setting(state.id, state.note),
    )
    return Dialog(
        tr("Tools of {machine}", machine=line.label(name)),
        [ui.caption(hint), *rows],
        [ui.submit(tr("Save the tools"), save.id(name=name))],
        "xl",
    )


def _tool(form: Form, row: int) -> Tool:
    figures = {key: form.number(f"{key}_{row}") for key in ("price", "life")}
    try:
        return form.checked(
            Tool, figures | {"name": form.text(f"name_{row}"), "change_s": form.optional(f"change_s_{row}") or 0}
        )
    except CaseError as error:
        raise CaseError(
            *(tr("Tool {number}: {problem}", number=row, problem=problem) for problem in error.problems)
        ) from None


@action("supervisor")
def save(tap: Tap, name: str, sure: Sequence[str] = ()) -> Done | None:
    screen, form = tap.screen, tap.form
    line, machine = screen.situation.line, machine_named(screen, name)
    tools = {
        row: _tool(form, row)
        for row in range(1, _MOST_TOOLS + 1)
        if form.text(f"price_{row}") + form.text(f"life_{row}")
    }
    doubts: dict[str, str] = {}
    for row, tool in tools.items():
        figures = {"tool_price": tool.price, "tool_life": tool.life, "labour_per_h": machine.labour_per_h}
        doubts |= {f"{key.removeprefix('tool_')}_{row}": why for key, why in machine_doubts(figures).items()}
    if is_queried(tap, doubts, sure, partial(save.id, name=name)):
        return None
    one, before = folded(list(tools.values())), known_state(machine.states).tool_life

    def worn(states: Sequence[State]) -> tuple[State, ...]:
        lives = (float(f"{one.life * (s.tool_life / before):.9g}") if tools else NO_TOOL_LIFE for s in states)
        return tuple(state.model_copy(update={"tool_life": life}) for state, life in zip(states, lives, strict=True))

    tables = {("", machine.id): machine.states} | {(p.id, machine.id): p.states.get(machine.id) for p in line.products}
    line = with_tables(line, {owner: worn(states) for owner, states in tables.items() if states})
    line = line.with_machines({name: {"tool_price": one.price, "tool_change_s": one.change_s}})
    covers = [
        c.model_copy(update={"states": worn(c.states)}) if c.states and c.by == machine.id else c for c in line.covers
    ]
    remember_tools(screen.services, screen.log.key, machine.id, list(tools.values()))
    return edit_line(tap, _EDITED, dict(line) | {"covers": covers}, line.label(name))
