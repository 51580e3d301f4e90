"""Costs of many variants of one plan, on one grid so that their differences are smooth."""

from collections.abc import Callable, Sequence
from copy import copy

from otplanner.analysis.solving.result import Result
from otplanner.engine.arrays import UP
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.monitor import Monitor
from otplanner.engine.passes.backward import least_cost
from otplanner.engine.passes.step_choice import run_pass
from otplanner.engine.schedule.case import Case

SEARCH_ROUNDS = 6


class Pricer:
    def __init__(self, result: Result, monitor: Monitor, *, rough: bool = False) -> None:
        self.step = result.step * (2 if rough else 1)
        self._monitor = Monitor(cancelled=monitor.cancelled)
        case = result.case
        lattice = Lattice(case.route, case.start, self.step)
        first_due = min((due.working for due in case.due_costs), default=0.0) / self.step
        unbroken = lattice.chance_of_no_failure(
            lattice.start_node, lattice.start_node + max(first_due, lattice.nodes / 4)
        )
        # Only the forward pass is exact about a stop under way, or a real chance of no failure at all.
        self.smooth = case.start.state == UP and unbroken < 0.01

    def watched_by(self, monitor: Monitor) -> "Pricer":
        """For another thread."""
        other = copy(self)
        other._monitor = monitor
        return other

    def cost(self, case: Case) -> float:
        if self.smooth:
            return least_cost(case, Lattice(case.route, case.start, self.step), self._monitor)
        return float(run_pass(case, self.step, self._monitor).costs[0])


def cheapest(cost: Callable[[float], float], candidates: Sequence[float], precision: float) -> float:
    """The best of some candidates, then of the points between its neighbours. Ties go to the smaller size."""
    from scipy.optimize import minimize_scalar  # slow to import, and not needed to open the window

    points = sorted(set(candidates))
    best = min(points, key=lambda point: (round(cost(point), 6), abs(point)))
    index = points.index(best)
    low, high = points[max(index - 1, 0)], points[min(index + 1, len(points) - 1)]
    if high - low <= 2 * precision:
        return best
    options = {"xatol": precision, "maxiter": SEARCH_ROUNDS}
    found = minimize_scalar(cost, bounds=(low, high), method="bounded", options=options)
    return float(found.x) if found.fun < cost(best) - 1e-6 else best
