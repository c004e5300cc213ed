"""Measured figures that are offered in place of a table's. A supervisor decides."""

import threading
from collections.abc import Iterator, Sequence
from datetime import timedelta
from statistics import mean
from typing import NamedTuple

from cachetools import LRUCache, cached

from dashboard.service import Snapshot
from dashboard.signals.link import Link
from dashboard.signals.workplan import Task
from solver.domain import NOW, Event, LineEdit, Machine, NewStates, Slowdown, State, Wear
from solver.files import with_tables
from solver.language import stock
from solver.plans import Situation

LEAST_FAILURES = 3
LOOKED_BACK = timedelta(days=180)
_CYCLE, _POWER, _RELIABILITY = 0.02, 0.05, 0.1  # the differences that are worth an offer
_SETTING_NOTE = stock("A setting's figures, as measured")
_RELIABILITY_NOTE = stock("A machine's failure and repair times, from the log")


class StateOffer(NamedTuple):
    machine: str
    old: State
    new: State
    cycles: int


class ReliabilityOffer(NamedTuple):
    machine: Machine
    mtbf_h: float
    mttr_h: float
    failures: int


def state_offers(situation: Situation, links: Sequence[Link]) -> Iterator[StateOffer]:
    """For the present product's tables. Parallel machines share a table, so their figures are averaged."""
    for machine in situation.line.by_id:
        learnt = [link.checkpoint.measured for link in links if link.key.machine == machine]
        for state in situation.table(machine) if any(learnt) else ():
            setting = Task(situation.order.product, state, 0).setting
            if not (measured := [each[setting] for each in learnt if setting in each]):
                continue
            cycle_s = max(0.1, round(mean(each.cycle_s for each in measured), 1))
            powers = [each.power_kw for each in measured if each.power_kw is not None]
            power_kw = float(f"{mean(powers):.3g}") if powers else state.power_kw
            if (
                state.estimated
                or _differs(cycle_s, state.cycle_s, _CYCLE)
                or _differs(power_kw, state.power_kw, _POWER)
            ):
                new = state.model_copy(update={"cycle_s": cycle_s, "power_kw": power_kw})
                yield from [StateOffer(machine, state, new, sum(each.cycles for each in measured))] * (new != state)


def state_events(situation: Situation, offer: StateOffer) -> list[Event]:
    """They change the table that is in force: a newly measured one, the product's, or the machine's own."""
    machine, note = offer.machine, _SETTING_NOTE
    table = tuple(offer.new if state.id == offer.old.id else state for state in situation.table(machine))
    if not situation.measured(machine):
        product = situation.line.product(situation.order.product)
        owner = product.id if product and product.states.get(machine) else ""
        return [LineEdit(type="line", at=NOW, line=with_tables(situation.line, {(owner, machine): table}), note=note)]
    events: list[Event] = [NewStates(type="states", at=NOW, machine=machine, states=table, note=note)]
    condition = situation.condition(machine)  # a new table clears its slowdown and wear
    if condition.slowdown:
        events.append(Slowdown(type="slowdown", at=NOW, machine=machine, percent=condition.slowdown))
    if condition.wear:
        events.append(Wear(type="wear", at=NOW, machine=machine, percent=condition.wear))
    return events


@cached(LRUCache(16), key=lambda snapshot: (snapshot.basis, snapshot.now.date()), condition=threading.Condition())
def reliability_offers(snapshot: Snapshot) -> list[ReliabilityOffer]:
    """In regular hours, as the risk figures are. A machine runs for all of them in which it is not out."""
    now, workdays, outages = snapshot.now, snapshot.situation.workdays, snapshot.timeline.history.outages
    plans = (ledger.plans[0].since for ledger in snapshot.timeline.ledgers if ledger.plans)
    since = max(now - LOOKED_BACK, min([now, *map(workdays.instant, plans), *(outage.since for outage in outages[:1])]))
    failures, offers = [outage for outage in outages if outage.since >= since], []
    for machine in snapshot.situation.line.machines:
        own = [outage for outage in failures if outage.machine == machine.id]
        out_h = [workdays.regular_seconds(outage.since, outage.until or now) / 3600 for outage in own]
        repairs_h = [hours for outage, hours in zip(own, out_h, strict=True) if outage.until and hours]
        if len(repairs_h) < LEAST_FAILURES:
            continue
        running_h = machine.count * workdays.regular_seconds(since, now) / 3600 - sum(out_h)
        mtbf_h, mttr_h = (max(0.01, float(f"{hours:.3g}")) for hours in (running_h / len(own), mean(repairs_h)))
        if _differs(mtbf_h, machine.mtbf_h, _RELIABILITY) or _differs(mttr_h, machine.mttr_h, _RELIABILITY):
            offers.append(ReliabilityOffer(machine, mtbf_h, mttr_h, len(own)))
    return offers


def reliability_events(situation: Situation, offer: ReliabilityOffer) -> list[Event]:
    name = offer.machine.id
    line = situation.line.with_machines({name: {"mtbf_h": offer.mtbf_h, "mttr_h": offer.mttr_h}})
    return [LineEdit(type="line", at=NOW, line=line, note=_RELIABILITY_NOTE)]


def _differs(measured: float, listed: float | None, share: float) -> bool:
    return listed is None or abs(measured - listed) > share * listed
