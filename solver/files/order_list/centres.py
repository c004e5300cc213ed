"""Takes one line's rows from the list of a whole plant."""

import re
from collections.abc import Collection

from solver.domain import Line
from solver.errors import quoted
from solver.files.order_list.cells import heading_of, topic, without_zeros, written
from solver.files.order_list.columns import CENTRE, ID
from solver.files.tables.records import Record
from solver.files.tables.table import Table
from solver.files.tables.units import squeezed
from solver.language import plural, tr

_ALL, _NO_MORE = "(all)", "(none)"
_MOST_OFFERED = 300
_LABEL = re.compile(r"(?i)^(work ?cent(re|er)|Arbeitsplatz|gniazdo|stanowisko|line|Linie|linia)\s*:\s*")
_WORD_FOR_LINE = re.compile(r"(?i)\b(Linie|linia)(?![^\W\d])")


def take_own_rows(table: Table, line: Line, known_ids: Collection[str]) -> bool:
    """Leaves out the rows of other work centres, in one remark. False while it is unclear which those are."""
    if not heading_of(table, CENTRE) and CENTRE.key not in table.mapper.unsettled:
        _ask_for_the_column(table, line)
    if CENTRE.key in table.mapper.unsettled:
        return False
    rows = _centres_of_rows(table, line)
    centres = list(dict.fromkeys(centre for record, centre in rows if centre and not table.has_slipped(record)))
    if not centres:
        return True
    if not (own := _own_centres(table, line, centres)):
        return False
    above, others = "", []
    for record, centre in rows:
        above = centre or above
        if table.has_slipped(record):
            is_own = not own.isdisjoint(table.cells(record))
        elif centre:
            is_own = centre in own
        else:
            is_known = without_zeros(written(table, record, ID)) in known_ids
            is_own = is_known or own >= set(centres) or _is_own_without_centre(table, record, above in own)
        if not is_own:
            record.leave_out(tr("of another work centre"))
            record.unremarked = True
            others.append(record)
    if others:
        table.context.file_import.remark(
            plural(
                len(others),
                "Left out {count} row of another work centre.",
                "Left out {count} rows of other work centres.",
            )
        )
    return True


def _names_line(text: str, line: Line) -> bool:
    def spelling(name: str) -> str:
        return squeezed(re.sub(r"(?<!\d)0+(?=\d)", "", _WORD_FOR_LINE.sub("line", _LABEL.sub("", name))))

    digits = [[int(number[:9]) for number in re.findall("[0-9]+", name)] for name in (text, line.name)]
    return digits[0] == digits[1] and spelling(text) == spelling(line.name) != ""


def _ask_for_the_column(table: Table, line: Line) -> None:
    """Where a column under an unknown heading names this line among other things."""
    records = table.records
    texts = {h: {written(table, record, h) for record in records} - {""} for h in table.mapper.unspoken(CENTRE)}
    likely = [heading for heading, own in texts.items() if len(own) > 1 and any(_names_line(t, line) for t in own)]
    if likely:
        table.mapper.ask_which(CENTRE, likely)


def _centres_of_rows(table: Table, line: Line) -> list[tuple[Record, str]]:
    """Each row with its work centre: that in its column, or that which stands alone on a row above it."""
    heading, sheet = heading_of(table, CENTRE), table.context.sheet
    tops = [cell for n, cells in sheet.rows.items() if n < table.header.row for cell in cells if isinstance(cell, str)]
    titles = [*tops, *(record.title for record in table.rows if record.title)]
    grouped = any(_LABEL.match(title) or _names_line(title, line) for title in titles)
    above = next((_LABEL.sub("", top) for top in tops if _LABEL.match(top) or _names_line(top, line)), "")
    rows = []
    for record in table.rows:
        if record.title and (written(table, record, CENTRE) if heading else grouped):
            above, record.unremarked = _LABEL.sub("", record.title), True
        elif not record.left_out:
            rows.append((record, written(table, record, CENTRE) or above))
    return rows


def _own_centres(table: Table, line: Line, centres: list[str]) -> set[str]:
    """Those named like the line, or that a person calls its own, now or earlier. Empty while that is being asked."""
    file_import = table.context.file_import
    earlier = {centre: file_import.recall(topic(table, f"centre/{centre}")) for centre in centres}
    # Titles between the rows may be anything, such as a page's number. They count unasked only if they are all alike.
    by_name = heading_of(table, CENTRE) or len({re.sub(r"\d+", "", squeezed(centre)) for centre in centres}) == 1
    named = [centre for centre in centres if by_name and _names_line(centre, line)]
    likely = [centre for centre in centres if earlier[centre] == "own" or (not earlier[centre] and centre in named)]
    if len(centres) == 1 and named:
        return set(centres)
    # A work centre that is new to a line whose lists held only its own may well be its own too.
    if None in earlier.values() and "other" not in earlier.values() and not named:
        likely = []
    given = [answer for key, answer in file_import.answers.items() if key.startswith("centre") and answer in earlier]
    options = {centre: centre for centre in (*likely, *given, *sorted(centres)[:_MOST_OFFERED])}
    everything = {_ALL: tr("all of them")}
    text = tr("Which work centre of this list is this line?")
    if not likely:
        first = file_import.answer("centre", text, options | everything)
    else:
        first = file_import.offer("centre", text, everything | options if likely == centres else options | everything)
    if first is None:
        return set()
    own = list(centres) if first == _ALL else [first]
    likely = likely if first in likely else []
    while len(own) < len(centres):
        default = {centre: centre for centre in [centre for centre in likely if centre not in own][:1]}
        text = tr("Which work centre is this line too, besides {centre}?", centre=quoted(own[-1]))
        more = file_import.offer(f"centre.{len(own) + 1}", text, default | {_NO_MORE: tr("no other")} | options)
        if more == _NO_MORE or more in own:
            break
        own.append(more)
    if given or "centre" in file_import.answers or _NO_MORE in file_import.answers.values():
        others = [centre for centre in centres if centre not in own]
        kept = [centre for n, centre in enumerate(others) if n == 0 or earlier[centre] or centre in named]
        file_import.learnt |= {topic(table, f"centre/{c}"): "other" for c in kept}
        file_import.learnt |= {topic(table, f"centre/{c}"): "own" for c in own[:_MOST_OFFERED]}
    return set(own)


def _is_own_without_centre(table: Table, record: Record, above_is_own: bool) -> bool:
    text = tr("{place} is empty. Whose are the orders without a work centre?", place=record.place(CENTRE.key))
    options = {
        "other": tr("not this line's"),
        "own": tr("this line's"),
        "above": tr("those of the work centre above them"),
    }
    answer = table.context.file_import.ask("empty_centre", text, options, remember=topic(table, "empty_centre"))
    return answer == "own" or (answer == "above" and above_is_own)
