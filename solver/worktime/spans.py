"""Sets of time, as spans of seconds that are in order and do not overlap. A span leaves its end out."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

Exact = int | Fraction
Span = tuple[Exact, Exact]
Spans = tuple[Span, ...]


@lru_cache(maxsize=1024)
def exact(value: float) -> Fraction:
    """The decimal that was typed, so that 0.85 × 28,800 s divides without a rounding slip."""
    return Fraction(f"{value:.14g}")


@lru_cache(maxsize=1024)
def seconds_in(hours: float) -> Exact:
    seconds = exact(hours) * 3600
    return int(seconds) if seconds.denominator == 1 else seconds


def joined(spans: Iterable[Span]) -> Spans:
    result: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return tuple(result)


def without(spans: Spans, cut: Span) -> Spans:
    if cut[1] <= cut[0]:
        return spans
    parts = (part for start, end in spans for part in ((start, min(end, cut[0])), (max(start, cut[1]), end)))
    return tuple(part for part in parts if part[0] < part[1])


def within(spans: Iterable[Span], since: Exact, till: Exact) -> Spans:
    parts = ((max(start, since), min(end, till)) for start, end in spans)
    return tuple(part for part in parts if part[0] < part[1])


def length(spans: Iterable[Span]) -> Exact:
    return sum(end - start for start, end in spans)


def holds(spans: Iterable[Span], second: Exact) -> bool:
    return any(start <= second < end for start, end in spans)
