"""What needs a decision besides the plan: ways out of a dead end, an overdue repair, counts that fall short."""

from typing import Any

from dash import html

from dashboard import ui
from dashboard.roles import DRAWN_RINGS
from dashboard.screen import Screen
from solver import wording
from solver.analysis.progress import implied_availability
from solver.analysis.relaxations import Relaxation
from solver.report import plan_text


def notices(screen: Screen) -> list[Any]:
    results, found = screen.results, []
    situation, answer = results.situation, results.answer
    if screen.search.failed:
        found.append(ui.note("The search failed. Export the case from History and send it with a fault report.", "bad"))
    elif screen.search.done and answer.unfinished:
        found.append(
            ui.note("Time ran out, so a better plan may exist. Narrower rings make the search shorter.", "warn")
        )
    for machine in situation.failed if situation.remaining else ():
        if (until := situation.condition(machine).until) and until <= situation.now:
            allowed = screen.may("operator")
            back = ui.button(
                "Yes, it is repaired", enabled=allowed, do={"name": "report", "type": "repair", "machine": machine}
            )
            later = ui.button("No, give a new time", enabled=allowed, dialog={"name": "failure", "machine": machine})
            found.append(
                ui.note(
                    f"{machine} was expected back by {wording.moment(until)}. Is it running again?", "warn", back, later
                )
            )
    if screen.picked and screen.picked.violations:
        found.append(
            ui.note(f"The selected plan cannot be applied: {wording.listing(screen.picked.violations)}.", "warn")
        )
    if answer.status == "infeasible":
        found.append(_ways_out(screen))
    if situation.remaining and (share := implied_availability(results.snapshot.timeline)):
        text = (
            f"Counts keep falling short of the estimate. They imply an availability of {share:.0%}, "
            f"where plans assume {situation.line.availability:.0%}."
        )
        use = {"name": "use_availability", "availability": share}
        found.append(
            ui.note(text, "warn", ui.button(f"Plan with {share:.0%}", enabled=screen.may("supervisor"), do=use))
        )
    return found


def accept_button(screen: Screen, way: Relaxation, label: Any = "Accept", look: str = "primary") -> Any:
    only_rings = set(way.change) <= set(DRAWN_RINGS) and not screen.log.locked
    allowed = screen.may("operator" if only_rings else "supervisor")
    effect = {"name": "accept", "change": way.to_dict()["change"]}
    return ui.button(
        label if allowed or screen.view.at else "Needs a supervisor", look=look, enabled=allowed, do=effect
    )


def _ways_out(screen: Screen) -> Any:
    answer, situation = screen.results.answer, screen.results.situation
    if not answer.relaxations:
        if "relaxations" in answer.unfinished:
            return ui.note("No plan meets every requirement. Looking for ways out…", "bad")
        if not situation.failed:
            return ui.note(
                "This order cannot be finished within ten years. Check its quantity and the calendar.", "bad"
            )
        text = (
            f"No cover is free for {wording.listing(situation.failed)}. "
            "Give a repair time to plan the wait, or add a cover."
        )
        times = [
            ui.button(
                f"Repair time of {name}", enabled=screen.may("operator"), dialog={"name": "failure", "machine": name}
            )
            for name in situation.failed[:3]
        ]
        return ui.note(text, "bad", *times, ui.link("Add a cover", f"/line/{screen.log.key}"))
    colliding = list(dict.fromkeys(name for way in answer.relaxations for name in way.requirements))
    clash = f"{wording.listing(colliding)} {'collide' if len(colliding) > 1 else 'cannot be met'}"
    cards = [
        ui.div(
            "way",
            ui.div("grow", html.Strong(way.description), html.Div(plan_text(way.plan))),
            accept_button(screen, way),
        )
        for way in answer.relaxations
    ]
    return ui.card(f"No plan fits: {clash}. Choose a way out.", ui.div("ways", *cards), css="dead-end")
