"""Whether the status's time has moved on without its progress."""

import math

from otplanner.engine.overtime.timeline import Timeline, worked_since
from otplanner.engine.schedule.case import Case
from otplanner.plan.journal import Forecast
from otplanner.plan.model import Plan
from otplanner.plan.problems import Problem

FORGOTTEN_MINUTES = 15  # of work since the last count
NOTICEABLE_MINUTES = 60  # of work since the start
SPREADS = 5  # standard deviations of downtime, past which a missing count is likelier than bad luck
REMEDIES = {
    "schedule": "Enter the run under way and its pieces.",
    "single-part": "Enter the stock now.",
    "single-delivery": "Enter the part under way and its pieces.",
}


def stale_status(plan: Plan, timeline: Timeline, case: Case | None = None) -> Problem | None:
    """Given the case of a schedule, progress too small to believe is found as well."""
    status, clock = plan.status, timeline.clock
    schedule = case if case and case.rises_only else None
    if schedule and schedule.start.progress >= schedule.route.length:
        return None
    counted = 0.0 if status.counted_at is None else clock.minutes(status.counted_at)
    worked = worked_since(plan, clock, counted)
    hours = _hours(worked)
    told = status.run > 1 or status.produced or status.changeover_left is not None or status.machine != "up"
    held_up = status.back_at is not None or any(run.not_before is not None for run in plan.runs[: status.run])
    if status.counted_at is not None:
        cause = f"The count is from {clock.words(counted)}, and {hours} have passed." * (worked >= FORGOTTEN_MINUTES)
    elif worked < NOTICEABLE_MINUTES or held_up:
        cause = ""
    elif not told and getattr(status, "inventory", None) is None and not getattr(status, "idle", False):
        cause = f"{hours} have passed, and the advice assumes that nothing was made in them."
    elif schedule and status.machine == "up" and (slow := _too_slow(plan, timeline, schedule)):
        return Problem(("status", "time"), slow, "Check the run under way and its pieces.")
    else:
        cause = ""
    return Problem(("status", "time"), cause, REMEDIES[plan.kind]) if cause else None


def progress_of(forecast: Forecast, case: Case) -> float | None:
    """When it was made. None if the runs have been rewritten since, so that the two counts cannot be compared."""
    if forecast.run > case.plan.status.run or case.plan.runs[forecast.run - 1].part != forecast.part:
        return None
    return float(case.route.edges[2 * forecast.run - 2] + forecast.minutes_into_run)


def _hours(worked: float) -> str:
    return f"{worked / 60:.2g} working hours" if worked >= 90 else f"{worked:.0f} working minutes"


def _too_slow(plan: Plan, timeline: Timeline, case: Case) -> str:
    """Since the last count that was accepted, or else since the start."""
    since, began, known_stop, last = 0.0, 0.0, 0.0, plan.journal.forecast
    if last and (progress := progress_of(last, case)) is not None:
        since, began = timeline.clock.minutes(last.time), progress
        known_stop = next((worked for worked, _, _, most in last.band if most), 0.0)
    worked = worked_since(plan, timeline.clock, since)
    if worked <= NOTICEABLE_MINUTES + known_stop + _longest_to_get_here(case, min(began, case.start.progress)):
        return ""
    passed = f"{_hours(worked)} have passed since {timeline.clock.words(since)}"
    return f"{passed}, and far less is made than they should give."


def _longest_to_get_here(case: Case, began: float) -> float:
    route, progress = case.route, case.start.progress
    done = (route.edges[1:].clip(max=progress) - route.edges[:-1].clip(min=began)).clip(min=0)
    variance = float((2 * route.failure_rate * route.repair_minutes**2 * done).sum())
    one_long_stop = SPREADS * float((route.repair_minutes * (route.failure_rate > 0)).max())
    usual = float(route.minutes_needed(began) - route.minutes_needed(progress))
    return usual + max(SPREADS * math.sqrt(variance), one_long_stop)
