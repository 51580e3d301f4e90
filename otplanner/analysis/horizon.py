"""Whether the first thresholds depend on where the plan ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from otplanner.analysis.result import Result
from otplanner.analysis.solution import solve_watched
from otplanner.engine.monitor import Monitor
from otplanner.plan.clock import DAY, Clock
from otplanner.plan.fields import Instant, MachineState
from otplanner.plan.model import Closure, Plan

LEAST_COPIES, MOST_COPIES, MOST_RUNS = 3, 8, 200
TELLING_CHANCE = 0.02  # that the next decision would be another
WATCHED = 3  # opportunities
SETTLED_MINUTES, SETTLED_SHARE = 1.0, 0.05  # of the shortest option


@dataclass(frozen=True)
class Threshold:
    id: str
    critical_level: dict[MachineState, float | None]
    use_probability: float


@dataclass(frozen=True)
class Repetition:
    copies: int
    demands: int
    thresholds: tuple[Threshold, ...]  # of the first open decisions


@dataclass(frozen=True)
class HorizonCheck:
    repetitions: tuple[Repetition, ...]
    settled: bool  # the last copy moved no threshold
    depends_on_horizon: bool  # the next decision is not what it would be in the longest plan


def check_horizon(result: Result, monitor: Monitor) -> HorizonCheck:
    plan = result.plan
    watched = list(dict.fromkeys(decision.event.opportunity for decision in result.decisions))[:WATCHED]
    room = [max(SETTLED_MINUTES, SETTLED_SHARE * plan.overtime[index].options[0].minutes) for index in watched]

    def repetition(copies: int, found: Result) -> Repetition:
        firsts = [found.overtime[index].decisions[0] for index in watched]
        # Further on than this schedule, a threshold means the same as at its end.
        end = result.case.route.length
        levels = [{s: x if x is None else min(x, end) for s, x in d.ledgers[0].critical_level.items()} for d in firsts]
        rows = zip(watched, levels, firsts, strict=True)
        return Repetition(
            copies, len(found.demands), tuple(Threshold(plan.overtime[i].id, x, d.use_probability) for i, x, d in rows)
        )

    def moved(one: Repetition, other: Repetition) -> list[bool]:
        return [
            any(
                abs((level or 0) - (b.critical_level[state] or 0)) > allowed
                for state, level in a.critical_level.items()
            )
            for a, b, allowed in zip(one.thresholds, other.thresholds, room, strict=True)
        ]

    repetitions, settled = [repetition(1, result)], not watched
    most = max(LEAST_COPIES, min(MOST_COPIES, MOST_RUNS // max(len(plan.runs), 1)))
    for copies in range(2, most + 1) if watched else ():
        longer = solve_watched(repeated(plan, copies), monitor.nth(copies - 2, most - 1))
        repetitions.append(repetition(copies, longer))
        settled = not any(moved(*repetitions[-2:]))
        if settled and copies >= LEAST_COPIES:
            break
    uses = [each.use_probability for end in (repetitions[0], repetitions[-1]) for each in end.thresholds[:1]]
    return HorizonCheck(tuple(repetitions), settled, bool(uses) and abs(uses[1] - uses[0]) >= TELLING_CHANCE)


def repeated(plan: Plan, copies: int) -> Plan:
    """The plan several times over, each time with its own opening stock and the same working time.

    With a calendar the copies lie whole weeks apart, and the days between them are closed.
    """
    length = Clock(plan.calendar).minutes(plan.horizon)
    weeks = max(1, math.ceil((length - 60) / (7 * DAY)))  # a clock change may add an hour

    def later(instant: Instant, copy: int) -> Instant:
        return instant + timedelta(weeks=weeks * copy) if isinstance(instant, datetime) else instant + length * copy

    def named(name: str, copy: int) -> str:
        return f"{name}\0{copy}" if copy else name

    everything = tuple(opportunity.id for opportunity in plan.overtime)
    changes: dict[str, Callable[[Any, int], dict[str, object]]] = {
        "parts": lambda row, n: {"id": named(row.id, n)},
        "runs": lambda row, n: {"part": named(row.part, n)},
        "demands": lambda row, n: {"part": named(row.part, n), "due": later(row.due, n)},
        "overtime": lambda row, n: {
            "id": named(row.id, n),
            "start": later(row.start, n),
            "decide_by": later(row.deadline, n),
        },
        "limits": lambda row, n: {
            "overtime": tuple(named(i, n) for i in (everything if row.overtime is None else row.overtime))
        },
    }
    update: dict[str, object] = {
        table: tuple(row.model_copy(update=change(row, n)) for n in range(copies) for row in getattr(plan, table))
        for table, change in changes.items()
    }
    if calendar := plan.calendar:
        gaps = [(later(plan.horizon, n), later(calendar.start, n + 1)) for n in range(copies - 1)]
        gaps += [(later(row.start, n), later(row.end, n)) for n in range(copies) for row in calendar.closed]
        closed = tuple(Closure.model_construct(start=start, end=end) for start, end in gaps)
        update["calendar"] = calendar.model_copy(update={"closed": closed})
    return plan.model_copy(update={**update, "horizon": later(plan.horizon, copies - 1)})
