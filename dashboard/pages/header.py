"""The bar at the top of every page, and the banner that says when a screen is not showing the real present."""

import json
from typing import Any

from dash import html

from dashboard import ui
from dashboard.roles import AT_THE_MACHINE
from dashboard.screen import Screen
from dashboard.service.examples import STORY
from solver import wording
from solver.report import event_text
from solver.worktime.workdays import DAY

_LINE_PAGES = {"dispatch": "Dispatch", "tradeoffs": "Trade-offs", "line": "Line", "history": "History"}


def header(screen: Screen, *, with_line: bool) -> list[Any]:
    view, person = screen.view, screen.person
    key = screen.log.key if with_line else view.line
    kept = view.query("plan", "compare", "trial", "at", "upto")
    pages = {
        page: (title, f"/{page}/{key}" + kept * (page in ("dispatch", "tradeoffs")))
        for page, title in _LINE_PAGES.items()
    }
    pages["plant"] = ("Plant", f"/plant/{key}")
    if person.may("supervisor") and person is not AT_THE_MACHINE:
        pages["accounts"] = ("Accounts", f"/accounts/{key}")
    links = [
        ui.link(title, href, "page-tab", aria_current="page" if page == view.page else None)
        for page, (title, href) in pages.items()
    ]
    parts: list[Any] = [html.H1("Taktboard", className="brand")]
    if with_line:
        parts.append(
            ui.button(
                [ui.span("clip", screen.log.name), ui.icon("caret-down-fill")], look="dark", dialog={"name": "lines"}
            )
        )
    parts += [ui.tag(html.Nav, links, "row-of grow", aria_label="Pages"), *(_clock(screen) if with_line else [])]
    if person is not AT_THE_MACHINE:
        label: list[Any] = [ui.icon("person-fill"), ui.span("clip", person.name), " · Sign out"]
        parts.append(html.Form(html.Button(label, className="tap dark"), action="/sign-out", method="POST"))
    return parts


def _clock(screen: Screen) -> list[Any]:
    situation, log = screen.real.situation, screen.log
    order, working = situation.order, situation.workdays.working
    days = list(working(order.start, order.due))
    said = [wording.moment(situation.now)]
    if situation.today in days:
        said.append(f"working day {days.index(situation.today) + 1} of {len(days)}")
    said.append(f"{situation.produced:,} of {order.quantity:,} made")
    clock = ui.div("clock", " · ".join(said))
    if log.clock == "real" or screen.view.at:
        return [clock]
    allowed = screen.may("operator") and not screen.in_trial
    following = next(working(situation.today + DAY, situation.today + 400 * DAY), situation.today + DAY)
    buttons = [
        ui.button(
            ["Next day", ui.icon("skip-end-fill")],
            look="dark",
            enabled=allowed,
            do={"name": "set_clock", "to": following},
        )
    ]
    if log.clock == "story":
        for number, act in enumerate(STORY):
            played = situation.now > act.at or any(
                e.at == act.at and e.type == act.events[0]["type"] for e in log.case.events
            )
            effect = {"name": "play", "act": number}
            buttons.append(
                ui.button([ui.icon("play-fill"), act.label], look="dark", enabled=allowed and not played, do=effect)
            )
    again = allowed and screen.person.may("supervisor")
    buttons.append(ui.button("Start again", look="dark", enabled=again, dialog={"name": "start_again"}))
    return [clock, ui.div("row-of", *buttons, role="group", aria_label="This line's own clock")]


def banner(screen: Screen) -> Any:
    if screen.view.at:
        text = (
            f"This is the past: the line as it stood on {wording.moment(screen.snapshot.now)}. "
            "Nothing can be changed here."
        )
        back = ui.button("Back to now", look="primary", go={"at": None, "upto": None, "plan": None})
        return ui.div("banner past", ui.icon("clock-history"), ui.span("grow", text), back)
    if screen.in_trial:
        return _trial_banner(screen)
    return (
        ui.note("This line is archived. It can be brought back on the Line page.", "warn")
        if screen.log.archived
        else None
    )


def _trial_banner(screen: Screen) -> Any:
    events = screen.trial_events
    chips = [
        ui.button(
            [ui.span("clip", text := event_text(event)), ui.icon("x-lg")],
            look="chip",
            hint=f"Remove: {text}",
            go={"trial": json.dumps(events[:i] + events[i + 1 :])},
        )
        for i, event in enumerate(screen.snapshot.trial)
    ]
    return ui.div(
        "banner trial",
        ui.icon("eyeglasses"),
        html.Strong("Trial: the shop floor sees none of this"),
        ui.div("row-of grow", *chips, ui.button([ui.icon("plus-lg"), "Try a change"], dialog={"name": "changes"})),
        ui.button("Save", enabled=bool(events) and screen.person.may("supervisor"), dialog={"name": "save_trial"}),
        ui.button("Discard", go={"trial": None, "plan": None}),
        ui.button(
            "Make it real",
            look="primary",
            enabled=bool(events) and screen.person.may("operator"),
            dialog={"name": "make_real"},
        ),
    )
