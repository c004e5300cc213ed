"""The price of energy, tools or labour has changed."""

from dashboard.components.reports.common import report, submit, typed_unless, when_and_note
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Dialog, fields, ui
from solver.domain import NOW, PriceChange
from solver.language import tr, tr_as

_AMOUNTS = (-10, 5, 10, 20, 40, 100)


def dialog(screen: Screen) -> Dialog:
    line = screen.situation.line
    machines = {"": tr("All machines")} | {name: line.label(name) for name in line.by_id}
    # Translators: the label of a choice between "Energy", "Tools" and "Labour".
    kinds = fields.choices(
        tr("Price of"), "of", {"energy": tr("Energy"), "tool": tr("Tools"), "labour": tr("Labour")}, "energy"
    )
    other = [
        fields.field(tr("Another change, %"), "percent"),
        submit(screen, tr_as("verb", "Record"), price.id(), "plain"),
    ]
    body = [
        fields.group(kinds, fields.select(tr("Machine"), "machine", machines)),
        ui.presets({ui.signed(amount, f"{abs(amount)} %"): price.id(percent=amount) for amount in _AMOUNTS}),
        ui.div("row-of end", *other),
        when_and_note(screen),
    ]
    return Dialog(tr("What if a price changes?") if screen.in_trial else tr("A price has changed"), body)


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    return dialog(tap.screen)


@action("supervisor", in_trial=True)
def price(tap: Tap, percent: float | None = None) -> Done:
    of, machine, percent = tap.form.text("of"), tap.form.text("machine") or None, typed_unless(tap, "percent", percent)
    return report(tap, PriceChange(type="price", at=NOW, of=of, machine=machine, percent=percent))
