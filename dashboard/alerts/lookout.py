"""What is wrong on one line now. Every figure comes from its owner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

from dashboard.alerts.receivers import Kind
from dashboard.alerts.searches import Searches
from dashboard.alerts.troubles import LiveTrouble, held
from dashboard.service import GRACE, LineLog, LineStore, Snapshot, Verdict, verdict
from dashboard.signals import Finding, Hub, Link, SourceKey
from solver import Plan, wording
from solver.domain import Order
from solver.language import marked, tr
from solver.lazy import lazy
from solver.plans import booked_periods, running_plan
from solver.timeline import finish_text, is_late

_QUESTIONS = {
    "fault": marked("{machine} has shown a fault since {time}. Has it failed?"),
    "stopped": marked("{machine} has stood still since {time}. Has it failed?"),
    "running": marked("{machine} has run again since {time}. Is it repaired?"),
    "slow": marked("{machine} has been slower than planned since {time}. Should that be recorded?"),
    "recovered": marked("{machine} has been faster again since {time}. Should that be recorded?"),
    "early": marked("{machine} has made parts at full pace during the changeover. Are they good units?"),
}


@dataclass(frozen=True)
class Lookout:
    """For one look. `before` has the line's troubles as the last look left them."""

    log: LineLog
    store: LineStore
    hub: Hub
    searches: Searches
    before: Sequence[LiveTrouble]
    now: float
    watching_since: float

    def troubles(self, kind: Kind) -> list[LiveTrouble]:
        finders: dict[Kind, Callable[[], list[LiveTrouble]]] = {
            "stands": self._stands,
            "late": lambda: [*self._present_order_late(), *self._waiting_orders_late()],
            "proposal": self._proposal,
            "question": self._questions,
            "silent": self._silent,
        }
        return finders[kind]()

    def _stands(self) -> list[LiveTrouble]:
        """A stop that the signals ask about and the failure that is then recorded are one trouble."""
        stops = [finding for finding in self._findings if self._stops_the_line(finding)]
        if self._known_to_stand:
            text, since, sources = [self._verdict.headline, self._verdict.reason], self._failed_since(), []
        elif stops:
            text, since = list(map(self._question, stops)), min(stop.since for stop in stops)
            sources = [stop.source for stop in stops]
        else:
            return held(x for x in self._known("stands") if any(map(self._may_still_stand, x.sources)))
        trouble = self._trouble("stands", "", text, tr("The line no longer stands."), since, sources=tuple(sources))
        return [self._in_working_time(trouble, trouble.since)]

    def _present_order_late(self) -> list[LiveTrouble]:
        situation = self._snapshot.situation
        if not situation.remaining or situation.order.id in situation.book_late:
            return []
        if self._running is None:  # without a plan there is no finish to judge
            return held(self._known("late", situation.order.id or ""))
        if not is_late(situation, self._running):
            return []
        return [self._late(situation.order, finish_text(situation, self._running), "dispatch")]

    def _waiting_orders_late(self) -> list[LiveTrouble]:
        situation = self._snapshot.situation
        waiting = {order.id for order in situation.queue} - set(situation.book_late)
        book = self.searches.book(self._snapshot, self.now) if waiting else None
        booked = [each for each in book.orders if each.id in waiting] if book else []
        unknown = waiting - {each.id for each in booked}
        late = [each for each in booked if timedelta(hours=each.late_h) > GRACE]
        return [
            *(self._late(each.order, wording.moment(each.finish_at, situation.today), "orders") for each in late),
            *held(trouble for trouble in self._known("late") if trouble.subject in unknown),
        ]

    def _late(self, order: Order, finish: str, page: str) -> LiveTrouble:
        due = wording.moment(order.due, self._snapshot.situation.today)
        if name := order.id or order.name:
            text = tr("Order {order} is due {due}, and finishes {finish}.", order=name, due=due, finish=finish)
            over = tr("Order {order} is on time again, has been accepted as late, or has ended.", order=name)
        else:
            text, over = (
                tr("The order is due {due}, and finishes {finish}.", due=due, finish=finish),
                tr("The order is on time again, or has ended."),
            )
        return self._trouble("late", order.id or "", [text], over, page=page)

    def _proposal(self) -> list[LiveTrouble]:
        situation = self._snapshot.situation
        if not situation.remaining or not situation.line.machines:
            return []
        if (results := self.searches.results(self._snapshot, self.now)) is None:
            return held(self._known("proposal"))
        if results.advised is None:
            return []
        text = [tr("A new plan is proposed, and nobody has applied it."), results.answer.advice_reason or ""]
        part_of = "stands" if self._known_to_stand else None
        return [self._trouble("proposal", "", text, tr("No proposal waits any more."), part_of=part_of)]

    def _questions(self) -> list[LiveTrouble]:
        asked = [
            self._trouble(
                "question",
                f"{finding.topic} {finding.source.machine} {finding.source.unit}",
                [self._question(finding)],
                tr("The question about {machine} no longer waits.", machine=self._label(finding.source)),
                part_of="stands" if self._stops_the_line(finding) else None,
                sources=(finding.source,),
            )
            for finding in self._findings
        ]
        gone = [old for old in self._known("question") if all(old.key != new.key for new in asked)]
        return asked + held(old for old in gone if any(_is_unheard(self.hub.link(key)) for key in old.sources))

    def _silent(self) -> list[LiveTrouble]:
        found = []
        for link in self.hub.links(self.log.key):
            subject, name = f"{link.key.machine} {link.key.unit}", self._label(link.key)
            with link.lock:
                connecting, unheard = not link.connected and not link.problem, _is_unheard(link)
                since = link.tracker.silent_since
            if connecting:
                found += held(self._known("silent", subject))
            elif unheard:
                text = (
                    tr("The source of {machine} has been silent since {time}.", machine=name, time=self._time(since))
                    if since
                    else tr("The source of {machine} cannot be reached.", machine=name)
                )
                over = tr("The source of {machine} is heard again, or has been removed.", machine=name)
                trouble = self._trouble("silent", subject, [text], over, since, page="line")
                # The time in which this server was off is not the source's fault.
                found.append(self._in_working_time(trouble, max(trouble.since, self.watching_since)))
        return found

    @lazy
    def _snapshot(self) -> Snapshot:
        return self.store.live(self.log)

    @lazy
    def _running(self) -> Plan | None:
        situation = self._snapshot.situation
        return running_plan(situation) if situation.remaining and situation.line.machines else None

    @lazy
    def _verdict(self) -> Verdict:
        return verdict(self._snapshot, self._running, self.store.now(self.log))

    @lazy
    def _known_to_stand(self) -> bool:
        """A line whose plan is to wait for a repair stands too."""
        return self._verdict.state == "stopped" or self._snapshot.timeline.activity() == "waiting"

    @lazy
    def _findings(self) -> list[Finding]:
        return self.hub.findings(self.log)

    def _failed_since(self) -> float | None:
        """The earliest failure for which no other machine has stepped in."""
        situation = self._snapshot.situation
        covers = situation.run.structure if situation.run else ()
        uncovered = set(situation.failed) - {cover.machine for cover in covers if cover.mode != "wait"}
        since = self._snapshot.timeline.history.out_since(uncovered)
        return since.timestamp() if since else None

    def _stops_the_line(self, finding: Finding) -> bool:
        """It does not while one of the operation's parallel machines works on."""
        if finding.topic != "stopped" or finding.event.type != "failure":
            return False
        return finding.event.down >= self._snapshot.situation.line.by_id[finding.source.machine].count

    def _may_still_stand(self, key: SourceKey) -> bool:
        """The signals stop asking when a source is lost or a new shift begins, though the machine has not moved."""
        link, workplan = self.hub.link(key), self.hub.workplan(self.log)
        if link is None or not workplan.situation.remaining or key.machine not in workplan.performers.values():
            return False
        return _is_unheard(link) or self.now - (link.tracker.stopped_since or self.now) >= link.short_s

    def _in_working_time(self, trouble: LiveTrouble, since: float) -> LiveTrouble:
        workplan = self.hub.workplan(self.log)
        now, situation = workplan.instant(self.now), workplan.situation
        if now < situation.start_at or not booked_periods(situation, now, workplan.instant(self.now + 1)):
            return replace(trouble, waited_s=None)
        # Up to a second from now, or at a shift's first instant the last stretch of work would be the previous one.
        return replace(trouble, waited_s=max(0, workplan.working_time(since, self.now + 1)[1] - 1))

    def _question(self, finding: Finding) -> str:
        return tr(_QUESTIONS[finding.kind], machine=self._label(finding.source), time=self._time(finding.since))

    def _label(self, key: SourceKey) -> str:
        return key.label(self._snapshot.situation.line)

    def _time(self, seconds: float) -> str:
        return wording.clock_time(self._snapshot.situation.workdays.clock.at(int(seconds)), self.store.now(self.log))

    def _known(self, kind: Kind, subject: str | None = None) -> list[LiveTrouble]:
        return [trouble for trouble in self.before if trouble.kind == kind and subject in (None, trouble.subject)]

    def _trouble(
        self,
        kind: Kind,
        subject: str,
        text: Sequence[str],
        all_clear: str,
        since: float | None = None,
        page: str = "dispatch",
        **more: Any,
    ) -> LiveTrouble:
        """Without `since`, it counts from when it was first seen."""
        since = since or min([self.now, *(known.since for known in self._known(kind, subject))])
        return LiveTrouble(
            kind=kind,
            line=self.log.key,
            subject=subject,
            line_name=self.log.name,
            zone=zone_of(self.log, self.store),
            since=since,
            text=tuple(text),
            all_clear=all_clear,
            path=f"/{page}/{self.log.key}",
            waited_s=self.now - since,
            **more,
        )


def zone_of(log: LineLog, store: LineStore) -> str:
    return log.timeline.situation.workdays.calendar.time_zone or store.zone


def _is_unheard(link: Link | None) -> bool:
    return link is not None and (not link.connected or link.tracker.silent_since is not None)
