"""Reporting what happened. Presets record at once, so a disruption takes two taps and no keyboard."""

from typing import Any

from dash import html

from dashboard import ui
from dashboard.dialogs.dialog import Dialog, machine_in, submit
from dashboard.forms import Form
from dashboard.screen import Screen
from solver import wording
from solver.plans.situation import HEALTHY
from solver.worktime.workdays import DAY

_AGO = {"0": "Now", "15": "15 min ago", "60": "1 h ago", "120": "2 h ago", "shift": "At the start of the shift"}
_REPAIR_TIMES = {
    "30 min": "30m",
    "2 hours": "120m",
    "4 hours": "240m",
    "Next working day": "1d",
    "2 working days": "2d",
    "A week": "5d",
    "Not known": "",
}


def _when_and_note(screen: Screen) -> Any:
    note = ui.field("Note", "note", kind="text")
    if screen.in_trial:
        return None
    typed = [
        ui.field("Or on this day", "at_day", screen.situation.now.date(), kind="date"),
        ui.field("At this time", "at_time", kind="text", hint="Like 14:30"),
    ]
    return html.Details(
        [
            html.Summary("It happened earlier, or add a note"),
            ui.fields(ui.choices("When", "ago", _AGO, "0"), *typed, note),
        ]
    )


def _presets(amounts: dict[str, Any], key: str, **effect: Any) -> Any:
    return ui.div(
        "presets",
        *(
            ui.button(label, look="preset", do={"name": "report", key: value, **effect})
            for label, value in amounts.items()
        ),
    )


def _degradation(screen: Screen, arguments: Form, kind: str, question: str, amounts: tuple[int, ...]) -> Dialog:
    name = machine_in(screen, arguments).id
    present = getattr(screen.situation.condition(name), kind)
    labels = {f"{amount} %": amount for amount in amounts} | ({"None any more": 0} if present else {})
    replaces = (
        f"This replaces the {wording.number(present)} % reported before." if present else "Compared with its table."
    )
    other = ui.div(
        "row-of end",
        ui.field("Another amount, %", "percent"),
        submit("Report", "report", look="plain", type=kind, machine=name),
    )
    return Dialog(
        question.format(name),
        [
            ui.div("caption", replaces),
            _presets(labels, "percent", type=kind, machine=name),
            other,
            _when_and_note(screen),
        ],
    )


def slowdown(screen: Screen, arguments: Form) -> Dialog:
    return _degradation(screen, arguments, "slowdown", "How much slower is {}?", (5, 10, 15, 20, 30, 50))


def wear(screen: Screen, arguments: Form) -> Dialog:
    return _degradation(screen, arguments, "wear", "How much sooner do {}'s tools wear out?", (10, 20, 30, 40, 50, 65))


def failure(screen: Screen, arguments: Form) -> Dialog:
    name = machine_in(screen, arguments).id
    typed = [
        ui.field("Or back on", "until_day", screen.situation.now.date() + DAY, kind="date"),
        ui.field("At", "until_time", f"{screen.situation.workdays.calendar.shift_start:%H:%M}", kind="text"),
    ]
    other = ui.div(
        "row-of end", *typed, submit("Report", "report", look="plain", type="failure", machine=name, repair="typed")
    )
    body = [_presets(_REPAIR_TIMES, "repair", type="failure", machine=name), other, _when_and_note(screen)]
    return Dialog(f"{name} has failed. How long should the repair take?", body)


def repair(screen: Screen, arguments: Form) -> Dialog:
    name = machine_in(screen, arguments).id
    text = (
        "It goes back to its healthy table, with no slowdown and no wear. A cover runs on until you apply a new plan."
    )
    return Dialog(
        f"Is {name} repaired?",
        [html.P(text), _when_and_note(screen)],
        [submit("Yes, it is repaired", "report", type="repair", machine=name)],
    )


def machine_menu(screen: Screen, arguments: Form) -> Dialog:
    machine, situation = machine_in(screen, arguments), screen.situation
    name, state = machine.id, situation.run.states.get(machine.id) if situation.run else None
    pinned = (situation.requirements.pinned or {}).get(name)
    pin = f"Unpin it from state {pinned}" if pinned else f"Pin it at state {state}" if state else "Pin its state"
    buttons = [
        ui.button(
            [ui.icon("pin-angle"), pin],
            look="preset",
            enabled=screen.may("supervisor") and bool(pinned or state),
            do={"name": "pin", "machine": name, "state": None if pinned else state},
        ),
        ui.button(
            [ui.icon("upload"), "Upload a newly measured table"],
            look="preset",
            enabled=not screen.in_trial,
            upload={"name": "import_states", "machine": name},
        ),
    ]
    return Dialog(
        f"More for {name}",
        [ui.div("presets", *buttons), ui.div("caption", "A pinned machine keeps its state in every new plan.")],
    )


def count(screen: Screen, arguments: Form) -> Dialog:
    made = screen.situation.produced
    pad = ui.div(
        "keypad",
        *(ui.button(digit, look="preset", digit=digit) for digit in "1234567890"),
        ui.button(ui.icon("backspace"), look="preset", hint="Delete", digit=""),
    )
    body = [
        ui.field("Good units of this order so far", "produced", hint=f"The estimate is {made:,}."),
        pad,
        _when_and_note(screen),
    ]
    return Dialog("Enter the count", body, [submit("Record the count", "report", type="count")], None)


def price(screen: Screen, arguments: Form) -> Dialog:
    machines = {"": "All machines"} | {name: name for name in screen.situation.line.by_id}
    kinds = ui.choices("Price of", "of", {"energy": "Energy", "tool": "Tools", "labour": "Labour"}, "energy")
    amounts = {ui.signed(amount, f"{abs(amount)} %"): amount for amount in (-10, 5, 10, 20, 40, 100)}
    other = ui.div(
        "row-of end", ui.field("Another change, %", "percent"), submit("Record", "report", look="plain", type="price")
    )
    body = [
        ui.fields(kinds, ui.select("On", "machine", machines)),
        _presets(amounts, "percent", type="price"),
        other,
        _when_and_note(screen),
    ]
    return Dialog("A price has changed", body)


def order(screen: Screen, arguments: Form) -> Dialog:
    present = screen.situation.order
    body = ui.fields(
        ui.field("Quantity", "quantity", present.quantity), ui.field("Due", "due", present.due, kind="date")
    )
    other = ui.button("Start another order instead", dialog={"name": "next_order"})
    return Dialog(
        "Change the order", [body, _when_and_note(screen)], [other, submit("Change the order", "report", type="order")]
    )


def order_fields(quantity: int | None, start: Any, due: Any) -> list[Any]:
    return [
        ui.field("Quantity", "quantity", quantity),
        ui.field("Start", "start", start, kind="date"),
        ui.field("Due", "due", due, kind="date"),
    ]


def next_order(screen: Screen, arguments: Form) -> Dialog:
    situation = screen.situation
    last, today = situation.order, situation.today
    body = [
        ui.fields(
            ui.field("Order name", "order_name", kind="text"),
            *order_fields(last.quantity, today, today + (last.due - last.start)),
        )
    ]
    body.append(ui.div("caption", "The machines, prices, requirements and running plan stay as they are."))
    if situation.remaining:
        body.append(
            ui.note(f"The present order still has {situation.remaining:,} units to go. It will be closed.", "warn")
        )
    return Dialog("Start the next order", body, [submit("Start the order", "report", type="next_order")])


def hours(screen: Screen, arguments: Form) -> Dialog:
    situation = screen.situation
    today, shift = situation.today, situation.workdays.calendar.shift_h
    following = next(situation.workdays.working(today + DAY, today + 400 * DAY), today + DAY)
    saturday = today + DAY * ((5 - today.weekday()) % 7)
    offered = {
        "Half a shift today": (today, shift / 2),
        f"Half a shift on {wording.day(following)}": (following, shift / 2),
        f"No work on {wording.day(following)}": (following, 0),
        f"Work on {wording.day(saturday)}": (saturday, shift),
    }
    presets = [
        ui.button(label, look="preset", do={"name": "report", "type": "hours", "from": day, "to": day, "hours": amount})
        for label, (day, amount) in offered.items()
    ]
    typed = ui.fields(
        ui.field("From", "from", today, kind="date"),
        ui.field("To", "to", today, kind="date"),
        ui.field("Regular hours a day", "hours", hint="0 for maintenance"),
    )
    hint = ui.div("caption", "A range changes its working days. A single date can also open a day off.")
    return Dialog(
        "Change the working hours",
        [ui.div("presets", *presets), typed, hint, _when_and_note(screen)],
        [submit("Change the hours", "report", type="hours")],
    )


def changes(screen: Screen, arguments: Form) -> Dialog:
    """Every kind of event in one place, spares included."""
    situation = screen.situation
    floor, desk = screen.may("operator"), screen.may("supervisor")
    whole = {
        "price": ("Prices", desk),
        "order": ("Order", desk),
        "hours": ("Hours", floor),
        "count": ("Count", floor),
        "rings": ("Rings", desk),
        "rules": ("Rules", True),
    }
    buttons = [
        ui.button(label, look="preset", enabled=allowed, dialog={"name": name})
        for name, (label, allowed) in whole.items()
    ]
    if situation.run and not screen.in_trial:
        buttons.append(
            ui.link([ui.icon("printer"), "Set-up sheet"], f"/sheet/{screen.log.key}", "preset", target="_blank")
        )
    kinds = {"slowdown": "Slower", "wear": "Tool wear", "failure": "Failed", "repair": "Repaired"}
    rows = [
        [
            name,
            ui.div(
                "buttons",
                *(
                    ui.button(
                        label,
                        enabled=floor and (kind != "repair" or situation.condition(name) != HEALTHY),
                        dialog={"name": kind, "machine": name},
                    )
                    for kind, label in kinds.items()
                ),
            ),
        ]
        for name in situation.line.by_id
    ]
    return Dialog(
        "What if…" if screen.in_trial else "What has changed?",
        [ui.div("presets", *buttons), ui.table(["Machine", "Report"], rows)],
    )
