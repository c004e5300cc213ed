"""Someone has counted the good units."""

from dashboard.actions import Done, Tap, action
from dashboard.components import fields
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch.reporting import report, submit, when_and_note
from solver.domain.events import Count


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    screen = tap.screen
    hint = f"The estimate is {screen.situation.produced:,}."
    body = [fields.field("Good units", "produced", hint=hint), fields.keypad("produced"), when_and_note(screen)]
    return Dialog("Enter the count", body, [submit(screen, "Record the count", count.id())], None)


@action("operator", in_trial=True)
def count(tap: Tap) -> Done:
    return report(tap, Count, type="count", produced=tap.form.whole("produced"))
