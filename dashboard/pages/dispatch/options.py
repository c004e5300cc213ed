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
from solver.analysis import Relaxation, StructureChoice, has_poor_chance, may_run_late
from solver.domain import Structure
from solver.plans import cost_of, cost_of_lateness, structure_text
from solver.timeline import is_counted, outcomes

_MOST_CARDS = 5
_AIM_NAMES = {"total_cost": "Best per unit", "tool_cost": "Least tool cost", "energy_cost": "Least energy cost"}
_NAMES = {
    "second_shift": "{by}, 2nd shift",
    "merged": "{by} takes over",
    "spare": "Spare {by}",
    "wait": "Wait for {machine}",
}


def cards(screen: Screen) -> Content:
    if not screen.situation.remaining:
        return _outcome(screen)
    every = _cards(screen)
    if len(every) > _MOST_CARDS:
        rest = option_card(f"{len(every) - _MOST_CARDS + 1} more", "Show them all", target=show_all.id())
        return [*every[: _MOST_CARDS - 1], rest]
    return every or (ui.caption("Looking for plans…") if screen.working else None)


@action("viewer")
def show_all(tap: Tap) -> Dialog:
    return Dialog("Every option", [ui.div("options every", *_cards(tap.screen))], size="xl")


def _cards(screen: Screen) -> list[Content]:
    answer = screen.results.answer
    if answer.structures or screen.situation.failed:
        return _failure_cards(screen)
    if answer.status == "infeasible":
        ways = [
            _way_card(screen, wording.capital(wording.listing(way.requirements)), way.description, way)
            for way in answer.relaxations
        ]
        return [*_late_cards(screen, answer.advice), *ways, *_late_cards(screen, answer.running_late)]
    return [plan_card(screen, wording.dotted(*names) or "No change", plan) for names, plan in _named(screen)]


def _late_cards(screen: Screen, plan: Plan | None) -> list[Content]:
    return [plan_card(screen, "Run late", plan)] if plan and may_run_late(plan) else []


def _safest_card(screen: Screen) -> list[Content]:
    results = screen.results
    ahead, safest = results.advised or results.running, results.answer.safest
    if safest is None or not has_poor_chance(ahead) or safest.same_as(ahead):
        return []
    return [plan_card(screen, "Safest", safest)]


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
        ("Cheapest on time" if late or (advice and advice.broken) else "Cheapest", cheapest),
        ("Run late", late),
        (
            _AIM_NAMES.get(aim, ""),
            answer.recommended
            if aim in _AIM_NAMES and not (cheapest and cheapest.same_as(answer.recommended))
            else None,
        ),
        ("Fewest changes" if fewest and fewest.changes else "", fewest),  # without any, its ■ says so already
        ("Fastest", answer.fastest),
        ("Safest", answer.safest),
    ]
    found: dict[str, tuple[list[str], Plan]] = {}
    for name, plan in named:
        if plan:
            found.setdefault(code_of(plan), ([], plan))[0].append(name)
    return list(found.values())


def _advice_name(advice: Plan | None, cheapest: Plan | None) -> str:
    if advice and "on_time" in advice.broken:
        return "Run late"
    return "" if advice and advice.same_as(cheapest) else "Recommended"


def _structure_card(screen: Screen, choice: StructureChoice) -> Content:
    title, results = _short_name(choice.structure), screen.results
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
    return f"unless back by {wording.moment(until)}" if until and [c.mode for c in structure] == ["wait"] else ""


def _short_name(structure: Structure) -> str:
    return " + ".join(_NAMES[cover.mode].format(by=cover.by, machine=cover.machine) for cover in structure)


def _way_card(screen: Screen, title: str, said: str, way: Relaxation) -> Content:
    target = select(code_of(way.plan), ways_out.key_of(way))
    return option_card(title, said, target=target, chosen=ways_out.chosen(screen) == way, out=True)


def _wait_card(screen: Screen, machine: str) -> Content:
    best, given = screen.results.worth_waiting.get(machine), screen.situation.condition(machine).until
    said = f"Best if it is back by {wording.moment(best)}" if best else "Give a repair time to weigh this"
    if given and given > screen.situation.now and not best:
        alone = screen.situation.failed == [machine]
        said = (
            f"Back {wording.moment(given)}: too late to be on time" if alone else "No help while another machine is out"
        )
    target = report_machine.ask_failure.id(machine=machine)
    return option_card(f"Wait for {machine}", said, target=target, out=True, enabled=screen.may("operator"))


@action("viewer")
def explain(tap: Tap, structure: str, why: str) -> Dialog:
    return Dialog(wording.capital(structure), [html.P(f"{why}.")], size=None)


def _outcome(screen: Screen) -> list[Content]:
    timeline = screen.snapshot.timeline
    planned, actual = outcomes(timeline)
    shown: dict[str, Callable[[Outcome], str]] = {
        "Finished" if is_counted(timeline) else "Finished, by the estimate": lambda outcome: (
            wording.day(outcome.finish) if outcome.finish else "–"
        ),
        ", ".join(filter(None, ["Cost", screen.situation.line.currency])): lambda outcome: wording.money(outcome.cost),
        "Energy": lambda outcome: f"{outcome.kwh:,.0f} kWh",
    }
    stats = [ui.stat(label, text(actual), planned and f"planned: {text(planned)}") for label, text in shown.items()]
    late = cost_of_lateness(screen.situation)
    return [*stats, ui.stat("Of that cost, for being late", wording.money(late))] if late else list(stats)
