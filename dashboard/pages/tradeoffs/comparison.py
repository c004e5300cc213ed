"""The named plans, and up to four plans beside the running one."""

from collections.abc import Sequence

from dash import html

from dashboard.components.plans.cards import plan_card, select
from dashboard.frame import KEPT_BETWEEN_PLAN_PAGES, Screen, download_links, go
from dashboard.pages.tradeoffs import tables
from dashboard.pages.tradeoffs.space import studied
from dashboard.service import code_of
from dashboard.widgets import Content, ui
from solver import Plan, wording
from solver.analysis import named_plans
from solver.language import marked, tr

_NOTHING_TO_WEIGH = {
    "complete": marked("The order is complete, so there is nothing to weigh."),
    "infeasible": marked("No plan meets every requirement."),
}


def _to_dispatch(screen: Screen, label: str) -> Content:
    return ui.link(label, f"/dispatch/{screen.log.key}{screen.address.query(*KEPT_BETWEEN_PLAN_PAGES)}")


def named(screen: Screen) -> Content:
    answer, found = screen.results.answer, screen.once(studied)
    if plans := named_plans(screen.results.situation, answer, found.cheapest if found else None):
        names: dict[str, tuple[Plan, list[str]]] = {}
        for name, plan in {"": screen.results.starred, **plans}.items():
            if plan:
                names.setdefault(code_of(plan), (plan, []))[1].append(tr(name))
        unnamed = tr("Recommended") if screen.results.advised else tr("No change")
        return [plan_card(screen, wording.dotted(*its) or unnamed, plan) for plan, its in names.values()]
    if answer.status in _NOTHING_TO_WEIGH:
        return ui.note(
            tr(_NOTHING_TO_WEIGH[answer.status]), "warn", _to_dispatch(screen, tr("See what to do on Dispatch"))
        )
    return ui.note(tr("Looking for plans…"))


def comparison(screen: Screen) -> Content:
    codes, selected, table = tables.compared_codes(screen), tables.selected(screen), tables.comparison(screen)
    if len(table.headings) == 1:
        return ui.card(tr("Side by side"), html.P(tr("There is no plan to compare.")))
    headings: list[Content] = list(table.headings)
    for place, code in enumerate(codes, len(headings) - len(codes)):
        without = go.id(to={"compare": ",".join(other for other in codes if other != code) or None})
        remove = ui.button(ui.icon("x-lg"), without, look="link", hint=tr("Remove {plan}", plan=table.headings[place]))
        headings[place] = ui.span("row-of", ui.button(headings[place], select(code), look="link"), remove)
    code = code_of(selected) if selected else ""
    room = bool(code) and code not in codes and len(codes) < tables.MOST_COMPARED
    longer = go.id(to={"compare": ",".join([*codes, code])})
    tools = [
        ui.button([ui.icon("plus-lg"), tr("Add the selected plan")], longer, look="primary", enabled=room),
        _to_dispatch(screen, tr("Open on Dispatch")),
        *download_links(screen, "comparison"),
    ]
    first, details = _figures(headings, table.first), _figures(table.headings, table.details)
    hint = (
        ui.caption(tr("Tap a card or a dot to set another plan beside the running one."))
        if len(headings) == 2
        else None
    )
    more = ui.tag(html.Details, [html.Summary(tr("Costs per unit, tools and settings")), details])
    return ui.card(tr("Side by side"), hint, first, more, tools=tools)


def _figures(headings: Sequence[Content], rows: list[tables.Row]) -> Content:
    return ui.table(headings, [[label, *map(tables.cell_text, values)] for label, values in rows], "numbers")
