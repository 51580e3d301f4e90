"""Moving a plan's time: rolling it forward to its present, and switching its calendar on or off."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

from otplanner.editing import draft
from otplanner.editing.cells.kinds import as_datetime
from otplanner.editing.cells.table_edits import without_lost_overtime
from otplanner.editing.draft import ABSENT
from otplanner.editing.scenario_sections import with_scenarios_edited
from otplanner.engine.overtime.timeline import Decision, Timeline, build_timeline
from otplanner.engine.uncertain_demand.delivery_part import parts_now
from otplanner.engine.uncertain_demand.single_part import stock_now
from otplanner.plan.changeovers import Changeovers
from otplanner.plan.checks.sections import Sections
from otplanner.plan.checks.times import STATUS_INSTANTS
from otplanner.plan.clock import Clock
from otplanner.plan.convert import PlanData, to_json_value, to_plan
from otplanner.plan.model import Calendar, Plan
from otplanner.plan.problems import KeyPath
from otplanner.plan.size_limits import MAX_HORIZON_MINUTES
from otplanner.plan.spelling_out import runs_with_changeovers
from otplanner.plan.stock import reckoned_stock
from otplanner.plan.uncertain import DeliveryPlan, StockPlan
from otplanner.values.notation import Unreadable


def roll_forward(data: PlanData, plan: Plan) -> PlanData:
    """The same future without its past, in the scenarios too. All that is made goes into the stock."""
    return with_scenarios_edited(data, _rolled(data, plan), lambda whole: _rolled(whole, to_plan(whole)))


def _rolled(data: PlanData, plan: Plan) -> PlanData:
    timeline, status = build_timeline(plan), plan.status
    if timeline.now >= timeline.horizon:
        raise Unreadable("Nothing is left of the plan after now.", "Move the end of the plan later first.")
    stock = _stock_now(plan, timeline)
    still_open = {event.opportunity for event in timeline.events if isinstance(event, Decision)}
    spent = {o.id: status.overtime.get(o.id, 0.0) for i, o in enumerate(plan.overtime) if i not in still_open}
    data = {
        **data,
        "parts": [row | {"inventory": to_json_value(round(stock[row["id"]], 9))} for row in data["parts"]],
        "demands": [
            row for row, due in zip(draft.rows(data, "demands"), timeline.due, strict=True) if due >= timeline.now
        ],
        "overtime": [row for row in draft.rows(data, "overtime") if row["id"] not in spent],
        "limits": [_less_spent(limit, spent) for limit in draft.rows(data, "limits")],
    }
    if "runs" in data:
        data["runs"] = _runs_to_come(data, plan, timeline)
    if isinstance(plan, StockPlan):
        data["idle_decisions"] = [
            to_json_value(at) for at in plan.idle_decisions if timeline.clock.minutes(at) >= timeline.now
        ]
    elif isinstance(plan, DeliveryPlan):
        if status.produced and plan.parts[status.run - 1].changeover:
            data = draft.put(data, ("status", "changeover_left"), 0)
    elif status.produced:
        derived = Changeovers(plan.parts, plan.changeovers)
        left = to_json_value(round(data["runs"][0]["quantity"] - status.produced, 9))
        data = draft.put(
            draft.put(data, ("runs", 0, "quantity"), left), ("runs", 0, "changeover"), 0 if derived else ABSENT
        )
        if not left and status.machine == "up" and not derived:
            data["runs"] = data["runs"][1:]
        data = draft.put(data, ("status", "changeover_left"), ABSENT)
    if not isinstance(plan, DeliveryPlan):  # whose finished parts stay, since their demand is still to come
        data = draft.put(data, ("status", "run"), ABSENT)
    for key in ("time", "produced", "inventory", "stock"):
        data = draft.put(data, ("status", key), ABSENT)
    clock = timeline.clock
    if status.counted_at is not None and clock.minutes(status.counted_at) >= timeline.now:
        data = draft.put(data, ("status", "counted_at"), ABSENT)
    data = without_lost_overtime(data)
    if not plan.calendar:
        return map_instants(data, lambda minutes: round(minutes - timeline.now, 9))
    closures = zip(draft.rows(data, "calendar", "closed"), plan.calendar.closed, strict=True)
    closed = [row for row, closure in closures if clock.minutes(closure.end) > timeline.now]
    data = draft.put(data, ("calendar", "closed"), closed or ABSENT)
    return dict(draft.put(data, ("calendar", "start"), to_json_value(status.time or plan.calendar.start)))


def _stock_now(plan: Plan, timeline: Timeline) -> dict[str, float]:
    if isinstance(plan, StockPlan):
        return {plan.parts[0].id: stock_now(plan, timeline)}
    if isinstance(plan, DeliveryPlan):
        return {part.id: part.inventory for part in parts_now(plan)}
    return reckoned_stock(plan.parts, plan.runs, plan.demands, plan.status, timeline.clock) | plan.status.stock


def _runs_to_come(data: PlanData, plan: Plan, timeline: Timeline) -> list[PlanData]:
    first, rows = plan.status.run - 1, list[PlanData]()
    for row, run in zip(data["runs"][first:], runs_with_changeovers(plan)[first:], strict=True):
        if run.not_before is not None and timeline.clock.minutes(run.not_before) <= timeline.now:
            row = draft.put(row, ("not_before",), ABSENT)
        if not rows and first and Changeovers(plan.parts, plan.changeovers):  # it depends on a run that goes
            row = row | {"changeover": to_json_value(run.changeover)}
        rows.append(row)
    return rows


def _less_spent(limit: PlanData, spent: dict[str, float]) -> PlanData:
    names = spent if limit.get("overtime") is None else limit["overtime"]
    used = [minutes for name in set(names) if (minutes := spent.get(name))]
    taken = {"max_count": len(used), "max_minutes": sum(used)}
    return limit | {
        key: to_json_value(max(0, limit[key] - n)) for key, n in taken.items() if limit.get(key) is not None
    }


def without_calendar(data: PlanData) -> PlanData:
    """Every date becomes the regular working minutes up to it."""
    return with_scenarios_edited(data, _undated(data), _undated)


def _undated(data: PlanData) -> PlanData:
    calendar = Sections(data, None).calendar
    if calendar is None or not isinstance(calendar.start, datetime):
        return dict(draft.put(data, ("calendar",), ABSENT))
    clock = Clock(calendar)
    moments = [clock.minutes(at) for path in _instant_paths(data) if (at := as_datetime(draft.get(data, path)))]
    periods = clock.regular_periods(0, min(max([0, *moments]), MAX_HORIZON_MINUTES))

    def working_minutes(value: Any) -> Any:
        at = as_datetime(value)
        return value if at is None else float(sum(max(0, min(b, clock.minutes(at)) - a) for a, b in periods))

    data = draft.put(data, ("machine", "repairs_off_shift"), ABSENT)
    return map_instants(draft.put(data, ("calendar",), ABSENT), working_minutes)


def with_calendar(data: PlanData, calendar: PlanData) -> PlanData:
    """Every number of working minutes becomes the date on which the calendar's shifts reach it."""
    clock = Clock(Calendar.model_validate(calendar))
    periods = clock.regular_periods(0, MAX_HORIZON_MINUTES)

    def moment(minutes: Any) -> Any:
        left = minutes
        for start, end in periods if type(minutes) in (int, float) and abs(minutes) <= MAX_HORIZON_MINUTES else ():
            if left <= end - start:
                return clock.instant(start + left)
            left -= end - start
        return minutes

    def dated(plain: PlanData) -> PlanData:
        return map_instants({**plain, "calendar": calendar}, moment)

    return with_scenarios_edited(data, dated(data), lambda whole: whole if "calendar" in whole else dated(whole))


def map_instants(data: PlanData, change: Callable[[Any], Any]) -> PlanData:
    for path in list(_instant_paths(data)):
        data = draft.put(data, path, to_json_value(change(draft.get(data, path))))
    return data


def _instant_paths(data: PlanData) -> Iterator[KeyPath]:
    paths: list[KeyPath] = [("horizon",), *(("status", key) for key in STATUS_INSTANTS)]
    for table, key in (("runs", "not_before"), ("demands", "due"), ("overtime", "start"), ("overtime", "decide_by")):
        paths += [(table, row, key) for row in range(len(draft.rows(data, table)))]
    paths += [("idle_decisions", row) for row in range(len(draft.rows(data, "idle_decisions")))]
    return (path for path in paths if draft.get(data, path) not in (ABSENT, None))
