"""Loads the compiled solver, or on a first start compiles it, by solving a very small plan."""

from otplanner.analysis.solving.solution import solve_any
from otplanner.engine.monitor import Monitor
from otplanner.plan.convert import to_plan

SMALL_PLAN = {
    "format": "otplan",
    "version": 1,
    "horizon": 60,
    "machine": {"mtbf": 30, "mttr": 10},
    "parts": [{"id": "A", "rate_per_hour": 60}],
    "runs": [{"part": "A", "quantity": 40}],
    "demands": [{"part": "A", "due": 60, "quantity": 40, "shortage_cost": 1}],
    "overtime": [{"id": "OT", "start": 30, "options": [{"minutes": 10, "cost": 2}]}],
}


def load_solver(monitor: Monitor) -> None:
    solve_any(to_plan(SMALL_PLAN), monitor)
