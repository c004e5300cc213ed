"""The three spirals with their rings, which Dispatch and Trade-offs both show."""

import json
import math
from functools import partial

from dash import Input, dcc, html

from dashboard.charts.spirals import MOST_INSIDE, Spirals
from dashboard.charts.style import Figure
from dashboard.components.plans import rings
from dashboard.frame import Done, Draw, Screen, Tap, action
from dashboard.roles import DRAWN_RINGS
from dashboard.widgets import Content, Dialog, ui
from solver import wording
from solver.language import marked, plural, tr
from solver.timeline import ring_text

_SIDES = {
    "cycle_s": (marked("Lower limit of cycle time"), marked("Upper limit of cycle time")),
    "energy_cost": (marked("Lower limit of energy cost"), marked("Upper limit of energy cost")),
    "tool_cost": (marked("Lower limit of tool cost"), marked("Upper limit of tool cost")),
}
_CHART_NAMES = {
    "cycle_s": marked("Plans by cycle time"),
    "energy_cost": marked("Plans by energy cost"),
    "tool_cost": marked("Plans by tool cost"),
}
_SIGN_NAMES = {
    "recommended": marked("Recommended"),
    "running": marked("Running plan"),
    "selected": marked("Your choice"),
}
_SIGNS = {"inside": "●", "outside": "•", "recommended": "★", "running": "■", "selected": "◇"}
_MEANINGS = {
    "inside": marked("A plan that keeps all three rings."),
    "outside": marked("A plan that a wider ring would let in."),
    "recommended": marked("The recommended plan."),
    "running": marked("The plan that runs now. It is red when it breaks a rule."),
    "selected": marked("The plan that Apply would apply, if that is not ★."),
}
_PROOF = {
    "proven": marked("A second, independent search has proven that no plan is missing."),
    "working": marked("A second, independent search is checking that no plan is missing."),
    "unfinished": marked("A second, independent search found no plan missing, but could not finish its proof."),
}


def caption() -> list[Content]:
    return [ui.region("about", "caption")]


def layout() -> list[Content]:
    stores = [dcc.Store(id=name) for name in ("ring-moved", "plan-picked")]  # see assets/spirals.js
    return [ui.div("spirals", *map(_spiral, DRAWN_RINGS)), *stores]


def _spiral(name: str) -> Content:
    disc = ui.div("disc", ui.region(f"{name}-ring"), ui.chart(name, tr(_CHART_NAMES[name]), still=True), data_disc=name)
    head = ui.div("spiral-head", html.H3(wording.capital(wording.criterion(name))), ui.region(f"{name}-edges"))
    return ui.div("spiral", head, ui.div("disc-room", disc), ui.region(f"{name}-values", "spiral-values"))


def _spirals(screen: Screen) -> Spirals:
    return Spirals(screen.results, screen.selected)


def figure(name: str, screen: Screen) -> Figure:
    return screen.once(_spirals).figure(name)


def ring(name: str, screen: Screen) -> Content:
    """Drawn by assets/spirals.css beneath the chart, so that it follows a finger without a redraw."""
    low, high = scale = screen.once(_spirals).scales[name]
    edges, movable = screen.situation.requirements.ring(name), rings.may_move(screen, name)
    shown = [min(max(low, edges[0] or low), high), min(edges[1] or high, high)]
    step = max(10.0 ** math.floor(math.log10((high - low) / 30)), 0.1 * (name == "cycle_s"))
    handles = [
        ui.div(
            "handle",
            role="slider",
            tabIndex=0,
            data_side=side,
            aria_label=tr(_SIDES[name][side]),
            aria_valuemin=low,
            aria_valuemax=high,
            aria_valuenow=shown[side],
        )
        for side in (0, 1)
        if movable and (side or edges[0])
    ]
    looks = {"ring": True, "open-inside": not edges[0], "open-outside": edges[1] is None}
    return ui.div(
        " ".join(css for css, holds in looks.items() if holds),
        *handles,
        style={"--low": (shown[0] - low) / (high - low), "--high": (shown[1] - low) / (high - low)},
        data_ring=json.dumps({"name": name, "scale": scale, "step": step, "edges": edges, "movable": movable}),
    )


def edges(name: str, screen: Screen) -> Content:
    text = ring_text(name, screen.situation.requirements.ring(name), screen.situation.line.currency)
    label = [ui.icon("lock-fill"), text] if screen.log.locked else text
    return ui.button(label, rings.ask.id(ring=name), hint=f"{rings.limits_title(name)}: {text}")


def values(name: str, screen: Screen) -> list[Content]:
    marks = screen.once(_spirals).marks
    said = {role: wording.figure(name, getattr(plan, name)) for role, plan in marks.items() if plan}
    if "running" in said and screen.results.running is None:
        # Translators: the figure of the plan that ran until now. At most about 6 characters besides it.
        said["running"] = tr("was {figure}", figure=said["running"])
    elif "running" in said and marks["recommended"] and marks["recommended"].same_as(screen.results.running):
        # Translators: the recommended plan is the one that is applied. At most about 10 characters.
        said["running"] = tr("applied")
    return [
        ui.span("", ui.span(f"sign {role}", _SIGNS[role], role="img", aria_label=tr(_SIGN_NAMES[role])), text)
        for role, text in said.items()
    ]


def about(screen: Screen) -> Content:
    """`data-proof` is for programs that wait for the check."""
    bygone = screen.once(_spirals).is_bygone
    proof = (screen.results.answer.cpsat or "none") if screen.results.done else "waiting"
    return ui.span("bygone" * bygone, _about(screen, bygone), data_proof=proof)


def _about(screen: Screen, bygone: bool) -> str:
    results, gap = screen.results, screen.results.answer.gap
    if bygone and screen.situation.remaining:
        return tr("No plan can run now. These are the plans from before.")
    if bygone:
        return tr("The order is done. These were its plans.")
    if results.failed:
        return tr("The search failed.")
    if results.answer.unfinished and not results.done:
        return tr("Searching…")
    if results.answer.unfinished and gap:
        return tr("Time ran out: ★ is within {percent} % of the best.", percent=wording.number(100 * gap))
    if results.answer.unfinished:
        return tr("Time ran out: plans may be missing.")
    return tr("Each dot is a plan. Nearer the centre is lower. Drag ↔ to move a limit.")


@action("viewer", on=Input("plan-picked", "data"))
def pick(tap: Tap, value: dict[str, str | float | None] | None) -> Done:
    return Done(address={"plan": (value or {}).get("code"), "way": None})


@action("viewer")
def explain(tap: Tap) -> Dialog:
    count = len(tap.screen.results.answer.pareto)
    paragraphs = [
        tr(
            "A plan gives every machine a setting. Faster cutting shortens the cycle, but wears tools and draws power. "
            "Each spiral shows the same plans by one of these three, "
            "from the lowest in the centre to the highest outside."
        ),
        tr(
            "The blue ring is what you allow. Drag its ↔ handle, or tap the limit above it to type. "
            "Tap a dot to see that plan. Nothing changes on the line until you tap Apply."
        ),
        wording.sentences(
            plural(
                count,
                "{count} plan inside the rings cannot be beaten on all three at once.",
                "{count} plans inside the rings cannot be beaten on all three at once.",
            ),
            count > MOST_INSIDE and tr("A sample of them is drawn."),
            tr(_PROOF[tap.screen.results.answer.cpsat or "working"]),
        ),
    ]
    key = [html.Div([ui.span(f"sign {role}", _SIGNS[role]), tr(text)]) for role, text in _MEANINGS.items()]
    return Dialog(tr("How to read the spirals"), [*map(html.P, paragraphs), *key])


CHARTS = {name: partial(figure, name) for name in DRAWN_RINGS}
REGIONS: dict[str, Draw] = {
    "about": about,
    **{f"{name}-{part.__name__}": partial(part, name) for name in DRAWN_RINGS for part in (ring, edges, values)},
}
