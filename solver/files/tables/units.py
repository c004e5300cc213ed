"""Units as people write them in English, Polish and German, and what each is worth."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from solver.language import marked, tr

_SPELLINGS = {
    "s": "s sec secs second seconds sek sekunda sekundy sekund sekundach sekunde sekunden",
    "min": "min mins minute minutes minuta minuty minut minutach minuten",
    "h": "h hr hrs hour hours godz godzina godziny godzin godzine godzinach rbh std stunde stunden",
    "ms": "ms msec milliseconds",
    "cmin": "cmin",
    "days": "d day days workingdays dni dzien tag tage tagen",
    "mm:ss": "mmss minsec minsek",
    "h:mm": "hmm hhmm hmin hmmss hhmmss ggmm ggmmss",
    "pcs": "pc pcs piece pieces unit units part parts cycle cycles ea each szt sztuk sztuka sztuki sztuke detal detali "
    "st stk stck stuck stueck teil teile pce nos item items",
    "1000 pcs": "1000pcs kpcs 1000szt tysszt 1000stk 1000stuck tsdstk tsdstuck 1000st 1000stck tsdst tsdstck tst tstk "
    "tausendstuck tyssztuk tysiacachsztuk 1000sztuk 1000pieces 1000units 1000pc 1000ea thousandpcs thousandpieces "
    "thousandunits thousandsofpieces thousandsofunits",
    "tool": "tool edge insert ostrze narzedzie plytke plytka werkzeug schneide",
    "kW": "kw kilowatt kilowatts",
    "W": "w watt watts wat",
    "MW": "mw",
    "hp": "hp",
    "PS": "ps",
    "kWh": "kwh",
    "Wh": "wh",
    "MWh": "mwh",
    "%": "percent pct proc procent prozent",
    "kg": "kg kgco2 kgco2e",
    "g": "g gco2 gco2e",
    "t": "t tco2 tco2e",
    "cents": "c ct cent cents gr grosz grosze groszy pence",
    "thousands": "thousands tys tyszl tyspln kpln keur teur tsdeur kusd",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_THOUSAND = {*"thousand thousands tsd tausend tys tysiac tysiace tysiecy tysiacach 1000 1000s 000 000s x1000".split()}  # noqa: SIM905
_CURRENCIES = {"zl": "PLN", "pln": "PLN", "€": "EUR", "eur": "EUR", "euro": "EUR", "£": "GBP", "kc": "CZK"}
_CURRENCIES |= dict.fromkeys(("$", "¥", "kr", "ft", "lei", "fr", "money", "currency"), "")  # which one is left open
_PER = re.compile(r"/|(?<![^\W_])(?:per|pro|je|na|za|an?)(?![^\W_])", re.IGNORECASE)
_NO_UNIT = {"", "optional", "net", "netto", "avg", "average", "measured", "mittel", "srednia"}
_NO_UNIT |= {"gmein", "meins", "amein"}  # SAP's names for the column that holds the unit

# Translators: these are the units of a column of figures, as choices in a list.
_IN_WORDS = {
    marked("pcs"),
    marked("1000 pcs"),
    marked("pcs/h"),
    marked("pcs/min"),
    marked("days"),
    marked("share"),
    marked("each"),
    marked("cents each"),
    marked("thousands each"),
    marked("per h"),
    marked("per min"),
    marked("per s"),
    marked("cents per min"),
    marked("per kWh"),
    marked("per MWh"),
    marked("cents per kWh"),
    marked("as written"),
}


def unit_label(unit: str) -> str:
    """For a person. A unit's own name is a key, and is English."""
    return tr(unit) if unit in _IN_WORDS else unit


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Without case, accents, spaces and signs, so that Cycle time, cycle_time and CycleTime are one."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text.casefold().replace("ł", "l")))


def currency_in(text: str) -> str | None:
    """The code of the currency that a unit starts with: empty if it could be several, None if it is no currency."""
    first = _PER.split(text)[0].strip(" .[]()")
    known = _CURRENCIES.get(squeezed(first) or first)
    if known is None and re.fullmatch("[A-Z]{3}", first) and squeezed(first) not in _UNITS:
        return first
    return known


@dataclass(frozen=True, eq=False)
class Units:
    """Those in which one kind of figure may be given. The first of `factors` is Taktboard's own."""

    factors: Mapping[str, float]
    rates: Mapping[str, float] = field(default_factory=dict)  # these are divided by the figure
    money: bool = False

    @property
    def own(self) -> str:
        return next(iter(self.factors))

    @property
    def names(self) -> list[str]:
        return [*self.factors, *self.rates]

    def convert(self, figure: float, unit: str) -> float:
        if unit in self.rates:
            return float(f"{self.rates[unit] / figure:.12g}") if figure else 0.0
        return figure if self.factors[unit] == 1 else float(f"{figure * self.factors[unit]:.12g}")

    def find(self, text: str) -> str | None:
        """The unit that this text names: empty if it says nothing of size, None if it is not one of these."""
        text = re.sub(r"(?i)^(in|w)[\s_]+(?=\w)", "", text.strip(" _,:[](){}"))
        if text in self.factors or text in self.rates:
            return text
        if "1000 pcs" in self.factors and squeezed(text) in _THOUSAND:
            return "1000 pcs"
        if re.fullmatch(r"(?i)1/100 ?min\.?|0[.,]01 ?min\.?", text):
            text = "cmin"
        above, *below = (_one_unit(part) for part in _PER.split(text))
        below = [unit for unit in below if unit not in ("pcs", "tool")]  # every figure is for one piece or tool
        if self.money and (above == "" or currency_in(text) is not None):
            above = "money"
        if above is None or None in below or len(below) > 1:
            return None
        if above in ("", "money") and not below:
            return ""
        if self.money:
            per = f"per {below[0]}" if below else self.own
            name = per if above == "money" else f"{above} {per}"
        else:
            name = "/".join([above, *map(str, below)]).lstrip("/")
        return name if name in self.factors or name in self.rates else None


def _one_unit(text: str) -> str | None:
    if text.strip() == "%":
        return "%"
    word = squeezed(text)
    if word in _UNITS:
        return "mm:ss" if ":" in text and word in ("ms", "mins") else _UNITS[word]
    return "" if word in _NO_UNIT and not re.search(r"[^\w\s.\-–]", text) else None


def _times(own: str) -> dict[str, float]:
    """A clock reading such as 1:13 is turned into seconds as it is read."""
    seconds = {"s": 1, "min": 60, "h": 3600, "ms": 0.001, "cmin": 0.6, "days": 86_400, "mm:ss": 1, "h:mm": 1}
    return {own: 1} | {unit: size / seconds[own] for unit, size in seconds.items()}


SECONDS = Units(_times("s"))
HOURS = Units(_times("h"))
CYCLE = Units(_times("s"), {"pcs/h": 3600, "pcs/min": 60})
PIECES = Units({"pcs": 1, "1000 pcs": 1000})
DAYS = Units({"days": 1})
KILOWATTS = Units({"kW": 1, "W": 0.001, "MW": 1000, "hp": 0.7457, "PS": 0.7355})
SHARE = Units({"share": 1, "%": 0.01})
PERCENT = Units({"%": 1})
CO2 = Units({"kg/kWh": 1, "g/kWh": 0.001, "kg/MWh": 0.001, "t/MWh": 1})
PRICE = Units({"each": 1, "cents each": 0.01, "thousands each": 1000}, money=True)
HOURLY = Units({"per h": 1, "per min": 60, "per s": 3600, "cents per min": 0.6}, money=True)
ENERGY_PRICE = Units({"per kWh": 1, "per MWh": 0.001, "cents per kWh": 0.01}, money=True)
PLAIN = Units({"as written": 1})
# A state's cycle turns a tool life in seconds into pieces, and an energy in kWh into power.
TOOL_LIFE = Units({**PIECES.factors, "min": 60, "s": 1, "h": 3600, "mm:ss": 1, "h:mm": 1})
POWER = Units({**KILOWATTS.factors, "kWh": 1, "Wh": 0.001})


def is_unit(text: str) -> bool:
    """Whether this is a unit of any kind of figure."""
    kinds = (CYCLE, TOOL_LIFE, POWER, PERCENT, CO2, HOURLY, ENERGY_PRICE)
    return len(text) <= 30 and not re.fullmatch(r"[\d\W]*\d", text) and any(units.find(text) for units in kinds)
