"""The article's layout of a state table: a block of columns for each machine."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from solver.files.formats.sheet import Sheet
from solver.files.states.columns import CYCLE, POWER, STATE, STATE_COLUMNS, TOOL_LIFE
from solver.files.tables.columns import Column, Fit
from solver.files.tables.headings import Header, Heading, find_header


def blocks_of(sheet: Sheet, machines: Sequence[str], known: Callable[[str], str | None]) -> list[tuple[str, Header]]:
    """Each block's machine, as far as it is named, and its headings. Empty for a table of any other layout."""
    rows = [number for number, cells in islice(sheet.rows.items(), 10) if sum(isinstance(c, str) for c in cells) >= 6]
    for header in (find_header(sheet, STATE_COLUMNS, row) for row in rows):
        parts = {heading.index: part for heading in header.headings if (part := _split(heading))}
        columns = [column for _, _, column in parts.values()]
        if not columns.count(CYCLE) == columns.count(TOOL_LIFE) == columns.count(POWER) > 1:
            continue
        shared = [heading for _, heading, column in parts.values() if column is STATE] * (columns.count(STATE) == 1)
        blocks: list[dict[Column, tuple[str, Heading]]] = [{}]
        for name, heading, column in parts.values():
            if heading not in shared:
                if column in blocks[-1]:
                    blocks.append({})
                blocks[-1][column] = name, heading
        found, start = [], 0
        for number, block in enumerate(blocks, 1):
            end = max(heading.index for _, heading in block.values()) + 1
            others = [
                h for h in header.headings[start : None if number == len(blocks) else end] if h.index not in parts
            ]
            above = next((sheet.rows[row] for row in reversed(sheet.rows) if row < header.row), [])
            names = [str(cell).removesuffix(".0") for cell in above[start:end] if cell is not None]
            names += [name for name, _ in block.values() if name]
            headings = sorted([*shared, *(heading for _, heading in block.values()), *others], key=lambda h: h.index)
            found.append((_owner(list(dict.fromkeys(names)), machines, known), replace(header, headings=headings)))
            start = end
        return found
    return []


def _split(heading: Heading) -> tuple[str, Heading, Column] | None:
    """A heading may carry its machine or a number: "m1 cycle time", "t 1". Gives that, the rest, and its meaning."""
    splits, text = [("", heading.text)], heading.text[:200]
    if match := re.fullmatch(r"([^\s_:]+)[\s_:]+(.+)", text):
        splits.append((match[1], match[2]))
    if match := re.fullmatch(r"([^\d(\[]+?)[\s_]*((?<![a-z])[a-z]*\d+|\d+)\s*([(\[].*)?", text, re.IGNORECASE):
        splits.append((match[2], match[1] + (match[3] or "")))
    for name, rest in splits:
        bare = replace(heading, own=rest)
        if (meaning := bare.meaning(STATE_COLUMNS)) and meaning[1].fit > Fit.PART:
            return name, bare, meaning[0]
    return None


def _owner(names: list[str], machines: Sequence[str], known: Callable[[str], str | None]) -> str:
    """An index such as the 2 of "t 2" counts along the line."""
    if found := next(filter(None, map(known, names)), None):
        return found
    if len(names) == 1 and names[0].isdecimal() and 0 < int(names[0][:9]) <= len(machines):
        return machines[int(names[0]) - 1]
    return names[0] if names else ""
