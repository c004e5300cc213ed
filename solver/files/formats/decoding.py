"""Bytes to text."""

import codecs
import re
from contextlib import suppress
from itertools import islice

from solver.errors import CaseError
from solver.files.file_import import FileImport
from solver.language import tr

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A table has too few words for a statistical detector such as charset-normalizer, whose wrong guesses would be silent.
# So a code page passes if its letters all belong to one language, and anything else is asked.
_ALPHABETS = {
    "cp1252": ["äöüß", "àâçéèêëîïôùûœ", "áéíóúñü", "áâãàçéêíóôõú", "àèéìòù", "åäöé", "æøåé"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1254": ["çğıöşüâi̇"],
    "cp1251": ["абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ"],
}
_OTHER_PAGES = ("cp1253", "cp1257", "cp932", "cp936", "cp949", "cp950")
_DECLARED = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SIGN_INSIDE_WORD = re.compile(r"[^\W\d_][³¹¿¥£¯¾¼±¶¡¦¬][^\W\d_]|[³¹¿£¯¾][^\W\d_]{2}")
_GARBLED_CYRILLIC = re.compile(
    "[A-Za-z\xad№][\u0400-\u04ff]|[\u0400-\u04ff][A-Za-z\xad№]|[\u0430-\u045f][\u0400-\u042f]"
)


def decode(data: bytes, file_import: FileImport) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise CaseError(
                tr("The file is marked as {encoding} but is not. Save it again as UTF-8.", encoding=encoding)
            ) from None
        text = data.decode(_code_page(data, file_import), errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise CaseError(tr("This is not a text file. Save it as .csv, .json or .xlsx."))
    return text


def decode_markup(data: bytes, file_import: FileImport, charset: str | None = None) -> str:
    """HTML or XML. If it is no Unicode, `charset` or the code page that it declares holds."""
    declared = _DECLARED.search(data[:4000])
    name = charset or (declared[1].decode() if declared else "")
    try:
        data.decode()
    except UnicodeDecodeError:
        if re.match(r"(?i)windows-|cp\d|iso-?8859|latin", name) and not data.startswith(tuple(_MARKS)):
            with suppress(LookupError, ValueError):
                return data.decode(name)
    return decode(data, file_import)


def _code_page(data: bytes, file_import: FileImport) -> str:
    words = dict.fromkeys(match[0] for match in islice(_FOREIGN_WORD.finditer(data), 100_000))
    sample = b" ".join(list(words)[:300])[:5000]
    readings = {name: sample.decode(name, errors="replace") for name in _ALPHABETS}
    likely = {name: text for name, text in readings.items() if _reads_well(text, _ALPHABETS[name])}
    if len(set(likely.values())) == 1:
        return next(iter(likely))
    others = {name: text for name in _OTHER_PAGES if "\ufffd" not in (text := sample.decode(name, errors="replace"))}
    options: dict[str, str] = {}
    for name, text in (likely or readings | others).items():
        if text[:40] not in options.values():
            options[name] = text[:40]
    return file_import.ask(
        "encoding", tr("The file does not say how its letters are encoded. Which reads right?"), options
    )


def _reads_well(text: str, alphabets: list[str]) -> bool:
    letters = {char for char in text.lower() if char.isalpha() and not char.isascii()} - set("µºª")
    if "\ufffd" in text or _SIGN_INSIDE_WORD.search(text) or _GARBLED_CYRILLIC.search(text):
        return False
    return any(letters <= set(alphabet) for alphabet in alphabets)
