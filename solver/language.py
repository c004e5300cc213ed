"""The language in which text for people is written. A process has one, and it is English unless `use` is called.

Text is written in English in the source, whole, and passed through `tr`, `tr_as` or `plural` when it is shown.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from gettext import NullTranslations


@dataclass(frozen=True)
class Language:
    code: str = "en"
    catalogue: NullTranslations = field(default_factory=NullTranslations)
    decimal_mark: str = "."
    thousands_mark: str = ","
    weekdays: tuple[str, ...] = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
    months: tuple[str, ...] = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


_language = Language()
_stock: set[str] = set()


def use(language: Language) -> None:
    global _language
    _language = language


def current() -> Language:
    return _language


def tr(text: str, /, **values: object) -> str:
    """Translated, with its {placeholders} filled. A number is given as text from `wording`."""
    return _filled(_language.catalogue.gettext(text), values) if text else ""


def tr_as(context: str, text: str, /, **values: object) -> str:
    """For a short text that has another meaning elsewhere, such as tr_as("verb", "Report")."""
    return _filled(_language.catalogue.pgettext(context, text), values)


def plural(amount: int, one: str, other: str, /, **values: object) -> str:
    """The sentence that fits this amount, which is its {count}."""
    count = f"{amount:,}".replace(",", _language.thousands_mark)
    return _filled(_language.catalogue.ngettext(one, other, abs(amount)), {"count": count, **values})


def _filled(text: str, values: Mapping[str, object]) -> str:
    """A value that ends in a full stop, as "Dez." does, also ends its sentence."""
    for name, value in values.items():
        if isinstance(value, str) and value.endswith("."):
            text = text.replace(f"{{{name}}}.", f"{{{name}}}")
    return text.format_map(values)


def marked(text: str) -> str:
    """Puts a text into the catalogues, and leaves it English. For constants, which `tr` translates where they show."""
    return text


def stock(text: str) -> str:
    """Declares a constant that is stored among users' text, such as a default name. It is stored in English."""
    _stock.add(text)
    return text


def shown(stored: str) -> str:
    """Users' text as it is, and `stock` text translated."""
    return tr(stored) if stored in _stock else stored


def as_stored(typed: str) -> str:
    """The reverse of `shown`, for a field that was filled with it."""
    return next((text for text in sorted(_stock) if tr(text) == typed), typed)
