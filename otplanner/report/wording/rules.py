"""Overtime's names and limits, in words."""

from otplanner.plan.clock import MONTHS
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.model import Limit
from otplanner.plan.standing_rules import split_name
from otplanner.report.wording import words


def limit_words(limit: Limit) -> str:
    caps = [] if limit.max_count is None else [words.count(limit.max_count, "use")]
    caps += [] if limit.max_minutes is None else [words.duration(limit.max_minutes)]
    names = [*(limit.patterns or ()), *(limit.overtime or ())]
    stretch = "" if not limit.weeks else " in a week" if limit.weeks == 1 else f" in any {limit.weeks} weeks"
    covered = "all overtime" if limit.overtime is None and limit.patterns is None else ", ".join(names)
    return f"At most {' and '.join(caps)} of {covered}{stretch}."


def overtime_name(key: str) -> str:
    """A pattern's day has its date as people say it."""
    if not (named := split_name(key)):
        return key
    pattern, day = named
    weekday, date = WEEKDAYS[day.weekday()].title(), f"{day.day} {MONTHS[day.month - 1]}"
    return f"{pattern} {date}" if pattern.startswith(weekday) else f"{pattern} {weekday} {date}"
