"""The main question: what does the best overtime policy cost, and what does it risk?"""

import numpy as np

from otplanner.analysis.outlook import build_outlook, run_finishes
from otplanner.analysis.policies import overtime_outlooks
from otplanner.analysis.result import CostParts, CostToGo, DemandRisk, Result
from otplanner.analysis.warnings import accuracy_warning, find_warnings
from otplanner.engine.case import build_case
from otplanner.engine.monitor import CancelHook, Monitor, ProgressHook
from otplanner.engine.refine import Pass, refine
from otplanner.engine.timeline import Due
from otplanner.plan.model import Plan


def solve(plan: Plan, *, progress: ProgressHook | None = None, cancelled: CancelHook | None = None) -> Result:
    """Find the best overtime policy.

    `progress` is called with the share done, from 0 to 1. `cancelled` is polled, and Cancelled is raised
    once it returns true. A plan past the limits on size raises PlanError.
    """
    return solve_watched(plan, Monitor(progress, cancelled))


def solve_watched(plan: Plan, monitor: Monitor) -> Result:
    result = _result(*refine(build_case(plan), monitor))
    monitor.report(1.0)
    return result


def _result(solved: Pass, error: float) -> Result:
    case, outcome = solved.case, solved.outcome
    by_demand = np.array([outcome.miss[0], outcome.shortfall[0], outcome.miss[1], outcome.shortfall[1]]).T
    demands = tuple(DemandRisk(*figures) for figures in by_demand.tolist())
    overtime, outlook = overtime_outlooks(solved), build_outlook(solved)
    cost, cost_without = solved.costs.tolist()
    needed = float(case.route.minutes_needed(case.start.progress)) + case.start.repair_minutes
    regular = case.timeline.regular_minutes
    return Result(
        expected_cost=cost,
        cost_parts=CostParts(float(solved.shortage_costs[0]), outcome.overtime_cost, float(outcome.unfinished[0])),
        cost_without_overtime=cost_without,
        error_estimate=error,
        machine_load=needed / regular if regular else None,
        demands=demands,
        overtime=overtime,
        runs=run_finishes(solved, outlook),
        warnings=(*find_warnings(case, demands, overtime), *accuracy_warning(cost, error)),
        step=solved.lattice.step,
        outlook=outlook,
        cost_to_go=_cost_to_go(solved),
        case=case,
    )


def _cost_to_go(solved: Pass) -> CostToGo:
    stages, policy = solved.case.stages, solved.policy
    working = [(stage if isinstance(stage, Due) else stage.event).working for stage in stages]
    return CostToGo(
        np.array([*working, solved.case.timeline.axis.length]),
        solved.lattice.curve_progress(policy.stride),
        tuple(policy.costs_to_go[index] for index in range(len(stages) + 1)),
    )
