"""The languages that an installation can have. Each but English has a gettext catalogue in `locales`."""

import io
from functools import cache
from gettext import GNUTranslations
from pathlib import Path
from typing import Literal

from solver.language import Language

Code = Literal["en", "pl", "de"]
NAMES: dict[str, str] = {"en": "English", "pl": "Polski", "de": "Deutsch"}
LOCALES = Path(__file__).parent / "locales"


@cache
def language(code: str) -> Language:
    """The catalogue is compiled as it is read, so there is no build step that could be forgotten."""
    if code == "en":
        return Language()
    from babel import Locale, numbers  # here, so that commands start without it
    from babel.messages import mofile, pofile

    with (LOCALES / f"{code}.po").open("rb") as source:
        mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(source))
    compiled.seek(0)
    locale = Locale(code)
    days, months = locale.days["format"]["abbreviated"], locale.months["format"]["abbreviated"]
    return Language(
        code,
        GNUTranslations(compiled),
        numbers.get_decimal_symbol(locale),
        numbers.get_group_symbol(locale),
        tuple(days[day] for day in range(7)),
        tuple(months[month] for month in range(1, 13)),
    )
