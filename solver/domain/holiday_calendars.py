"""Public holidays, from the `holidays` package. It is slow to load, and most cases name no country."""

import warnings
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from solver.errors import quoted, suggestion
from solver.language import tr


@lru_cache(maxsize=1)
def regions() -> dict[str, list[str]]:
    """Each country's code, with the codes of its regions."""
    import holidays

    return holidays.list_supported_countries()


def country_and_region(name: str) -> tuple[str, str | None]:
    """From PL, DE-BY or DE-Augsburg, in any case of letters."""
    country, _, region = name.partition("-")
    if (country := country.upper()) not in regions():
        raise ValueError(
            tr("no holidays are known for {country}. Use a country code such as PL or DE-BY", country=quoted(name))
        )
    known = {code.casefold(): code for code in regions()[country]}
    if region and region.casefold() not in known:
        mend = suggestion(name, [f"{country}-{code}" for code in known.values()] or [country])
        raise ValueError(tr("no holidays are known for {country}. {mend}", country=quoted(name), mend=mend))
    return country, known.get(region.casefold())


@lru_cache(maxsize=512)
def public_holidays(name: str, year: int) -> frozenset[date]:
    import holidays

    country, region = country_and_region(name)
    with warnings.catch_warnings(action="ignore"):  # of years that it has no data for; see holiday_warning
        return frozenset(holidays.country_holidays(country, subdiv=region, years=year))


def holiday_warning(name: str | None, years: Iterable[int]) -> str | None:
    """Why this country's holidays may be incomplete in these years, if they may."""
    if name is None:
        return None
    country, region = country_and_region(name)
    years = sorted(set(years))
    if empty := [year for year in years if not public_holidays(name, year)]:
        return tr(
            "No public holidays are known for {country} in {year}. Enter them as closed days.",
            country=name,
            year=empty[0],
        )
    for year in years[:1] if region is None else ():
        for code in regions()[country]:
            if public_holidays(f"{country}-{code}", year) - public_holidays(name, year):
                example = f"{country}-{code}"
                return tr(
                    "Public holidays in {country} differ by region, and only the nationwide ones are counted. "
                    "Name the plant's region, such as {example}.",
                    country=country,
                    example=example,
                )
    return None
