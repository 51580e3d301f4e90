"""Weeks and months, as they head the columns of a release."""

import re
from contextlib import suppress
from datetime import date, timedelta

from otplanner.values.calendar_words import month_number, unaccented
from otplanner.values.dates import read_moment
from otplanner.values.notation import Notation, Unreadable
from otplanner.values.numbers import tidy

_WEEK = r"(?:calendar week|kalenderwoche|week|woche|semaine|semana|sem|wk|ww|[ck]?w|s)\.? ?-?(?:no\.? ?)?"
_YEAR = r"(?P<year>20\d\d|\d\d)"
_NUMBERED_WEEKS = (
    re.compile(rf"{_YEAR}[ /.-]*{_WEEK}(?P<week>\d\d?)"),
    re.compile(rf"{_WEEK}(?P<year>20\d\d)[ /.-]*(?P<week>\d\d?)"),
    re.compile(rf"{_WEEK}(?P<week>\d\d?)(?:[ /.,'-]+{_YEAR})?"),
    re.compile(rf"(?P<week>\d\d?)\.? ?{_WEEK}(?: {_YEAR})?"),
)
_DATED_WEEK = re.compile(
    r"(?:(?:week|wk) (?:of|commencing|starting|beginning|(?P<end>ending))|w/?c|w/?(?P<e>e)|woche (?:ab|vom)|semaine du"
    r"|semana del?)[ .:]+(?P<day>.+)"
)
_WITH_YEAR = (
    re.compile(r"(?:m ?)?(?P<number>\d\d?)[/.-](?P<year>20\d\d)"),
    re.compile(r"(?P<year>20\d\d)[/.-]?m?(?P<number>\d\d)"),
)
_NAMED_MONTH = re.compile(rf"(?:(?P<first>20\d\d|\d\d)[ /.-]+)?(?P<name>[a-z]{{3,10}})\.?(?:[ /.'-]*{_YEAR})?")


def week_named(text: str, notation: Notation, near: date) -> date | None:
    """Its Monday. Weeks are numbered as in ISO 8601, and one without a year is that nearest to `near`."""
    plain = _plain(text)
    if dated := _DATED_WEEK.fullmatch(plain):
        with suppress(Unreadable):
            if day := read_moment(dated["day"], notation, near).day:
                # A week that commences on a Sunday is the one that follows.
                day += timedelta(days=day.weekday() == 6 and not (dated["end"] or dated["e"]))
                return day - timedelta(days=day.weekday())
        return None
    plain = re.sub(r" ?\(.*\)$", "", plain)
    found = next(filter(None, (pattern.fullmatch(plain) for pattern in _NUMBERED_WEEKS)), None)
    if not found:
        return None
    years = [2000 + int(found["year"]) % 100] if found["year"] else range(near.year - 1, near.year + 2)
    mondays = filter(None, (monday_of(year, int(found["week"])) for year in years))
    return min(mondays, key=lambda monday: abs(monday - near), default=None)


def monday_of(year: int, week: int) -> date | None:
    try:
        return date.fromisocalendar(year, week, 1)
    except ValueError:
        return None


def numbered_period(text: str) -> tuple[int, int] | None:
    """The year and the number in the likes of 04/2027, which only its neighbours show to be a week or a month."""
    found = next(filter(None, (pattern.fullmatch(_plain(text)) for pattern in _WITH_YEAR)), None)
    return (int(found["year"]), int(found["number"])) if found and 1 <= int(found["number"]) <= 53 else None


def month_named(text: str, near: date) -> date | None:
    """Its first day. Apr 27 counts only if 27 could be the year, and may be a day all the same."""
    found = _NAMED_MONTH.fullmatch(_plain(text))
    if not found or not (month := month_number(found["name"])) or (found["first"] and found["year"]):
        return None
    if not (digits := found["first"] or found["year"]):
        return date(near.year + round((near.month - month) / 12), month, 1)
    year = 2000 + int(digits) % 100
    return date(year, month, 1) if len(digits) == 4 or abs(year - near.year) <= 1 else None


def _plain(text: str) -> str:
    return unaccented(tidy(text[:80]).lower())
