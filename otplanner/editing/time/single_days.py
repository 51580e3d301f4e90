"""Single days of a weekly pattern, in a plan that is being edited."""

from otplanner.editing import draft
from otplanner.editing.releases import Times
from otplanner.plan.checks.sections import Sections
from otplanner.plan.clock import Clock
from otplanner.plan.convert import PlanData, to_data
from otplanner.plan.size_limits import MAX_HORIZON_MINUTES
from otplanner.plan.standing_rules import PatternDay, pattern_days, pattern_row, split_name


def days_in(data: PlanData) -> list[PatternDay]:
    """None while the plan's dates are not complete."""
    if not data.get("overtime_patterns"):
        return []
    plan = Sections(data, None)
    clock = Clock(plan.calendar)
    if plan.horizon is None or not 0 < (horizon := clock.minutes(plan.horizon)) <= MAX_HORIZON_MINUTES:
        return []
    booked = plan.status.overtime if plan.status else {}
    return pattern_days(plan.patterns, list(plan.overtime.values()), booked, clock, horizon)


def with_own_row(data: PlanData, name: str) -> PlanData:
    """The day as a dated row, which can then differ from its pattern. It still counts toward the pattern's limits."""
    patterns, named = {row.id: row for row in Sections(data, None).patterns.values()}, split_name(name)
    rows = draft.rows(data, "overtime")
    if not named or named[0] not in patterns or any(row.get("id") == name for row in rows):
        return data
    return data | {"overtime": [*rows, to_data(pattern_row(patterns[named[0]], named[1]))]}


def coming_days(data: PlanData) -> list[tuple[str, str, bool]]:
    """Each one's name, its pattern and day in words, and whether it is struck out."""
    times, booked = Times(data), draft.get(data, ("status", "overtime")) or {}
    return [
        (name, f"{times.clock.day_words(day.start)}, {name.rpartition(' ')[0]}", booked.get(name) == 0)
        for day in days_in(data)
        if not day.obstacle and day.start >= times.now and (name := day.row.id)
    ]
