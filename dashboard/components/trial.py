"""The banner of a screen that does not show the real present, and what can be done with a trial."""

from dash import html

from dashboard.components import more
from dashboard.frame import Done, Screen, Tap, action, go, trial_text
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.language import plural, tr
from solver.timeline import event_text

_LONGEST_NAME = 80


def banner(screen: Screen) -> Content:
    if screen.address.at:
        text = tr(
            "This is the past: the line as it stood on {when}. Nothing can be changed here.",
            when=wording.moment(screen.now),
        )
        back = ui.button(tr("Back to now"), go.id(to={"at": None, "upto": None, "plan": None}), look="primary")
        return ui.div("banner past", ui.icon("clock-history"), ui.span("grow", text), back)
    if not screen.in_trial:
        return None
    events, person = screen.trial_events, screen.person
    chips = [
        ui.button(
            [ui.span("clip", event_text(event, screen.situation.line)), ui.icon("x-lg")],
            go.id(to={"trial": trial_text(events[:place] + events[place + 1 :])}),
            hint=tr("Remove: {change}", change=event_text(event, screen.situation.line)),
        )
        for place, event in enumerate(screen.snapshot.trial)
    ]
    return ui.div(
        "banner trial",
        html.Strong(tr("Trial: the shop floor sees none of this")),
        ui.button([ui.icon("plus-lg"), tr("Try a change")], more.ask.id()),
        ui.div("row-of joined grow", *chips),
        ui.button(tr("Save"), ask_name.id(), enabled=bool(events) and (person.may("supervisor") or screen.takes_a_pin)),
        ui.button(tr("Discard"), go.id(to={"trial": None, "plan": None})),
        ui.button(tr("Make it real"), ask_real.id(), look="primary", enabled=bool(events) and person.may("operator")),
    )


@action("operator")
def ask_name(tap: Tap) -> Dialog:
    said = ui.caption(tr("Saved trials are listed on Trade-offs. They change nothing on the line."))
    name = fields.field(tr("Name"), "title", kind="text")
    return Dialog(tr("Save this trial"), [name, said], [ui.submit(tr("Save the trial"), save.id())], None)


@action("supervisor")
def save(tap: Tap) -> Done:
    screen, title = tap.screen, tap.form.text("title", needed=True)
    if len(title) > _LONGEST_NAME or not title.isprintable() or not screen.snapshot.trial:
        raise tap.form.refuse(
            "title",
            plural(
                _LONGEST_NAME,
                "give a trial with at least one change a name of up to {count} character.",
                "give a trial with at least one change a name of up to {count} characters.",
            ),
        )
    screen.services.store.logs.save_trial(screen.log.key, title, screen.address.trial, screen.person.name)
    return Done(tr("Saved as “{name}”", name=title))


@action("operator")
def ask_real(tap: Tap) -> Dialog:
    changes = html.Ul([html.Li(event_text(event, tap.screen.situation.line)) for event in tap.screen.snapshot.trial])
    body = [html.P(tr("These go into the log now, and every screen will show them:")), changes]
    return Dialog(
        tr("Make this trial real?"), body, [ui.submit(tr("Make it real"), make_real.id(seen=tap.screen.log.material))]
    )


@action("operator")
def make_real(tap: Tap, seen: int) -> Done:
    events = tap.screen.trial_events
    return tap.on(trial=None).record(
        events, tr("The trial is real now"), seen=seen, must_work=True, address={"trial": None}
    )
