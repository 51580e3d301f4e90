"""The questions that make up a weekly pattern, and the reading of their answers."""

import re
from contextlib import suppress
from typing import Any

from otplanner.editing.cells.columns import Column, always
from otplanner.editing.cells.kinds import Choice, Context, Days, Kind
from otplanner.editing.cells.sheets import MINUTES, MODE, MONEY, NUMBER, OVERTIME_RULES, TIME
from otplanner.editing.time.pattern import DAY_BEFORE, SAME_DAY, Pattern, generate
from otplanner.plan.checks.sections import Sections
from otplanner.plan.clock import DAY, shift_span
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.size_limits import MAX_OPTIONS
from otplanner.values.calendar_words import DAY_NAMES
from otplanner.values.notation import Unreadable
from otplanner.values.numbers import read_minutes, readings


class _Lengths(Kind):
    def read(self, text: str, context: Context, old: Any = None) -> Any:
        parts = [part for part in re.split(r";|,\s|(?<=[a-z]),|,(?=\d\d)", text) if part.strip()]
        lengths = [read_minutes(part, context.notation) for part in parts]
        if any(length < 15 and readings(part) for length, part in zip(lengths, parts, strict=True)):
            raise Unreadable("Are these hours or minutes?", "Write them like 1 h, 2 h or 10 min.")
        if not 0 < len(lengths) <= MAX_OPTIONS or not all(1 <= length <= 7 * DAY for length in lengths):
            raise Unreadable("Each length must be from a minute to a week.", "Write them like 1 h, 2 h.")
        return lengths


_DECISION_DAYS = {SAME_DAY: "The same day", DAY_BEFORE: "The day before", **{day[:3]: day.title() for day in DAY_NAMES}}
PATTERN_FIELDS = (
    Column(("days",), "Days", Days(), "The days on which it starts.", required=True),
    Column(("start",), "Starts at", TIME, "Usually the end of the last shift.", required=True),
    Column(("lengths",), "Lengths on offer", _Lengths(), "Such as 1 h, 2 h.", required=True),
    Column(("hourly_rate",), "Cost of an hour", MONEY, "For the whole crew and the machine.", required=True),
    Column(("rate_factor",), "Premium factor", NUMBER, "1.5 for time and a half.", when_blank=always(1)),
    Column(("minimum_hours",), "Minimum paid hours", NUMBER, "Paid even for a shorter stay.", when_blank=always(0)),
    Column(("call_in_cost",), "Call-in cost", MONEY, "Paid once each time it is used.", when_blank=always(0)),
    Column(
        ("decide_day",), "Decide on", Choice(_DECISION_DAYS), "When the crew must be told.", when_blank=always(SAME_DAY)
    ),
    Column(("decide_time",), "Decide at", TIME, "The time of day.", when_blank=always("its start time")),
    Column(("mode",), "Mode", MODE, OVERTIME_RULES[0].help, when_blank=always("upfront")),
    Column(("most_uses",), "Most uses", NUMBER, "2 for two Saturdays in three.", when_blank=always("no limit")),
    Column(("most_minutes",), "Most in total", MINUTES, "Such as 6 h.", "min", when_blank=always("no limit")),
    Column(("weeks",), "In any", NUMBER, "3 for two Saturdays in three.", "weeks", when_blank=always(1)),
)


def suggested_texts(context: Context) -> dict[str, str]:
    """Staying on after the shift that has free time behind it on the most days."""
    calendar, fits = Sections(context.data, None).calendar, {}
    for shift in calendar.shifts if calendar else ():
        days = [WEEKDAYS[(WEEKDAYS.index(day) + shift_span(shift)[1] // DAY) % 7] for day in shift.days]
        start = shift.end.replace("24:", "00:")
        with suppress(Unreadable):
            fits[Days().write(days, context), start] = len(generate(context.data, Pattern(days, start, [120], 0)).rows)
    best = max(fits, key=fits.__getitem__, default=("", ""))
    return {"days": best[0], "start": best[1], "lengths": "1 h, 2 h"}


def read_pattern(texts: dict[str, str], context: Context) -> Pattern:
    values = {}
    for field in PATTERN_FIELDS:
        key = str(field.key[0])
        if not texts[key].strip():
            if field.required:
                raise Unreadable(f'Fill in "{field.title}".', field.help)
            continue
        try:
            values[key] = field.kind.read(texts[key], context)
        except Unreadable as error:
            raise Unreadable(f"{field.title}: {error.cause}", error.remedy) from None
        if field.kind.numeric and values[key] < 0:
            raise Unreadable(f"{field.title} is negative.", "Give 0 or more.")
    if values.get("most_uses", 0) % 1 or values.get("weeks", 1) not in range(1, 53):
        raise Unreadable("Uses and weeks are whole numbers.", "Give from 1 to 52 weeks.")
    return Pattern(**values)
