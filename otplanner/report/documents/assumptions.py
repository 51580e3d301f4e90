"""What a result rests on, in sentences."""

from collections.abc import Iterator

from otplanner.editing.cells import sheets
from otplanner.editing.cells.kinds import Context
from otplanner.editing.reliability import overriding_rows
from otplanner.engine.overtime.timeline import Timeline
from otplanner.plan.convert import to_data
from otplanner.plan.fields import NEVER
from otplanner.plan.model import Calendar, Machine, Plan
from otplanner.plan.spelling_out import spelt_out
from otplanner.plan.uncertain import StockPlan
from otplanner.report.wording import words
from otplanner.report.wording.money import Money
from otplanner.report.wording.rules import limit_words
from otplanner.values.notation import Notation


def assumptions(plan: Plan, timeline: Timeline) -> Iterator[str]:
    context = Context(to_data(plan), Notation("."))
    yield _stops(plan.machine)
    if own := overriding_rows(context.data):
        yield f"{own} of the parts and runs have figures of their own."
    closed = "repairs go on" if plan.machine.repairs_off_shift else "all stands still, repairs included"
    yield f"Stops come at random, with exponential lengths. Outside working time {closed}."
    if plan.calendar:
        shifts = "; ".join(_shift(context, row) for row in range(len(plan.calendar.shifts)))
        yield f"Shifts ({plan.calendar.timezone}): {shifts or 'none'}."
        yield from _closures(plan.calendar, timeline)
    end, left = timeline.clock.words(timeline.horizon), words.duration(timeline.regular_minutes)
    yield f"The plan ends at {end}, after {left} of regular time."
    if isinstance(plan, StockPlan):
        yield f"Demand that is not met is {'lost' if plan.unmet_demand == 'lost' else 'shipped later'}."
    elif plan.kind == "schedule":
        rate = Money.of(plan)(plan.unfinished_work.cost_per_hour)
        yield f"Work left at the end costs {rate} an hour. A missing piece is charged once, and stays owed."
    for number, run in enumerate(plan.runs, start=1):
        if run.not_before is not None and (at := timeline.clock.minutes(run.not_before)) > timeline.now:
            yield f"Run {number} ({run.part}) makes nothing before {timeline.clock.words(at)}."
    yield from map(limit_words, plan.limits)
    if booked := [
        f"{words.duration(minutes)} of {name}" for name, minutes in spelt_out(plan).status.overtime.items() if minutes
    ]:
        yield f"Already booked, and not in the costs: {', '.join(booked)}."


def _stops(machine: Machine) -> str:
    kinds = (("a stop", machine.mtbf, machine.mttr), ("a major stop", machine.major_mtbf, machine.major_mttr))
    stops = [
        f"{name}{f' of {mttr:,g} min' if mttr else ''} every {mtbf:,g} producing minutes"
        for name, mtbf, mttr in kinds
        if mtbf not in (None, NEVER)
    ]
    return f"On average the machine has {words.listed(stops)}." if stops else "The machine does not fail."


def _shift(context: Context, row: int) -> str:
    days, start, end, breaks, every, week = (
        column.text(context, sheets.SHIFTS.row_path(row)) for column in sheets.SHIFTS.columns({})
    )
    return (
        f"{days} {start}-{end}"
        + (f" (breaks {breaks})" if breaks else "")
        + f" every {every} weeks from the week of {week}" * bool(every)
    )


def _closures(calendar: Calendar, timeline: Timeline) -> Iterator[str]:
    clock = timeline.clock
    periods = sorted((clock.minutes(each.start), clock.minutes(each.end)) for each in calendar.closed)
    ahead = [f"{clock.words(a)} to {clock.words(b)}" for a, b in periods if b > timeline.now and a < timeline.horizon]
    if ahead:
        yield f"Closed: {'; '.join(ahead)}."
