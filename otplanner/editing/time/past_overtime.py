"""What rolling forward does to overtime. No limit is changed: what was worked stays for as long as one can see it."""

from otplanner.editing import draft
from otplanner.editing.overtime_names import BOOKINGS, map_overtime_names
from otplanner.editing.time.single_days import days_in
from otplanner.engine.overtime.timeline import IDLE, Decision, Timeline
from otplanner.plan.clock import week_number
from otplanner.plan.convert import PlanData
from otplanner.plan.model import Limit, Plan
from otplanner.plan.spelling_out import spelt_out
from otplanner.plan.standing_rules import covers, split_name, weeks_of


def without_past_overtime(data: PlanData, plan: Plan, timeline: Timeline) -> PlanData:
    rows, still_open = spelt_out(plan).overtime, _still_open(plan, timeline)
    weeks = weeks_of(plan, rows) if plan.calendar else {}
    this_week = week_number(timeline.clock.local(timeline.now).date()) if plan.calendar else 0
    first_week = min([this_week, *(weeks.get(name, 0) for name in still_open)])

    def sees(limit: Limit, name: str) -> bool:
        goes_on = limit.overtime is None or limit.patterns or still_open.intersection(limit.overtime)
        return bool(goes_on) and covers(limit, name) and (not limit.weeks or weeks[name] > first_week - limit.weeks)

    def is_ahead(name: str) -> bool:
        day = split_name(name) if plan.calendar and name not in dated else None
        return day is not None and day[1] >= timeline.clock.local(timeline.now).date()

    dated = {row.id for row in plan.overtime}
    worked = (name for name, minutes in plan.status.overtime.items() if minutes)
    kept = still_open | {name for name in worked if any(sees(limit, name) for limit in plan.limits)}
    data = data | {"overtime": [row for row in draft.rows(data, "overtime") if row["id"] in kept]}
    return map_overtime_names(data, lambda name: name if name in kept or is_ahead(name) else None)


def with_same_days_on_offer(rolled: PlanData, plan: Plan, timeline: Timeline) -> PlanData:
    """A pattern's day is marked as declined if its deadline has passed, or if a row that kept it off offer has gone."""
    still_open, booked = _still_open(plan, timeline), draft.get(rolled, BOOKINGS) or {}
    for day in days_in(rolled):
        if not day.obstacle and day.row.id not in still_open and day.row.id not in booked:
            rolled = draft.put(rolled, (*BOOKINGS, day.row.id), 0)
    return rolled


def _still_open(plan: Plan, timeline: Timeline) -> set[str]:
    rows = spelt_out(plan).overtime
    decisions = (event for event in timeline.events if isinstance(event, Decision))
    return {rows[event.opportunity].id for event in decisions if event.opportunity != IDLE}
