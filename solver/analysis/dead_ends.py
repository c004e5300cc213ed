"""Why there is no plan, where easing the requirements opens no way."""

from solver import wording
from solver.analysis.failures import latest_repair
from solver.plans import PlanEvaluator, Situation, obstacle, offers
from solver.search import Space


def why_no_plan(space: Space) -> list[str]:
    """Whole sentences."""
    situation = space.situation
    if not space.evaluators:
        return _uncovered(space)
    if situation.workdays.whole_days and all(map(_no_unit_fits_a_day, space.evaluators)):
        return ["No whole unit fits a working day. Give the calendar shifts: with them, the unit in hand carries over."]
    return ["The calendar has too little working time to finish this order within ten years."]


def _uncovered(space: Space) -> list[str]:
    situation = space.situation
    awaited = [m for m in situation.failed if all(obstacle(situation, offer) for offer in offers(situation, m))]
    notes = [_why_uncovered(situation, machine) for machine in awaited]
    deadline = "To keep the due date, {names} must be repaired by {time}."
    if not awaited:  # each has a cover, but they want the same ones
        awaited = [m for m in situation.failed if (situation.condition(m).until or situation.now) <= situation.now]
        notes = [f"{wording.listing(situation.failed)} have failed, and too few hosts or spares are free to cover all."]
        deadline = "To keep the due date by waiting, {names} must be repaired by {time}."
    names = wording.listing(awaited)
    if latest := latest_repair(situation, awaited, space.budget):
        return [*notes, deadline.format(names=names, time=wording.finish(latest, situation.today))]
    return [
        *notes,
        f"Even a repair now would not meet every requirement. Give a repair time for {names} to see the ways out.",
    ]


def _why_uncovered(situation: Situation, machine: str) -> str:
    covers = [offer for offer in offers(situation, machine) if offer.mode != "wait"]
    reasons = wording.listing(list(dict.fromkeys(filter(None, (obstacle(situation, cover) for cover in covers)))))
    if situation.condition(machine).until:
        if reasons:
            return f"{machine} is past its expected repair time, and no cover can be used: {reasons}."
        return f"{machine} is past its expected repair time, and has no cover."
    if reasons:
        return f"{machine} has failed, and no cover can be used: {reasons}."
    return f"{machine} has failed, and has no cover."


def _no_unit_fits_a_day(evaluator: PlanEvaluator) -> bool:
    shortest = max(int(station.cycles[0]) for station in evaluator.stations)
    return evaluator.capacity.unit_s(shortest) > evaluator.situation.workdays.longest_day_s
