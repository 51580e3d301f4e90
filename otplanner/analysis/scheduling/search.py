"""The run list with the least expected cost that a search can find."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from otplanner.analysis.scheduling.annealing import Budget, anneal
from otplanner.analysis.scheduling.differences import Difference, differences
from otplanner.analysis.scheduling.first_list import from_demand, mended, topped_up
from otplanner.analysis.scheduling.pricing import ListPricer
from otplanner.analysis.scheduling.space import RunList, Space
from otplanner.analysis.solving.result import Result
from otplanner.analysis.solving.solution import solve_schedule
from otplanner.analysis.solving.warnings import nothing_is_priced
from otplanner.engine.monitor import Monitor
from otplanner.engine.search.rules import PIECES, TEMPLATE
from otplanner.plan.changeovers import Changeovers
from otplanner.plan.convert import to_data, to_plan
from otplanner.plan.model import Plan
from otplanner.plan.problems import PlanError, Problem

# What may change: the order alone, sizes too, the totals so far as they fall short, or the totals altogether.
Scope = Literal["order", "sizes", "extend", "demand"]
USUAL_SECONDS = 10.0
WORTH_CHANGING = 0.003  # of the cost; for less, the scheduler's own list stays
FINALISTS = 3


@dataclass(frozen=True)
class PlannedRun:
    part: str
    quantity: float
    changeover: float


@dataclass(frozen=True)
class NewSchedule:
    cost_before: float | None  # None with no runs
    expected_cost: float
    runs: tuple[PlannedRun, ...]
    changes: tuple[Difference, ...]
    lists_priced: int  # most of them by the quick estimate
    broken_rules: tuple[str, ...]
    plan: Plan = field(repr=False)
    before: Result = field(repr=False)
    after: Result = field(repr=False)


def search(
    plan: Plan,
    scope: Scope,
    budget: Budget,
    seed: int,
    monitor: Monitor,
    *,
    frozen: int = 0,
    on_cost: Callable[[float], object] = lambda cost: None,
) -> NewSchedule:
    """The first `frozen` runs to come count as fixed."""
    before = solve_schedule(plan, monitor.part(0, 0.02))
    _require_costs(before)
    coming = plan.runs[plan.status.run - 1 :]
    fixed = [number for number, run in enumerate(coming) if run.fixed or number < frozen]
    space = Space(before.case, resize=scope != "order" or not plan.runs, fixed=fixed)
    if scope == "demand" or not plan.runs:
        starts = [from_demand(space)]
    else:
        starts = [{"order": Space.present, "sizes": mended, "extend": topped_up}[scope](space)]
    same_totals = _totals(space, starts[0]) == _totals(space, space.present())
    if scope == "demand" and same_totals:
        starts.append(mended(space))
    finalists, tried = starts, 0
    if len(starts[0]) and len(starts[0]) + len(fixed) > 1:
        finalists, tried = anneal(ListPricer(space), starts, budget, seed, monitor.part(0.02, 0.96), on_cost)
    distinct = list(
        {runs.tobytes(): runs for runs in finalists if space.woven(runs)[1] <= space.woven(finalists[0])[1]}.values()
    )
    plans = [to_plan(to_data(space.plan_with(runs))) for runs in distinct[:FINALISTS]]
    results = [solve_schedule(each, monitor.part(0.96, 1).nth(n, len(plans))) for n, each in enumerate(plans)]
    after = min(results, key=lambda result: result.expected_cost * (1 + WORTH_CHANGING * (result is not results[0])))
    if same_totals and _keep_present(space, before, after, scope):
        after = before
    return NewSchedule(
        before.expected_cost if plan.runs else None,
        after.expected_cost,
        tuple(PlannedRun(run.part, run.quantity, run.changeover) for run in after.plan.runs),
        differences(plan.runs, after.given.runs),
        tried,
        tuple(broken_rules(space, after.given)),
        after.given,
        before,
        after,
    )


def broken_rules(space: Space, plan: Plan) -> Iterator[str]:
    runs = list(enumerate(plan.runs, start=1))[space.first :]
    for (number, run), following in zip(runs, [*runs[1:], None][: len(runs)], strict=True):
        part, name = space.parts[run.part], f"Run {number} ({run.quantity:,.10g} of {run.part})"
        if part.lot_multiple and abs(space.sizes[run.part].rounded_up(run.quantity) - run.quantity) > 1e-6:
            yield f"{name} is no whole number of racks of {part.lot_multiple:,g}."
        if run.quantity < (part.min_run or 0) - 1e-6:
            yield f"{name} is under the least run of {part.min_run:,g}."
        if part.max_run and run.quantity > part.max_run + 1e-6:
            yield f"{name} is over the greatest run of {part.max_run:,g}."
        elif (
            part.max_run
            and following
            and following[1].part == run.part
            and run.quantity + following[1].quantity > part.max_run
        ):
            yield f"{name} and the next together are over the greatest run of {part.max_run:,g}."
    for number in (space.first + place for place in space.fixed if space.coming[place].fixed):
        if number >= len(plan.runs) or not plan.runs[number].fixed:
            yield f"Run {number + 1} is fixed, but there are too few runs before it to keep its place."


def count_broken(space: Space, plan: Plan) -> int:
    return sum(1 for _ in broken_rules(space, plan))


def own_changeovers_lost(before: Result, after: Result) -> list[int]:
    """The runs, from 0, whose own changeover is longer than their part's, and which no new run of the part has."""
    given, new = before.given, {(run.part, run.changeover) for run in after.plan.runs[after.plan.status.run - 1 :]}
    rule, stated = Changeovers(given.parts, given.changeovers), {p.id for p in given.parts if p.changeover is not None}
    return [
        number
        for number, run in enumerate(given.runs)
        if number >= given.status.run - 1 and run.part in stated and (run.part, run.changeover) not in new
        if run.changeover > (rule.between(given.runs[number - 1].part if number else None, run.part) or 0.0)
    ]


def _require_costs(result: Result) -> None:
    if not any(due >= result.timeline.now for due in result.timeline.due):
        raise PlanError([Problem(("demands",), "No shipment is still to come.", "Add or import the shipments first.")])
    if nothing_is_priced(result.case):
        cause = "Being short costs nothing yet, so every order of the runs is as good as another."
        raise PlanError([Problem(("parts", 0, "shortage_cost"), cause, "Give the parts a shortage cost first.")])


def _totals(space: Space, runs: RunList) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for template, pieces in runs[:, [TEMPLATE, PIECES]].tolist():
        totals[space.templates[int(template)].part] += pieces
    return {part: round(pieces, 6) for part, pieces in totals.items() if pieces}


def _keep_present(space: Space, before: Result, after: Result, scope: Scope) -> bool:
    if scope != "order" and count_broken(space, before.given) > count_broken(space, after.given):
        return False
    if own_changeovers_lost(before, after) and not differences(before.given.runs, after.given.runs):
        return True
    gain = before.expected_cost - after.expected_cost
    fewer_runs = len(after.plan.runs) < len(before.plan.runs)
    return gain < (-1e-9 if fewer_runs else WORTH_CHANGING * before.expected_cost + 0.005)
