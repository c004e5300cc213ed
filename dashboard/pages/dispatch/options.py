"""The row of cards: named plans, the ways on after a failure, the ways out of a dead end, or a finished order."""

from collections.abc import Callable

from dash import html

from dashboard.components.plans import ways_out
from dashboard.components.plans.cards import option_card, plan_card, select
from dashboard.components.reports import report_machine
from dashboard.frame import Screen, Tap, action
from dashboard.service import code_of
from dashboard.widgets import Content, Dialog, ui
from solver import Plan, wording
from solver.account import Outcome
from solver.analysis import Relaxation, StructureChoice, has_poor_chance, may_run_late, way_title
from solver.domain import Line, Structure
from solver.language import marked, plural, tr
from solver.plans import cost_of, cost_of_lateness, structure_text
from solver.timeline import is_counted, outcomes

_MOST_CARDS = 5
_AIM_NAMES = {
    "total_cost": marked("Best per unit"),
    "tool_cost": marked("Least tool cost"),
    "energy_cost": marked("Least energy cost"),
}
_NAMES = {
    "second_shift": marked("{by}, 2nd shift"),
    "merged": marked("{by} takes over"),
    "spare": marked("{by} stands in"),
    "wait": marked("Wait for {machine}"),
}


def cards(screen: Screen) -> Content:
    if not screen.situation.remaining:
        return _outcome(screen)
    every = _cards(screen)
    if len(every) > _MOST_CARDS:
        title = plural(len(every) - _MOST_CARDS + 1, "{count} more", "{count} more")
        rest = option_card(title, tr("Show them all"), target=show_all.id())
        return [*every[: _MOST_CARDS - 1], rest]
    return every or (ui.caption(tr("Looking for plans…")) if screen.working else None)


@action("viewer")
def show_all(tap: Tap) -> Dialog:
    return Dialog(tr("Every option"), [ui.div("options every", *_cards(tap.screen))], size="xl")


def _cards(screen: Screen) -> list[Content]:
    answer = screen.results.answer
    if answer.structures or screen.situation.failed:
        return _failure_cards(screen)
    if answer.status == "infeasible":
        ways = [_way_card(screen, way_title(way), way.description, way) for way in answer.relaxations]
        return [*_late_cards(screen, answer.advice), *ways, *_late_cards(screen, answer.running_late)]
    return [plan_card(screen, wording.dotted(*names) or tr("No change"), plan) for names, plan in _named(screen)]


def _late_cards(screen: Screen, plan: Plan | None) -> list[Content]:
    return [plan_card(screen, tr("Run late"), plan)] if plan and may_run_late(plan) else []


def _safest_card(screen: Screen) -> list[Content]:
    results = screen.results
    ahead, safest = results.advised or results.running, results.answer.safest
    if safest is None or not has_poor_chance(ahead) or safest.same_as(ahead):
        return []
    return [plan_card(screen, tr("Safest"), safest)]


def _failure_cards(screen: Screen) -> list[Content]:
    """What fits, the cheapest first; then what could be made to fit; and last what cannot."""
    answer = screen.results.answer
    fitting = sorted(
        (c for c in answer.structures if c.plan), key=lambda c: cost_of(screen.situation, c.plan) if c.plan else 0
    )
    usable = [*fitting, *(choice for choice in answer.structures if choice.remedy)]
    offered = [*(choice.structure for choice in usable), answer.advice.structure if answer.advice else ()]
    waited = {cover.machine for structure in offered for cover in structure if cover.mode == "wait"}
    untimed = [name for name in screen.situation.failed if name not in waited and answer.has("alternatives")]
    ruled_out = [c for c in answer.structures if c not in usable and all(cover.mode != "wait" for cover in c.structure)]
    return [
        *_late_cards(screen, answer.advice),
        *(_structure_card(screen, choice) for choice in usable),
        *_safest_card(screen),
        *_late_cards(screen, None if screen.situation.workdays.whole_days else answer.running_late),
        *(_wait_card(screen, name) for name in untimed),
        *(_structure_card(screen, choice) for choice in ruled_out),
    ]


def _named(screen: Screen) -> list[tuple[list[str], Plan]]:
    """One card for each plan, however many names it earns."""
    answer, fewest, situation = screen.results.answer, screen.results.answer.fewest_changes, screen.situation
    cheapest = answer.recommended if situation.minimises_expected_cost else answer.cheapest_finish
    aim, advice, late = situation.requirements.minimise or "total_cost", answer.advice, answer.running_late
    named = [
        (_advice_name(advice, cheapest), advice),
        (tr("Cheapest on time") if late or (advice and advice.broken) else tr("Cheapest"), cheapest),
        (tr("Run late"), late),
        (
            tr(_AIM_NAMES.get(aim, "")),
            answer.recommended
            if aim in _AIM_NAMES and not (cheapest and cheapest.same_as(answer.recommended))
            else None,
        ),
        (tr("Fewest changes") if fewest and fewest.changes else "", fewest),  # without any, its ■ says so already
        (tr("Fastest"), answer.fastest),
        (tr("Safest"), answer.safest),
    ]
    found: dict[str, tuple[list[str], Plan]] = {}
    for name, plan in named:
        if plan:
            found.setdefault(code_of(plan), ([], plan))[0].append(name)
    return list(found.values())


def _advice_name(advice: Plan | None, cheapest: Plan | None) -> str:
    if advice and "on_time" in advice.broken:
        return tr("Run late")
    return "" if advice and advice.same_as(cheapest) else tr("Recommended")


def _structure_card(screen: Screen, choice: StructureChoice) -> Content:
    title, results = _short_name(choice.structure, screen.situation.line), screen.results
    shown = screen.selected or results.running
    if choice.plan:
        advised = results.advised
        plan = advised if advised and advised.structure == choice.structure and not advised.broken else choice.plan
        return plan_card(screen, title, plan, chosen=shown is not None and shown.structure == choice.structure)
    if choice.remedy:
        return _way_card(
            screen, title, wording.commas(choice.reason, _unless_back_by(screen, choice.structure)), choice.remedy
        )
    target = explain.id(structure=structure_text(choice.structure, screen.situation.line), why=choice.reason)
    return option_card(title, choice.reason, target=target, out=True)


def _unless_back_by(screen: Screen, structure: Structure) -> str:
    until = screen.results.worth_waiting.get(structure[0].machine)
    if not until or [cover.mode for cover in structure] != ["wait"]:
        return ""
    # Translators: follows why waiting for a repair fails, as in "Too late, unless back by Tue 3 Jun 08:00".
    return tr("unless back by {when}", when=wording.moment(until))


def _short_name(structure: Structure, line: Line) -> str:
    return " + ".join(tr(_NAMES[c.mode], by=line.label(c.by), machine=line.label(c.machine)) for c in structure)


def _way_card(screen: Screen, title: str, said: str, way: Relaxation) -> Content:
    target = select(code_of(way.plan), ways_out.key_of(way))
    return option_card(title, said, target=target, chosen=ways_out.chosen(screen) == way, out=True)


def _wait_card(screen: Screen, machine: str) -> Content:
    best, given = screen.results.worth_waiting.get(machine), screen.situation.condition(machine).until
    said = (
        tr("Best if it is back by {when}", when=wording.moment(best))
        if best
        else tr("Give a repair time to weigh this")
    )
    if given and given > screen.situation.now and not best:
        alone = screen.situation.failed == [machine]
        said = (
            tr("Back {when}: too late to be on time", when=wording.moment(given))
            if alone
            else tr("No help while another machine is out")
        )
    target = report_machine.ask_failure.id(machine=machine)
    title = tr(_NAMES["wait"], machine=screen.situation.line.label(machine))
    return option_card(title, said, target=target, out=True, enabled=screen.may("operator"))


@action("viewer")
def explain(tap: Tap, structure: str, why: str) -> Dialog:
    line = tap.screen.situation.line
    return Dialog(wording.capital(structure, map(line.label, line.by_id)), [html.P(f"{why}.")], size=None)


def _outcome(screen: Screen) -> list[Content]:
    timeline = screen.snapshot.timeline
    planned, actual = outcomes(timeline)
    currency = screen.situation.line.currency

    def stat(label: str, text: Callable[[Outcome], str]) -> Content:
        return ui.stat(label, text(actual), planned and tr("planned: {figure}", figure=text(planned)))

    finished = tr("Finished") if is_counted(timeline) else tr("Finished, by the estimate")
    stats = [
        stat(finished, lambda outcome: wording.day(outcome.finish) if outcome.finish else "–"),
        stat(tr("Cost"), lambda outcome: wording.money(outcome.cost, currency)),
        stat(tr("Energy"), lambda outcome: f"{wording.whole(outcome.kwh)} kWh"),
    ]
    late = cost_of_lateness(screen.situation)
    return [*stats, ui.stat(tr("Of that cost, for being late"), wording.money(late, currency))] if late else stats
