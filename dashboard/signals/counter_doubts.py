"""Whether a counter can be believed. While it cannot, the order goes on by estimate."""

from statistics import median
from typing import Literal, NamedTuple

from dashboard.signals.link import Link, SourceKey
from solver import wording
from solver.language import plural, tr
from solver.plans import Situation

_MISREADINGS = 5  # in a row
_PATIENCE = 3  # times as long as a stop, or as the counter's last step, may take
_RISES_TO_JUDGE, _RISES_TO_TRUST = 3, 7
_NEAR = 0.03


class CounterDoubt(NamedTuple):
    kind: Literal["senseless", "stuck", "several"]
    source: SourceKey
    since: float | None = None  # its last rise, if it has had one
    parts: int = 0  # that a count seems to stand for


def counter_doubt(link: Link) -> CounterDoubt | None:
    """Hold the link's lock."""
    tracker, source, usual_s = link.tracker, link.source, link.pace.usual_s
    if source.count_cycles:
        return None
    since = tracker.rises[-1].at if tracker.rises else None
    if tracker.misreadings >= _MISREADINGS:
        return CounterDoubt("senseless", link.key, since)
    if usual_s and tracker.ran_s > _PATIENCE * max(link.ask_after_s, usual_s * link.parts_a_step):
        return CounterDoubt("stuck", link.key, since)
    ratios = [] if link.checkpoint.counts_are_parts else _ratios(link)[-_RISES_TO_JUDGE:]
    if len(ratios) == _RISES_TO_JUDGE and (times := round(median(ratios))) >= 2:
        alike = all(abs(ratio / times - 1) <= _NEAR for ratio in ratios)
        return CounterDoubt("several", link.key, since, times * source.parts_per_count) if alike else None
    return None


def has_shown_its_pace(link: Link) -> bool:
    """Whether its counts have come about as often as the plan's parts, or too unevenly to stand for several each."""
    ratios = _ratios(link)
    return any(ratio < 1.5 for ratio in ratios) or (len(ratios) >= _RISES_TO_TRUST and not counter_doubt(link))


def _ratios(link: Link) -> list[float]:
    """For each recent rise: the time that it took, over the time that the plan has for its parts."""
    planned_s = link.pace.usual_s * link.source.parts_per_count
    return [rise.after_s / rise.counts / planned_s for rise in link.tracker.rises if rise.after_s and planned_s]


def doubt_text(doubt: CounterDoubt, situation: Situation) -> str:
    machine = doubt.source.label(situation.line)
    if doubt.kind == "senseless":
        said = tr(
            "The counter of {machine} looks wrong: its readings are no numbers, or rise faster than it can work.",
            machine=machine,
        )
    elif doubt.kind == "several":
        said = plural(
            doubt.parts,
            "The counter of {machine} looks wrong: each count seems to stand for {count} part.",
            "The counter of {machine} looks wrong: each count seems to stand for {count} parts.",
            machine=machine,
        )
    elif doubt.since is None:
        said = tr(
            "The counter of {machine} looks wrong: {machine} runs, but it never rises. It may send increments.",
            machine=machine,
        )
    else:
        time = wording.clock_time(situation.workdays.clock.at(doubt.since), situation.now)
        said = tr("{machine} runs, but its counter has stood since {time}.", machine=machine, time=time)
    return wording.sentences(said, tr("The order goes on by estimate."))
