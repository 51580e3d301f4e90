"""Next week in one step: a later end, the new release, the roll forward, and runs for what is new."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from otplanner.analysis.scheduling.annealing import Budget
from otplanner.analysis.scheduling.search import NewSchedule, search
from otplanner.analysis.solving.result import Result
from otplanner.analysis.solving.solution import solve_schedule
from otplanner.analysis.solving.warnings import nothing_is_priced
from otplanner.analysis.track_record.keeping import up_to_date
from otplanner.editing.cells.table_edits import with_runs_of
from otplanner.editing.journal import with_journal
from otplanner.editing.time.rolling import extended, roll_forward
from otplanner.engine.monitor import Monitor
from otplanner.plan.convert import PlanData, to_plan
from otplanner.plan.model import Plan

USUAL_DAYS = 7
DAYS_LEFT_ALONE = 2  # working days, today among them: their coils and dies are on the way


@dataclass(frozen=True)
class NextWeek:
    data: PlanData
    before: Result
    after: Result
    merged: PlanData  # with the release, before the roll
    schedule: NewSchedule | None  # None while being short costs nothing
    runs_left_alone: int


def next_week(
    data: PlanData, plan: Plan, days: int, merge: Callable[[PlanData], PlanData], budget: Budget, monitor: Monitor
) -> NextWeek:
    before = solve_schedule(plan, monitor.part(0, 0.03))
    merged = merge(extended(with_journal(data, up_to_date(before, closing=True)), days))
    rolled = roll_forward(merged, to_plan(merged))
    after = solve_schedule(to_plan(rolled), monitor.part(0.03, 0.06))
    if nothing_is_priced(after.case):
        return NextWeek(with_journal(rolled, up_to_date(after)), before, after, merged, None, 0)
    frozen = _runs_soon(after)
    found = search(after.given, "extend", budget, 1, monitor.part(0.06, 1), frozen=frozen)
    renewed = with_journal(with_runs_of(rolled, found.plan), up_to_date(found.after))
    return NextWeek(renewed, before, found.after, merged, found, frozen)


def _runs_soon(result: Result) -> int:
    """How many are likely to have begun by the end of the days that are left alone."""
    timeline, clock = result.timeline, result.timeline.clock
    days = sorted({clock.local(span.at).date() for span in timeline.axis.spans if span.opportunity is None})
    last = days[:DAYS_LEFT_ALONE][-1] if days else clock.local(timeline.now).date()
    ends = (run.median for run in result.runs)
    done = sum(
        run.done or (end is not None and clock.local(clock.minutes(end)).date() < last + timedelta(days=1))
        for run, end in zip(result.runs, ends, strict=True)
    )
    return min(done + 1, len(result.runs))
