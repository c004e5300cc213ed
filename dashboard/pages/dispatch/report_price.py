"""The price of energy, tools or labour has changed."""

from dashboard.actions import Done, Tap, action
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch.reporting import report, submit, when_and_note
from dashboard.screen import Screen
from solver.domain.events import PriceChange

_AMOUNTS = (-10, 5, 10, 20, 40, 100)


def dialog(screen: Screen) -> Dialog:
    machines = {"": "All machines"} | {name: name for name in screen.situation.line.by_id}
    kinds = fields.choices("Price of", "of", {"energy": "Energy", "tool": "Tools", "labour": "Labour"}, "energy")
    other = [fields.field("Another change, %", "percent"), submit(screen, "Record", price.id(), "plain")]
    body = [
        fields.group(kinds, fields.select("On", "machine", machines)),
        ui.presets({ui.signed(amount, f"{abs(amount)} %"): price.id(percent=amount) for amount in _AMOUNTS}),
        ui.div("row-of end", *other),
        when_and_note(screen),
    ]
    return Dialog("What if a price changes?" if screen.in_trial else "A price has changed", body)


@action("supervisor", in_trial=True)
def ask(tap: Tap) -> Dialog:
    return dialog(tap.screen)


@action("supervisor", in_trial=True)
def price(tap: Tap) -> Done:
    form = tap.form
    machine = form.text("machine") or None
    return report(tap, PriceChange, type="price", of=form.text("of"), machine=machine, percent=form.number("percent"))
