"""Overtime rows from a weekly pattern."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import count, groupby

from otplanner.editing import draft
from otplanner.editing.cells.kinds import as_datetime, names_in
from otplanner.plan.checks.sections import Sections
from otplanner.plan.clock import Clock, Period, minute_of_day
from otplanner.plan.convert import PlanData, to_json_value
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.size_limits import MAX_HORIZON_MINUTES
from otplanner.values.notation import Unreadable

SAME_DAY, DAY_BEFORE = "same", "before"


@dataclass(frozen=True)
class Pattern:
    days: Sequence[str]
    start: str
    lengths: Sequence[float]
    hourly_rate: float
    rate_factor: float = 1.0
    minimum_hours: float = 0.0
    call_in_cost: float = 0.0
    decide_day: str = SAME_DAY  # or DAY_BEFORE, or the weekday before
    decide_time: str | None = None  # None: at the time of the start
    mode: str = "upfront"
    weekly_minutes: float | None = None

    def cost(self, minutes: float) -> float:
        paid_hours = max(minutes / 60, self.minimum_hours)
        return round(self.call_in_cost + self.hourly_rate * self.rate_factor * paid_hours, 2)

    def deadline(self, start: datetime) -> datetime:
        if self.decide_day in WEEKDAYS:
            days = (start.weekday() - WEEKDAYS.index(self.decide_day)) % 7
        else:
            days = int(self.decide_day == DAY_BEFORE)
        midnight = datetime.combine(start.date() - timedelta(days=days), time())
        deadline = midnight + timedelta(minutes=minute_of_day(self.decide_time or self.start))
        if deadline > start:
            raise Unreadable("The decision would fall after the overtime starts.", "Choose an earlier time or day.")
        return deadline


@dataclass(frozen=True)
class Generated:
    data: PlanData
    rows: list[PlanData]
    replaced: int
    skipped: list[str]  # each a day and the reason


def generate(data: PlanData, pattern: Pattern) -> Generated:
    """Add the pattern's overtime. A row with the same start is replaced and keeps its name."""
    sections = Sections(data, None)
    clock = Clock(sections.calendar)
    if (
        not sections.calendar
        or sections.horizon is None
        or not 0 < clock.minutes(sections.horizon) <= MAX_HORIZON_MINUTES
    ):
        raise Unreadable("A pattern needs the plan's dates and shifts.", "Complete the Calendar tab first.")
    horizon = clock.minutes(sections.horizon)
    closed = [(clock.minutes(closure.start), clock.minutes(closure.end)) for closure in sections.calendar.closed]
    obstacles = {"regular hours": clock.regular_periods(0, horizon + max(pattern.lengths)), "closed": closed}
    rows, taken = list(draft.rows(data, "overtime")), set(names_in(data, "overtime"))
    row_starting = {as_datetime(row.get("start")): index for index, row in enumerate(rows)}
    made, skipped, replaced = [], [], 0
    for start in _starts(pattern, clock, horizon):
        at = clock.minutes(start)
        day = clock.day_words(at)
        if reason := _obstacle(obstacles, (at, at + max(pattern.lengths))):
            skipped.append(f"{day} ({reason})")
            continue
        index = row_starting.get(start, len(rows))
        replaced += index < len(rows)
        name = draft.get(rows, (index, "id")) or next(
            name for n in count(1) if (name := day if n == 1 else f"{day} ({n})") not in taken
        )
        made.append(_row(pattern, name, start))
        rows[index : index + 1] = made[-1:]
    data = {**data, "overtime": rows}
    if pattern.weekly_minutes is not None and made:
        data["limits"] = _with_weekly_limits(draft.rows(data, "limits"), made, pattern.weekly_minutes)
    return Generated(data, made, replaced, skipped)


def _starts(pattern: Pattern, clock: Clock, horizon: float) -> Iterator[datetime]:
    first = datetime.combine(clock.local(0).date(), time())
    for days in range(int(horizon / 1440) + 2):
        midnight = first + timedelta(days=days)
        start = midnight + timedelta(minutes=minute_of_day(pattern.start))
        if WEEKDAYS[midnight.weekday()] in pattern.days and 0 <= clock.minutes(start) < horizon:
            yield start


def _obstacle(obstacles: dict[str, list[Period]], wanted: Period) -> str | None:
    clashes = (name for name, periods in obstacles.items() for a, b in periods if a < wanted[1] and wanted[0] < b)
    return next(clashes, None)


def _row(pattern: Pattern, name: str, start: datetime) -> PlanData:
    row: PlanData = {"id": name, "start": start}
    if (deadline := pattern.deadline(start)) != start:
        row["decide_by"] = deadline
    if pattern.mode != "upfront":
        row["mode"] = pattern.mode
    row["options"] = [{"minutes": minutes, "cost": pattern.cost(minutes)} for minutes in sorted(set(pattern.lengths))]
    return dict(to_json_value(row))


def _with_weekly_limits(limits: list[PlanData], made: list[PlanData], minutes: float) -> list[PlanData]:
    weeks = groupby(made, lambda row: datetime.fromisoformat(row["start"]).isocalendar()[:2])
    members = [[row["id"] for row in rows] for _, rows in weeks]
    kept = [limit for limit in limits if limit.get("overtime") not in members or "max_count" in limit]
    return [*kept, *({"overtime": names, "max_minutes": to_json_value(minutes)} for names in members)]
