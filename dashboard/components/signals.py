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
from solver.plans import structure_text

_BETWEEN_CYCLES_S = 15  # an idle machine is shown as running for this long, so that its card stays calm
_CONFIRM = {
    "fault": "Yes, it failed",
    "stopped": "Yes, it failed",
    "running": "Yes, it is repaired",
    "early": "Yes, count them",
}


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
    return ui.status(f"#{unit} {text}" if unit else text, tone)


def status(link: Link, now: float) -> SignalStatus:
    with link.lock:
        tracker = link.tracker
        cycle = (s := tracker.cycle_s) and f"{wording.number(s, 0 if s >= 20 else 1)} s"
        if link.connected and link.values.get("state") and tracker.reported == "unknown":
            return SignalStatus("State not mapped", "warn")
        if tracker.silent_since is not None:
            return SignalStatus(
                f"Silent for {age}" if (age := wording.lasting(now - tracker.silent_since)) else "Silent", "warn"
            )
        if not link.connected:
            return SignalStatus("No connection", "warn") if link.problem else SignalStatus("Connecting", "calm")
        if tracker.fault_since is not None:
            return SignalStatus(
                f"Fault for {age}" if (age := wording.lasting(now - tracker.fault_since)) else "Fault", "warn"
            )
        if link.checkpoint.doubted and link.checkpoint.has_counted and tracker.state == "running":
            return SignalStatus("Counter looks wrong", "warn")
        stopped_s = now - (tracker.stopped_since or now)
        if tracker.state == "running" or (tracker.running_since and stopped_s < min(_BETWEEN_CYCLES_S, link.short_s)):
            return SignalStatus(wording.dotted("Running", cycle), "calm")
        if tracker.state == "unknown":
            return SignalStatus(wording.dotted("Connected", cycle), "calm")
        return SignalStatus(f"Idle for {age}" if (age := wording.lasting(stopped_s)) else "Idle", "calm", idle=True)


def question(screen: Screen) -> Prompt | None:
    if not (found := screen.once(_findings)):
        check = ui.link("Check it in Set-up", f"/line/{screen.log.key}")
        return next((Prompt(warning, [check]) for warning in _warnings(screen)), None)
    finding, allowed = found[0], screen.may("operator")
    buttons = [
        ui.button(
            _CONFIRM.get(finding.kind, "Yes, record it"),
            confirm.id(finding=finding.name),
            look="primary",
            enabled=allowed,
        ),
        ui.button("No", dismiss.id(finding=finding.name), enabled=allowed),
    ]
    return Prompt(f"{_text(screen, finding)} {_replan(screen, finding)}".strip(), buttons)


def open_points(screen: Screen) -> Iterator[str]:
    """For a handover."""
    yield from (f"Not answered yet: {_text(screen, finding)}" for finding in screen.once(_findings))
    yield from _warnings(screen)
    for link in _links(screen):
        if (since := link.tracker.silent_since) is not None:
            machine, age = link.key.machine, wording.lasting(screen.services.signals.now() - since)
            yield f"{machine} has been silent for {age}." if age else f"{machine} has been silent."


@action("operator")
def confirm(tap: Tap, finding: str) -> Done:
    if tap.screen.services.store.logs.recorded_by(tap.screen.log.key, tap.request):
        return Done()
    found = _finding(tap.screen, finding)
    when_and_why = {"at": _since(tap.screen, found), "note": "From the machine's signals"}
    return tap.record([found.event.model_copy(update=when_and_why)])


@action("operator")
def dismiss(tap: Tap, finding: str) -> Done:
    tap.screen.services.signals.dismiss(_finding(tap.screen, finding))
    return Done("Not recorded. You will not be asked about this one again.")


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
    raise Conflict("This question no longer stands: the machine has changed, or someone has answered it.")


def _since(screen: Screen, finding: Finding) -> datetime:
    return screen.situation.workdays.clock.at(int(finding.since))


def _text(screen: Screen, finding: Finding) -> str:
    machine, unit, since = finding.source.machine, finding.source.unit, _since(screen, finding)
    name = wording.shortened(machine, 20) + (f" #{unit}" if unit else "")
    when = wording.clock_time(since, screen.now)
    cycle, percent = f"{wording.number(finding.cycle_s)} s", round(getattr(finding.event, "percent", 0))
    recovered = f"Is it only {percent} % slower now?" if percent else "Is it back to its pace?"
    return {
        "fault": f"{name} has shown a fault since {when}. Has it failed?",
        "stopped": f"{name} has stood still since {when}. Has it failed?",
        "running": f"{name} has run again since {when}. Is it repaired?",
        "slow": f"{name} has taken {cycle} since {when}. Is it {percent} % slower?",
        "recovered": f"{name} has taken {cycle} since {when}. {recovered}",
        "early": f"{name} has made {finding.parts:,} parts at full pace during the changeover. Are they good units?",
    }[finding.kind]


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
        return "The plan would still work." if results.answer.recommended else "No plan would fit; ways out are ready."
    how = (
        structure_text(plan.structure, screen.situation.line)
        if plan.structure
        else f"a cycle of {wording.number(plan.cycle_s)} s"
    )
    return f"Replan ready: {wording.shortened(how, 50)}."
