"""Fetches those of the counts left out by storage that do matter: beside a late event, or a change of shift."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from dashboard.service.log_replay import LoggedEvent
from dashboard.storage import Entry
from solver.domain import Calendar
from solver.timeline import count_slot, shift_changes


def counts_that_matter(
    timed: Sequence[LoggedEvent], calendar: Calendar, marks: Collection[int], fetch: Callable[[int, int], list[Entry]]
) -> list[Entry]:
    """`timed` is in time order, with `calendar` in force before it. `marks` are the entries that are no events.

    `fetch` gives the entries after one number and up to another.
    """
    edits = (each.event.calendar for each in timed if each.event.type == "line" and each.event.calendar)
    changes, places = shift_changes(calendar, *edits), [each.place for each in timed]

    def between(first: LoggedEvent, last: LoggedEvent) -> Iterator[Entry]:
        def side(entry: Entry) -> object:
            """The same for two counts with nothing between them."""
            at = last.at if entry is last.entry else first.at + (_written(entry) - _written(first.entry))
            return count_slot(at, changes), bisect_right(places, (at, entry.number)) - (entry is last.entry)

        def bisected(low: Entry, high: Entry) -> Iterator[Entry]:
            if side(low) == side(high):
                return
            if high.number - low.number == 1:
                yield from (low, high)
            else:
                middle = fetch((number := (low.number + high.number) // 2) - 1, number)[0]
                yield from bisected(low, middle)
                yield from bisected(middle, high)

        if any(each.event.at != _written(each.entry) for each in (first, last)):  # a wrong clock's times were mended
            return iter(fetch(first.entry.number, last.entry.number - 1))
        return bisected(first.entry, last.entry)

    loaded = {each.entry.number: each for each in timed}
    found = {
        entry.number: entry
        for first, last in pairwise(sorted(loaded))
        if first + 1 < last and first + 1 not in marks
        for entry in between(loaded[first], loaded[last])
    }
    return [entry for number, entry in found.items() if number not in loaded]


def _written(count: Entry) -> datetime:
    return datetime.fromisoformat(count.body["at"])
