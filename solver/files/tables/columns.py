"""A column that a reader looks for, and how well a heading matches it."""

import re
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from solver.files.tables import units as known
from solver.files.tables.units import Units, squeezed
from solver.language import tr
from solver.lazy import lazy

CellKind = Literal["id", "text", "word", "number", "whole", "date", "clock", "flag"]
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_SHORTEST_IN_PART = 5  # letters of a name that is looked for inside a longer heading


class Fit(IntEnum):
    PART = 1  # the heading holds the name among other words
    SYMBOL = 2  # such as T or Time, which may mean something else
    NAME = 3
    TITLE = 4  # as Taktboard itself writes it


@dataclass(frozen=True)
class Match:
    fit: Fit
    units: tuple[str, ...] = ()  # as they stand in the heading


@dataclass(frozen=True, eq=False)
class Column:
    """`names` and `symbols` are other headings for it. Case, accents, spaces and signs make no difference.

    `title` and `label` belong to the file format, and are English. A person sees `shown_title` and `shown_label`.
    """

    key: str
    title: str
    kind: CellKind = "number"
    names: tuple[str, ...] = ()
    units: Units | None = None
    required: bool = False
    symbols: tuple[str, ...] = ()
    heads_rows: bool = False  # its value holds for the rows below, and may stand alone on a row above them
    unless: tuple[str, ...] = ()  # words that make a heading which holds its name mean something else
    need_a_unit: tuple[str, ...] = ()  # names under which a figure is seldom in Taktboard's own unit
    called: str = ""  # on screen, where that is not its title; either is marked text

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "whole")

    @property
    def label(self) -> str:
        """The title without its unit."""
        return _BRACKETS.sub("", self.title).strip()

    @property
    def shown_title(self) -> str:
        return tr(self.called or self.title)

    @property
    def shown_label(self) -> str:
        return _BRACKETS.sub("", self.shown_title).strip()

    @property
    def measured_in(self) -> Units:
        return self.units or (known.PIECES if self.kind == "whole" else known.PLAIN)

    @lazy
    def _fits(self) -> dict[str, Fit]:
        """Longest first, so that Cycle time is tried before Cycle."""
        fits = {squeezed(name): Fit.NAME for name in (self.key, self.label, *self.names)}
        fits |= {squeezed(symbol): Fit.SYMBOL for symbol in self.symbols}
        return dict(sorted(fits.items(), key=lambda entry: -len(entry[0])))

    def match(self, heading: str) -> Match | None:
        heading = heading[:200]
        bare = _BRACKETS.sub(" ", heading)
        units = tuple(text for text in _BRACKETS.findall(heading) if self.numeric and squeezed(text) not in self._fits)
        word = squeezed(bare)
        if self.numeric and bare.rstrip().endswith(("%", "€", "$", "£")):
            units += (bare.rstrip()[-1],)
        if self.unless and not set(self.unless).isdisjoint(map(squeezed, re.split(r"[\W_]+", heading))):
            return None
        if word in self._fits:
            exact = squeezed(heading) in (squeezed(self.title), squeezed(self.key)) and self._fits[word] == Fit.NAME
            return Match(Fit.TITLE if exact else self._fits[word], units)
        for name, fit in self._fits.items() if len(word) < 60 else ():
            if word.startswith(name) and (fit == Fit.NAME or len(word) < 12):
                rest = _after(bare, len(name))
                apart = not rest[0].isalpha() or rest[0].isupper()
                rest = re.sub(r"^[\s_,:.-]*(/(?=\s))?", "", rest)
                if self.numeric and (apart or len(name) > 3) and self.measured_in.find(rest) is not None:
                    return Match(fit, (*units, rest))
                if apart and (again := self.match(rest)) and again.fit > Fit.PART:  # a symbol, or a second language
                    return Match(min(max(fit, again.fit), Fit.NAME), units + again.units)
        if self._fits.get(squeezed(heading)) == Fit.NAME:  # a part of the name stands in brackets
            return Match(Fit.NAME)
        words = [squeezed(part) for part in re.split(r"[\W_]+", bare)][:12]
        runs = {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}
        if any(self._fits.get(run) == Fit.NAME and len(run) >= _SHORTEST_IN_PART for run in runs):
            return Match(Fit.PART, units)
        return None


def units_in(heading: str) -> tuple[str, ...]:
    """Of a heading that names no known column: what stands in brackets or after a comma, or a unit at its end."""
    if bracketed := _BRACKETS.findall(heading[:200]):
        return tuple(bracketed)
    if after_comma := re.search(r",\s*([^,]{1,12})$", heading):
        return (after_comma[1],)
    words = re.split(r"[\s_,]+", heading[:200].strip())
    endings = (" ".join(words[start:]) for start in range(max(1, len(words) - 3), len(words)))
    return next(((ending,) for ending in endings if known.is_unit(ending)), ())


def _after(text: str, letters: int) -> str:
    """What follows so many of a text's letters and digits."""
    return next(text[end:] for end in range(len(text) + 1) if len(squeezed(text[:end])) >= letters) or " "


def names(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))
