"""Loads the compiled solver, or on a first start compiles it, by solving a very small plan."""

import atexit
import gc
import subprocess
import sys
from contextlib import suppress

import numpy as np

from otplanner.analysis.solving.solution import solve_any
from otplanner.engine.lattice.compiling import is_first_start
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.monitor import Monitor, cores
from otplanner.engine.overtime.bands import best_rule
from otplanner.engine.overtime.ledger import DecisionStage
from otplanner.engine.passes.forward import follow_policy
from otplanner.engine.schedule.case import build_case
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


def share_first_compilation() -> None:
    """Numba compiles on one core, so a second process makes what the solver needs last. It may fail harmlessly."""
    if cores() > 1 and is_first_start():
        with suppress(OSError):
            helper = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            atexit.register(helper.kill)


def compile_all_but_the_sweep() -> None:
    case = build_case(to_plan(SMALL_PLAN))
    lattice = Lattice(case.route, case.start, 1.0)
    rules = {
        index: best_rule(stage, np.zeros((stage.rows_after, lattice.states, lattice.nodes)), 1)
        for index, stage in enumerate(case.stages)
        if isinstance(stage, DecisionStage) and stage.event.offers
    }
    follow_policy(case, lattice, rules, Monitor())


if __name__ == "__main__":
    gc.disable()
    compile_all_but_the_sweep()
