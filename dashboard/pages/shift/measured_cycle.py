"""When a shift has made more than its cycle allows: says so, and offers the cycle that the counts show."""

from collections.abc import Iterator

from dashboard.components import chosen_shift
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import StateOffer, state_events
from dashboard.widgets import Content, ui
from solver import wording
from solver.domain import Event
from solver.language import tr
from solver.plans import Situation, settings
from solver.timeline import after_event

_DOUBTFUL, _ABSURD = 1.5, 3  # performances


def hint(screen: Screen) -> Content:
    account = screen.once(chosen_shift.account)
    if account.performance is None or not account.outran_its_cycle:
        return None
    measured = _measured(screen)
    text = wording.sentences(
        tr("Performance is over 100 %, so the table's cycle looks too long."),
        measured and tr("The counts show {seconds} s a unit.", seconds=wording.number(measured)),
        account.performance > _DOUBTFUL
        and tr("Or the count holds units that were made earlier: give those as “Already made” in Change the order."),
    )
    use = measured and ui.button(
        tr("Use {seconds} s", seconds=wording.number(measured)), use_it.id(), enabled=screen.may("supervisor")
    )
    return ui.div("card-head", ui.status(text, "warn"), use or None)


def _measured(screen: Screen) -> float | None:
    """None unless the whole shift had the cycle that the line still has, and no cover or slowdown has a part in it."""
    account, timeline = screen.once(chosen_shift.account), screen.once(chosen_shift.timeline)
    situation, cycles = timeline.situation, {spell.setup.cycle_s for spell in account.spells if spell.progress}
    troubled = any(condition.down or condition.slowdown for condition in situation.conditions.values())
    if not situation.run or situation.run.structure or troubled or cycles != {timeline.cycle_s}:
        return None
    performance = account.performance or 1
    return max(0.1, round(cycles.pop() / performance, 1)) if 1 < performance <= _ABSURD else None


def _events(situation: Situation, cycle_s: float) -> Iterator[Event]:
    """Every machine whose state is slower than this cycle gets it."""
    for setting in settings(situation, situation.run).values() if situation.run else ():
        if setting.station_cycle_s > cycle_s:
            own_s = round(cycle_s * situation.working(setting.by), 1)
            offer = StateOffer(setting.by, setting.state, setting.state.model_copy(update={"cycle_s": own_s}), 0)
            for event in state_events(situation, offer):
                situation = after_event(situation, event)
                yield event


@action("supervisor")
def use_it(tap: Tap) -> Done:
    if (measured := _measured(tap.screen)) is None:
        raise Conflict(tr("This offer no longer stands: the plan or the table has changed."))
    events = list(_events(tap.screen.once(chosen_shift.timeline).situation, measured))
    return tap.record(
        events, toast=tr("The running plan now takes {seconds} s a unit", seconds=wording.number(measured))
    )
