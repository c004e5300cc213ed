"""The price of energy, tools or labour has changed."""

from dashboard.components.reports.common import report, submit, typed_unless, when_and_note
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Dialog, fields, ui
from solver.domain import NOW, PriceChange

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


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    return dialog(tap.screen)


@action("supervisor", in_trial=True)
def price(tap: Tap, percent: float | None = None) -> Done:
    of, machine, percent = tap.form.text("of"), tap.form.text("machine") or None, typed_unless(tap, "percent", percent)
    return report(tap, PriceChange(type="price", at=NOW, of=of, machine=machine, percent=percent))
