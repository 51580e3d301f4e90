"""Keeping limits and bookings in step with the overtime that they name."""

from collections.abc import Callable, Mapping

from otplanner.editing import draft
from otplanner.editing.draft import ABSENT
from otplanner.plan.checks.sections import Sections
from otplanner.plan.convert import PlanData, to_data
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.standing_rules import pattern_row, split_name

BOOKINGS = ("status", "overtime")
NewName = Callable[[str], str | None]  # None for one that goes


def without_lost_overtime(data: PlanData) -> PlanData:
    """Limits and bookings forget overtime that is no longer in the plan."""
    dated, patterns = _names(data, "overtime"), _names(data, "overtime_patterns")

    def if_known(name: str) -> str | None:
        return name if name in dated or ((day := split_name(name)) and day[0] in patterns) else None

    return map_overtime_names(data, if_known, lambda name: name if name in patterns else None)


def map_overtime_names(data: PlanData, of_day: NewName, of_pattern: NewName = str) -> PlanData:
    """A limit goes when all that it names has gone."""
    limits = []
    for limit in draft.rows(data, "limits"):
        new = {
            key: [name for old in draft.rows(limit, key) if (name := new_name(str(old)))]
            for key, new_name in (("overtime", of_day), ("patterns", of_pattern))
            if draft.rows(limit, key)
        }
        if any(new.values()) or not new:
            limits.append({key: value for key, value in (limit | new).items() if value or key not in new})
    booked = {name: minutes for old, minutes in (draft.get(data, BOOKINGS) or {}).items() if (name := of_day(old))}
    return dict(draft.put(draft.put(data, ("limits",), limits or ABSENT), BOOKINGS, booked or ABSENT))


def with_patterns_renamed(data: PlanData, renamed: Mapping[str, str]) -> PlanData:
    def of_day(name: str) -> str:
        return f"{renamed[day[0]]} {day[1]}" if (day := split_name(name)) and day[0] in renamed else name

    rows = [
        row | {"id": of_day(row["id"])} if isinstance(row.get("id"), str) else row
        for row in draft.rows(data, "overtime")
    ]
    return map_overtime_names(data | ({"overtime": rows} if rows else {}), of_day, lambda name: renamed.get(name, name))


def with_worked_days_kept(before: PlanData, after: PlanData) -> PlanData:
    """A booked day that its pattern no longer has becomes a dated row. A declined one is forgotten."""
    old, new = ({row.id: row for row in Sections(data, None).patterns.values()} for data in (before, after))
    dated, named = _names(after, "overtime"), _names(after, "overtime_patterns")
    for name, minutes in (draft.get(after, BOOKINGS) or {}).items():
        if name in dated or not (found := split_name(name)) or found[0] not in old:
            continue
        pattern, day = found
        if pattern not in named or (pattern in new and WEEKDAYS[day.weekday()] not in new[pattern].days):
            rows = [*draft.rows(after, "overtime"), to_data(pattern_row(old[pattern], day))]
            after = after | {"overtime": rows} if minutes else draft.put(after, (*BOOKINGS, name), ABSENT)
    return after


def _names(data: PlanData, table: str) -> set[str]:
    return {str(row.get("id")) for row in draft.rows(data, table)}
