"""Dates and times as people and spreadsheets write them.

General date parsers settle 03/04/2027 silently and fill in what is missing, which is why none is used.
"""

import re
from dataclasses import dataclass
from datetime import date, timedelta, timezone

from otplanner.plan.problems import quoted
from otplanner.values.calendar_words import DAY_NAMES, month_number, weekday_number
from otplanner.values.notation import Notation, Unreadable
from otplanner.values.numbers import LONGEST_TEXT, readings, tidy

_ZONE_HOURS = {  # without those that mean different things in different countries, such as CST
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
    "edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8,
}  # fmt: skip
_OFFSET = r"[+-]\d\d?(?::?\d\d)?"
_TIME = re.compile(
    r"(?:^|[\st,]|(?<=\s)at )(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?=\s?[ap]\.?m))"
    r"\s?(?:([ap])\.? ?m\.?|uhr|h)?"
    # A bare -14 after a time is more likely the end of a range than an offset, unless the time has seconds.
    rf"\s?\(?((?:utc|gmt) ?{_OFFSET}|[+-]\d\d:?\d\d|(?<=:\d\d:\d\d)[+-]\d\d|(?<=\.\d\d\d)[+-]\d\d|\+\d\d"
    rf"|{'|'.join(_ZONE_HOURS)})?\)?(?(5)(?: ?\[[\w/+-]+\]| \([a-z ]+\)| [a-z]{{3,4}})?)$"
)
_COMPACT = re.compile(r"(\d{8})[t _]?(\d\d)(\d\d)(\d\d)?(?=$|z|[+-])")


@dataclass(frozen=True)
class Moment:
    """What the text says; whatever it leaves out is None."""

    day: date | None
    weekday: int | None
    time: timedelta | None  # from midnight, so that 24:00 can be said
    zone: timezone | None


def read_moment(text: str, notation: Notation, near: date | None = None) -> Moment:
    """A date without a year is taken as the one nearest to `near`, and refused if that is None."""
    unreadable = Unreadable(f"{quoted(text)} is not a date and time.", "Write it like 2027-04-05 06:00.")
    if len(text) > 2 * LONGEST_TEXT:
        raise unreadable
    try:
        rest, time, zone = _split_time(tidy(text).lower().removeprefix("'"))
        weekday, tokens = _tokens(rest)
        day = _day(tokens, rest, text, notation, near) if tokens else None
    except Unreadable:
        raise
    except (ValueError, OverflowError):
        raise unreadable from None
    if day is None and weekday is None and time is None:
        raise unreadable
    if day and weekday not in (None, day.weekday()):
        raise Unreadable(f"{quoted(text)}: that date is a {DAY_NAMES[day.weekday()].title()}.", "Correct one of them.")
    return Moment(day, weekday, time, zone)


def looks_like_date(text: str) -> bool:
    try:
        return not readings(text) and read_moment(text, Notation(day_first=True), date(2000, 6, 1)).day is not None
    except Unreadable:
        return False


def looks_like_time(text: str) -> bool:
    """A time of day with no date."""
    try:
        moment = read_moment(text, Notation(day_first=True), date(2000, 6, 1))
    except Unreadable:
        return False
    return moment.day is None and moment.weekday is None


def shows_day_first(text: str) -> bool | None:
    """Whether a date such as 13/03/2027 gives away its order."""
    match = re.match(r"\D*(\d{1,2})[/-](\d{1,2})(?:[/-]\d{2,4}|\s|$)", tidy(text))
    if not match or (int(match[1]) > 12) == (int(match[2]) > 12):
        return None
    return int(match[1]) > 12


def _split_time(text: str) -> tuple[str, timedelta | None, timezone | None]:
    text = _COMPACT.sub(lambda found: f"{found[1]} {found[2]}:{found[3]}:{found[4] or '00'}", text, count=1)
    text = re.sub(r"(\d\S*\s(?:\S+\s)*\d{1,2})\.(\d\d)(?: ?uhr)?$", r"\1:\2", text)  # 10.30, but only after a date
    match = _TIME.search(text)
    if not match:
        return text, None, None
    hours, minutes, seconds = int(match[1]), int(match[2] or 0), float((match[3] or "0").replace(",", "."))
    if match[4]:
        if not 1 <= hours <= 12:
            raise ValueError(text)
        hours = hours % 12 + 12 * (match[4] == "p")
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if minutes > 59 or seconds >= 60 or time > timedelta(days=1):
        raise ValueError(text)
    return re.sub(r" (at|um|à|a las)$", "", text[: match.start()]), time, _zone(match[5]) if match[5] else None


def _zone(text: str) -> timezone:
    if not (offset := re.search(r"([+-])(\d\d?):?(\d\d)?$", text)):
        return timezone(timedelta(hours=_ZONE_HOURS[text]))
    return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))


def _tokens(text: str) -> tuple[int | None, list[str]]:
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(del?|le|den|of)\b", "", text)
    if re.search(r"[^\w\s.,/年月日-]", text):
        raise ValueError(text)
    tokens = re.findall(r"[0-9]+|[^\W0-9年月日]+", text)
    if not tokens or tokens[0].isdigit():
        return None, tokens
    # "mar" is March, unless a month follows: then it is a French or Spanish Tuesday.
    is_month = month_number(tokens[0]) and sum(not token.isdigit() for token in tokens) == 1 and len(tokens) <= 3
    weekday = None if is_month else weekday_number(tokens[0])
    return weekday, tokens if weekday is None else tokens[1:]


def _month(word: str) -> int:
    if (number := month_number(word)) is None:
        raise ValueError(word)
    return number


def _day(tokens: list[str], rest: str, text: str, notation: Notation, near: date | None) -> date:
    numbers = [token for token in tokens if token.isdigit()]
    if len(tokens) == 1 and len(tokens[0]) == 8:
        return date.fromisoformat(tokens[0])
    if len(tokens) not in (2, 3) or len(tokens) - len(numbers) > 1:
        raise ValueError(text)
    if len(tokens) == 3 and len(tokens[0]) == 4 and tokens[0].isdigit():
        return date(int(tokens[0]), int(tokens[1]) if tokens[1].isdigit() else _month(tokens[1]), int(tokens[2]))
    if len(numbers) < len(tokens):
        month, day, years = _month(next(t for t in tokens if not t.isdigit())), int(numbers[0]), numbers[1:]
    else:
        first, second, years = int(numbers[0]), int(numbers[1]), numbers[2:]
        # Nobody puts the month first with dots.
        day_first = (
            True if "." in rest or first > 12 or first == second else False if second > 12 else notation.day_first
        )
        if day_first is None:
            cause = f"{quoted(text)} could have the day first or the month first."
            raise Unreadable(cause, "Say which order the dates are in.", "dates")
        day, month = (first, second) if day_first else (second, first)
    if years:
        if len(years[0]) not in (2, 4):
            raise ValueError(text)
        return date(int(years[0]) + 2000 * (len(years[0]) == 2), month, day)
    if near is None:
        raise Unreadable(f"{quoted(text)} has no year.", "Write it like 2027-04-05 06:00.")
    return date(near.year + round((near.month - month) / 12), month, day)
