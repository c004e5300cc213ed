"""Reads no more of a zipped workbook than is needed, so that one over a limit is refused early."""

import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice


class OnDemand:
    """The texts that a workbook's cells share, read only as far as they are asked for."""

    def __init__(self, texts: Iterator[str]) -> None:
        self._coming, self._read = texts, list[str]()

    def __getitem__(self, index: int) -> str:
        if index >= len(self._read):
            self._read += islice(self._coming, index + 1 - len(self._read))
        return self._read[index]


def occurrences(archive: zipfile.ZipFile, names: Iterable[str], *marks: bytes) -> int:
    """About how often these marks occur in these parts, and never more than they do."""
    count = 0
    for name in names:
        with archive.open(name) as part:
            while piece := part.read(2**20):
                count += sum(map(piece.count, marks))
    return count
