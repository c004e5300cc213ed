"""What the machines' own signals show on Dispatch: each one's status, and a question when something lasts."""

from collections.abc import Hashable, Iterator
from datetime import datetime
from typing import NamedTuple

from dashboard.components.aside import Prompt
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action, trial_text
from dashboard.service import Snapshot
from dashboard.signals import Finding, Link
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import marked, plural, stock, tr
from solver.plans import structure_text

_BETWEEN_CYCLES_S = 15  # an idle machine is shown as running for this long, so that its card stays calm
_LONGEST_NAME = 30  # of a machine in a question, which has little room
_CONFIRM = {
    "fault": marked("Yes, it failed"),
    "stopped": marked("Yes, it failed"),
    "running": marked("Yes, it is repaired"),
    "slow": marked("Yes, record it"),
    "recovered": marked("Yes, record it"),
    "early": marked("Yes, count them"),
}
_NOTE = stock("From the machine's signals")


class SignalStatus(NamedTuple):
    text: str
    tone: ui.Tone
    idle: bool = False


def version(screen: Screen) -> Hashable:
    if not (links := _links(screen)):
        return None
    now = screen.services.signals.now()
    found = tuple((finding.name, finding.kind, repr(finding.event)) for finding in screen.once(_findings)[:1])
    return found, tuple(_warnings(screen)), tuple(status(link, now) for link in links)


def live_status(screen: Screen, machine: str) -> Content:
    """None without a source, and for a machine that rests as planned. Of parallel machines, the one in most trouble."""
    if not (links := [link for link in _links(screen) if link.key.machine == machine]):
        return None
    hub = screen.services.signals
    statuses = [(link.key.unit, status(link, hub.now())) for link in links]
    unit, (text, tone, idle) = max(statuses, key=lambda pair: (pair[1].tone != "calm", pair[1].idle))
    if idle and hub.workplan(screen.log).snapshot.timeline.activity() != "running":
        return None
    # Translators: one of several machines that work side by side, and its status, such as "#2 Running".
    return ui.status(tr("#{number} {status}", number=unit, status=text) if unit else text, tone)


def status(link: Link, now: float) -> SignalStatus:
    with link.lock:
        tracker = link.tracker
        cycle = (s := tracker.cycle_s) and f"{wording.number(s, 0 if s >= 20 else 1)} s"
        if link.connected and link.values.get("state") and tracker.reported == "unknown":
            return SignalStatus(tr("State not mapped"), "warn")
        if tracker.silent_since is not None:
            return SignalStatus(
                tr("Silent for {duration}", duration=age)
                if (age := wording.lasting(now - tracker.silent_since))
                else tr("Silent"),
                "warn",
            )
        if not link.connected:
            return SignalStatus(tr("No connection"), "warn") if link.problem else SignalStatus(tr("Connecting"), "calm")
        if tracker.fault_since is not None:
            return SignalStatus(
                tr("Fault for {duration}", duration=age)
                if (age := wording.lasting(now - tracker.fault_since))
                else tr("Fault"),
                "warn",
            )
        if link.checkpoint.doubted and link.checkpoint.has_counted and tracker.state == "running":
            return SignalStatus(tr("Counter looks wrong"), "warn")
        stopped_s = now - (tracker.stopped_since or now)
        if tracker.state == "running" or (tracker.running_since and stopped_s < min(_BETWEEN_CYCLES_S, link.short_s)):
            return SignalStatus(wording.dotted(tr("Running"), cycle), "calm")
        if tracker.state == "unknown":
            return SignalStatus(wording.dotted(tr("Connected"), cycle), "calm")
        return SignalStatus(
            tr("Idle for {duration}", duration=age) if (age := wording.lasting(stopped_s)) else tr("Idle"),
            "calm",
            idle=True,
        )


def question(screen: Screen) -> Prompt | None:
    if not (found := screen.once(_findings)):
        check = ui.link(tr("Check it in Set-up"), f"/line/{screen.log.key}")
        return next((Prompt(warning, [check]) for warning in _warnings(screen)), None)
    finding, allowed = found[0], screen.may("operator")
    buttons = [
        ui.button(
            tr(_CONFIRM[finding.kind]),
            confirm.id(finding=finding.name),
            look="primary",
            enabled=allowed,
        ),
        ui.button(tr("No"), dismiss.id(finding=finding.name), enabled=allowed),
    ]
    return Prompt(wording.sentences(_text(screen, finding), _replan(screen, finding)), buttons)


def doubts_the_plan(screen: Screen) -> bool:
    """Whether the question is about a machine, and not just about its counter."""
    return bool(screen.once(_findings))


def open_points(screen: Screen) -> Iterator[str]:
    """For a handover."""
    yield from (
        tr("Not answered yet: {question}", question=_text(screen, finding)) for finding in screen.once(_findings)
    )
    yield from _warnings(screen)
    for link in _links(screen):
        if (since := link.tracker.silent_since) is not None:
            machine, age = link.key.label(screen.situation.line), wording.lasting(screen.services.signals.now() - since)
            yield (
                tr("{machine} has been silent for {duration}.", machine=machine, duration=age)
                if age
                else tr("{machine} has been silent.", machine=machine)
            )


@action("operator")
def confirm(tap: Tap, finding: str) -> Done:
    if tap.screen.services.store.logs.recorded_by(tap.screen.log.key, tap.request):
        return Done()
    found = _finding(tap.screen, finding)
    when_and_why = {"at": _since(tap.screen, found), "note": _NOTE}
    return tap.record([found.event.model_copy(update=when_and_why)])


@action("operator")
def dismiss(tap: Tap, finding: str) -> Done:
    tap.screen.services.signals.dismiss(_finding(tap.screen, finding))
    return Done(tr("Not recorded. You will not be asked about this one again."))


def _links(screen: Screen) -> tuple[Link, ...]:
    """A view of the past has no live signals."""
    return () if screen.address.at else screen.services.signals.links(screen.log.key)


def _findings(screen: Screen) -> list[Finding]:
    return screen.services.signals.findings(screen.log) if _links(screen) else []


def _warnings(screen: Screen) -> list[str]:
    return screen.services.signals.warnings(screen.log) if _links(screen) else []


def _finding(screen: Screen, name: str) -> Finding:
    for finding in _findings(screen):
        if finding.name == name:
            return finding
    raise Conflict(tr("This question no longer stands: the machine has changed, or someone has answered it."))


def _since(screen: Screen, finding: Finding) -> datetime:
    return screen.situation.workdays.clock.at(int(finding.since))


def _text(screen: Screen, finding: Finding) -> str:
    machine = finding.source.label(screen.situation.line, _LONGEST_NAME)
    time = wording.clock_time(_since(screen, finding), screen.now)
    match finding.kind:
        case "fault":
            return tr("{machine} has shown a fault since {time}. Has it failed?", machine=machine, time=time)
        case "stopped":
            return tr("{machine} has stood still since {time}. Has it failed?", machine=machine, time=time)
        case "running":
            return tr("{machine} has run again since {time}. Is it repaired?", machine=machine, time=time)
        case "early":
            return plural(
                finding.parts,
                "{machine} has made {count} part at full pace during the changeover. Is it a good unit?",
                "{machine} has made {count} parts at full pace during the changeover. Are they good units?",
                machine=machine,
            )
    seconds, percent = wording.number(finding.cycle_s), round(getattr(finding.event, "percent", 0))
    # Translators: the seconds are those that the machine takes for one part.
    taken = tr("{machine} has taken {seconds} s since {time}.", machine=machine, seconds=seconds, time=time)
    if finding.kind == "slow":
        asked = tr("Is it {percent} % slower?", percent=wording.whole(percent))
    elif percent:
        asked = tr("Is it only {percent} % slower now?", percent=wording.whole(percent))
    else:
        asked = tr("Is it back to its pace?")
    return wording.sentences(taken, asked)


def _replan(screen: Screen, finding: Finding) -> str:
    """What would be proposed after a yes. It is searched beside the live answer, as a trial is."""
    if finding.kind == "early":
        return ""
    events = [finding.event.dated(screen.real.now)]
    trial = Snapshot(screen.log, screen.real.now, trial_text(events), events)
    results = screen.services.planner.results(trial)
    screen.working |= not results.done
    if not results.done:
        return ""
    if (plan := results.advised) is None:
        return (
            tr("The plan would still work.")
            if results.answer.recommended
            else tr("No plan would fit; ways out are ready.")
        )
    if not plan.structure:
        return tr("Replan ready: a cycle of {seconds} s.", seconds=wording.number(plan.cycle_s))
    covers = wording.shortened(structure_text(plan.structure, screen.situation.line), 70)
    # Translators: {covers} says who does what, such as "Mill replaces Lathe".
    return tr("Replan ready: {covers}.", covers=covers)
