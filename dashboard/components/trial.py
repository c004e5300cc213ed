"""The banner of a screen that does not show the real present, and what can be done with a trial."""

from dash import html

from dashboard.components import more
from dashboard.frame import Done, Screen, Tap, action, go, trial_text
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.timeline import event_text

_LONGEST_NAME = 80


def banner(screen: Screen) -> Content:
    if screen.address.at:
        text = f"This is the past: the line as it stood on {wording.moment(screen.now)}. Nothing can be changed here."
        back = ui.button("Back to now", go.id(to={"at": None, "upto": None, "plan": None}), look="primary")
        return ui.div("banner past", ui.icon("clock-history"), ui.span("grow", text), back)
    if not screen.in_trial:
        return None
    events, person = screen.trial_events, screen.person
    chips = [
        ui.button(
            [ui.span("clip", event_text(event, screen.situation.line)), ui.icon("x-lg")],
            go.id(to={"trial": trial_text(events[:place] + events[place + 1 :])}),
            hint=f"Remove: {event_text(event, screen.situation.line)}",
        )
        for place, event in enumerate(screen.snapshot.trial)
    ]
    return ui.div(
        "banner trial",
        html.Strong("Trial: the shop floor sees none of this"),
        ui.button([ui.icon("plus-lg"), "Try a change"], more.ask.id()),
        ui.div("row-of joined grow", *chips),
        ui.button("Save", ask_name.id(), enabled=bool(events) and person.may("supervisor")),
        ui.button("Discard", go.id(to={"trial": None, "plan": None})),
        ui.button("Make it real", ask_real.id(), look="primary", enabled=bool(events) and person.may("operator")),
    )


@action("operator")
def ask_name(tap: Tap) -> Dialog:
    said = ui.caption("Saved trials are listed on Trade-offs. They change nothing on the line.")
    name = fields.field("Name", "title", kind="text")
    return Dialog("Save this trial", [name, said], [ui.submit("Save the trial", save.id())], None)


@action("supervisor")
def save(tap: Tap) -> Done:
    screen, title = tap.screen, tap.form.text("title", needed=True)
    if len(title) > _LONGEST_NAME or not title.isprintable() or not screen.snapshot.trial:
        raise tap.form.refuse(
            "title", f"give a trial with at least one change a name of up to {_LONGEST_NAME} characters."
        )
    screen.services.store.logs.save_trial(screen.log.key, title, screen.address.trial, screen.person.name)
    return Done(f"Saved as “{title}”")


@action("operator")
def ask_real(tap: Tap) -> Dialog:
    changes = html.Ul([html.Li(event_text(event, tap.screen.situation.line)) for event in tap.screen.snapshot.trial])
    body = [html.P("These go into the log now, and every screen will show them:"), changes]
    return Dialog(
        "Make this trial real?", body, [ui.submit("Make it real", make_real.id(seen=tap.screen.log.material))]
    )


@action("operator")
def make_real(tap: Tap, seen: int) -> Done:
    events = tap.screen.trial_events
    return tap.on(trial=None).record(
        events, "The trial is real now", seen=seen, must_work=True, address={"trial": None}
    )
