"""A weekly pattern of overtime, from what a scheduler knows of its pay and its notice."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from otplanner.editing import draft
from otplanner.editing.cells.kinds import as_datetime, names_in
from otplanner.editing.overtime_names import map_overtime_names
from otplanner.editing.time.single_days import days_in
from otplanner.plan.checks.sections import Sections
from otplanner.plan.clock import Clock, minute_of_day, week_number
from otplanner.plan.convert import PlanData, to_data, to_json_value
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.size_limits import MAX_HORIZON_MINUTES, MAX_PATTERNS
from otplanner.plan.uncertain import kind_of
from otplanner.values.calendar_words import DAY_NAMES
from otplanner.values.notation import Unreadable

SAME_DAY, DAY_BEFORE = "same", "before"
NOON = 12 * 60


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
    most_uses: float | None = None
    most_minutes: float | None = None
    weeks: float = 1

    def cost(self, minutes: float) -> float:
        paid_hours = max(minutes / 60, self.minimum_hours)
        return round(self.call_in_cost + self.hourly_rate * self.rate_factor * paid_hours, 2)

    def days_before(self, day: str) -> int:
        if self.decide_day in WEEKDAYS:
            days = (WEEKDAYS.index(day) - WEEKDAYS.index(self.decide_day)) % 7
        else:
            days = int(self.decide_day == DAY_BEFORE)
        if not days and minute_of_day(self.decide_time or self.start) > minute_of_day(self.start):
            raise Unreadable("The decision would fall after the overtime starts.", "Choose an earlier time or day.")
        return days


@dataclass(frozen=True)
class Generated:
    data: PlanData
    rows: list[PlanData]  # the days that it puts on offer
    replaced: list[str]  # in words
    skipped: list[str]  # each a day and the reason


def generate(data: PlanData, pattern: Pattern) -> Generated:
    """A schedule keeps the pattern itself. The other kinds of plan get its days as dated rows."""
    sections = Sections(data, None)
    clock = Clock(sections.calendar)
    if not sections.calendar or not 0 < clock.minutes(sections.horizon or 0.0) <= MAX_HORIZON_MINUTES:
        raise Unreadable("A pattern needs the plan's dates and shifts.", "Complete the Calendar tab first.")
    rows, names, replaced = list(draft.rows(data, "overtime_patterns")), [], []
    for new in _pattern_rows(pattern):
        same = (n for n, old in enumerate(rows) if (old.get("days"), old.get("start")) == (new["days"], new["start"]))
        index, taken = next(same, len(rows)), names_in({"rows": rows}, "rows")
        free = (name for n in count(1) if (name := new["id"] + f" {n}" * (n > 1)) not in taken)
        names.append(draft.get(rows, (index, "id")) or next(free))
        replaced += names[-1:] * (index < len(rows))
        rows[index : index + 1] = [new | {"id": names[-1]}]
    if len(rows) > MAX_PATTERNS:
        raise Unreadable(f"A plan holds at most {MAX_PATTERNS} patterns.", "Delete one first.")
    data, dated_rows = _without_rows_of(data, [row for row in rows if row["id"] in names])
    replaced += [f"{dated_rows} dated row{'s' * (dated_rows > 1)} with the same start"] * bool(dated_rows)
    standing = data | {"overtime_patterns": rows}
    days = [day for day in days_in(standing) if rows[day.pattern]["id"] in names]
    made = [to_data(day.row) for day in days if not day.obstacle]
    skipped = [f"{clock.day_words(day.start)} ({day.obstacle})" for day in days if day.obstacle]
    if kind_of(data) == "schedule":
        return Generated(_with_limits(standing, pattern, [{"patterns": names}]), made, replaced, skipped)
    dated = data | {"overtime": [*draft.rows(data, "overtime"), *made]}
    weeks = [week_number(clock.local(day.start).date()) for day in days if not day.obstacle]
    stretches = [
        {"overtime": [row["id"] for row, week in zip(made, weeks, strict=True) if 0 <= week - first < pattern.weeks]}
        for first in sorted(set(weeks))
    ]
    return Generated(_with_limits(dated, pattern, stretches), made, replaced, skipped)


def _without_rows_of(data: PlanData, patterns: list[PlanData]) -> tuple[PlanData, int]:
    """Dated rows give way to the patterns' days with the same start, which take over their limits and bookings."""
    days = days_in(data | {"overtime": [], "overtime_patterns": patterns})
    names, rows = {day.row.start: day.row.id for day in days if not day.obstacle}, draft.rows(data, "overtime")
    renamed = {str(row.get("id")): names[at] for row in rows if (at := as_datetime(row.get("start"))) and at in names}
    if not renamed:
        return data, 0
    data = data | {"overtime": [row for row in rows if str(row.get("id")) not in renamed]}
    return map_overtime_names(data, lambda name: renamed.get(name, name)), len(renamed)


def _pattern_rows(pattern: Pattern) -> list[PlanData]:
    """Days that are all decided on one weekday differ in their notice, so each needs a row."""
    by_notice: dict[int, list[str]] = {}
    for day in pattern.days:
        by_notice.setdefault(pattern.days_before(day), []).append(day)
    options = [{"minutes": minutes, "cost": pattern.cost(minutes)} for minutes in sorted(set(pattern.lengths))]
    rows = []
    for notice, days in by_notice.items():
        row: PlanData = {"id": _name(days, pattern.start), "days": days, "start": pattern.start}
        row |= {"decide_by": pattern.decide_time} if pattern.decide_time else {}
        row |= ({"days_before": notice} if notice else {}) | (
            {"mode": pattern.mode} if pattern.mode != "upfront" else {}
        )
        rows.append(row | {"options": to_json_value(options)})
    return rows


def _name(days: Sequence[str], start: str) -> str:
    if len(days) == 1:
        return DAY_NAMES[WEEKDAYS.index(days[0])].title()
    if set(days) == {"sat", "sun"}:
        return "Weekend"
    return "Morning" if minute_of_day(start) < NOON else "Evening"


def _with_limits(data: PlanData, pattern: Pattern, covered: list[PlanData]) -> PlanData:
    caps = {"max_count": pattern.most_uses, "max_minutes": pattern.most_minutes}
    if not (given := {key: to_json_value(float(most)) for key, most in caps.items() if most is not None}):
        return data
    new = [each | ({"weeks": int(pattern.weeks)} if "patterns" in each else {}) for each in covered]
    old = draft.rows(data, "limits")
    kept = [limit for limit in old if {key: limit[key] for key in limit if key not in caps} not in new]
    return data | {"limits": [*kept, *(limit | given for limit in new)]}
