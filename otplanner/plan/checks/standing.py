"""Checks of overtime patterns, the limits over them, and the bookings of their days."""

from collections.abc import Iterator

from otplanner.plan.checks.sections import Sections
from otplanner.plan.clock import Clock, minute_of_day
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.problems import Problem, quoted
from otplanner.plan.size_limits import MAX_OPPORTUNITIES
from otplanner.plan.standing_rules import SLACK, pattern_days, split_name


def check_standing_rules(plan: Sections) -> Iterator[Problem]:
    for index, pattern in plan.patterns.items():
        if not plan.dated:
            cause = "A weekly pattern needs dates and shifts."
            yield Problem(("overtime_patterns", index, "days"), cause, "Give the plan a calendar, or delete the row.")
        if not pattern.days_before and minute_of_day(pattern.decide_by or "00:00") > minute_of_day(pattern.start):
            cause = f"The decision falls after the overtime starts ({pattern.start})."
            yield Problem(("overtime_patterns", index, "decide_by"), cause, "Decide earlier, or a day before.")
    for index, limit in plan.limits.items():
        if limit.weeks and not plan.dated:
            cause = "A limit by weeks needs dates and shifts."
            yield Problem(("limits", index, "weeks"), cause, "Give the plan a calendar, or clear this.")
    days, dated = {row.id: row.days for row in plan.patterns.values()}, dict(plan.written_names("overtime", "id"))
    for name in plan.status.overtime if plan.status else ():
        named = split_name(name) if name not in dated.values() else None
        if named and named[0] in days and (weekday := WEEKDAYS[named[1].weekday()]) not in days[named[0]]:
            cause = f"{named[1]} is a {weekday.title()}, which is no day of {quoted(named[0])}."
            yield Problem(("status", "overtime", name), cause, "Correct the date, or clear the booking.")


def check_pattern_days(plan: Sections, clock: Clock, now: float, horizon: float) -> Iterator[Problem]:
    booked = plan.status.overtime if plan.status else {}
    dated = [row for row in plan.overtime.values() if not isinstance(row.start, float)]
    days = pattern_days(plan.patterns, dated, booked, clock, horizon)
    if len(dated) + sum(not day.obstacle for day in days) > MAX_OPPORTUNITIES:
        cause = f"The patterns give more than {MAX_OPPORTUNITIES:,} days of overtime."
        yield Problem(("overtime_patterns", 0, "days"), cause, "Plan a shorter period, or offer fewer days.")
        return
    busy_until, busy_with, reported = -float("inf"), "", set()
    for day in days:
        minutes = booked.get(day.row.id, 0.0)
        if day.obstacle and minutes and day.start + minutes > now:
            cause = f"{quoted(day.row.id)} is booked, but overlaps {day.obstacle}."
            yield Problem(("status", "overtime", day.row.id), cause, "Clear the booking, or end the overlap.")
        if day.obstacle:
            continue
        if day.start < busy_until - SLACK and day.pattern not in reported:
            reported.add(day.pattern)
            cause = f"On {clock.day_words(day.start)} it overlaps {quoted(busy_with)}."
            yield Problem(("overtime_patterns", day.pattern, "start"), cause, "Move it, or shorten one of the two.")
        if (end := day.start + max(minutes, day.row.options[-1].minutes)) > busy_until:
            busy_until, busy_with = end, plan.patterns[day.pattern].id
