"""The operator's screen. The line as it is stands on the left, and what could be done on the right."""

from collections.abc import Hashable

from dash import html

from dashboard.components import call_for_help, handover_note, signals, trial, verdict_bar
from dashboard.components.alerts import unreached
from dashboard.components.plans import schedule, spirals
from dashboard.components.practice import guide
from dashboard.frame import Page, Screen, add_page
from dashboard.pages.dispatch import machines, options, proposal, questions
from dashboard.widgets import Content, ui
from solver.language import marked, tr


def layout(screen: Screen) -> list[Content]:
    line_now = [
        ui.div("choice-head", html.H2(tr("The line now"), className="overline"), ui.region("applied", "caption")),
        ui.region("machines", "machines-place"),
        ui.region("all-set", "all-set"),
    ]
    choice = [
        ui.div("choice-head", html.H2(tr("What you could do"), className="overline"), *spirals.caption()),
        ui.region("options", "options"),
        *spirals.layout(),
        ui.region("proposal", "proposal"),
    ]
    return [
        ui.region("banner"),
        ui.region("verdict", "verdict-place"),
        ui.region("help", "help-place"),
        ui.region("note", "help-place"),
        ui.div("floor", ui.tag(html.Section, line_now, "panel line-now"), ui.tag(html.Section, choice, "panel choice")),
        ui.div("below", ui.region("question"), schedule.layout(), *guide.layout()),
        ui.region("unreached"),
    ]


def version(screen: Screen) -> Hashable:
    return signals.version(screen), call_for_help.version(screen), unreached.names(screen)


add_page(
    Page(
        name="dispatch",
        # Translators: the page on which an operator runs the line.
        title=marked("Dispatch"),
        layout=layout,
        regions={
            "banner": trial.banner,
            "verdict": verdict_bar.bar,
            "help": call_for_help.notice,
            "note": handover_note.notice,
            "unreached": unreached.line,
            "applied": machines.applied_by,
            "machines": machines.cards,
            "all-set": machines.all_set,
            "options": options.cards,
            "proposal": proposal.bar,
            "question": questions.panel,
            "guide": guide.panel,
            **spirals.REGIONS,
        },
        charts={**spirals.CHARTS, **schedule.CHARTS},
        version=version,
        shows_plans=True,
    )
)
