"""The names of months and weekdays, in the languages that plant systems export in."""

import re
import unicodedata
from functools import cache

DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
LANGUAGES = ("de", "fr", "es")  # the installer ships Babel's data for just these
_MONTH_NAMES = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_NOT_IN_BABEL = {"mrz": 3, "maerz": 3, "janner": 1, "setiembre": 9}


def unaccented(text: str) -> str:
    return text if text.isascii() else re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def weekday_number(word: str) -> int | None:
    word = unaccented(word.rstrip("."))
    days = {number for number, name in enumerate(DAY_NAMES) if name.startswith(word)}
    return _only(days or {number for name, number in _foreign_days() if word == name})


def month_number(word: str) -> int | None:
    """From 1. Any beginning of three letters or more will do, if it names only one month."""
    if len(word := unaccented(word.rstrip("."))) < 3:
        return None
    months = {number for number, name in enumerate(_MONTH_NAMES, start=1) if name.startswith(word)}
    return _only(months or {number for name, number in _foreign_months() if name.startswith(word)})


def _only(numbers: set[int]) -> int | None:
    return next(iter(numbers)) if len(numbers) == 1 else None


@cache
def _foreign_months() -> list[tuple[str, int]]:
    from babel.dates import get_month_names  # slow to load, and English needs none of it

    tables = (get_month_names("wide", locale=language) for language in LANGUAGES)
    return [*((unaccented(name.lower()), n) for table in tables for n, name in table.items()), *_NOT_IN_BABEL.items()]


@cache
def _foreign_days() -> list[tuple[str, int]]:
    from babel.dates import get_day_names

    tables = [get_day_names(width, locale=language) for language in LANGUAGES for width in ("wide", "abbreviated")]
    return [(unaccented(name.lower().rstrip(".")), number) for table in tables for number, name in table.items()]
