"""The yardstick, and the plans that the benchmarks share."""

import json
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import otplanner
from otplanner.analysis.whatif.horizon import repeated
from otplanner.plan.convert import to_data, to_plan

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"


def case(name: str) -> otplanner.Plan:
    return otplanner.load(CASES / f"{name}.otplan")


def ten_times(plan: otplanner.Plan) -> otplanner.Plan:
    """Twenty weeks of the two-week plant, with the same parts throughout."""
    return to_plan(json.loads(json.dumps(to_data(repeated(plan, 10))).replace("\\u0000", " #")))


def seconds(job: Callable[[], object]) -> float:
    began = time.perf_counter()
    job()
    return time.perf_counter() - began


def yardstick() -> None:
    """The work of one plain backward pass over the two-week plant case at a one-minute step."""
    nodes, steps = 7_600, 10_680
    up, down = np.linspace(1, 2, nodes), np.linspace(2, 3, nodes)
    fail, repair = np.full(nodes - 1, 0.02), np.full(nodes - 1, 0.09)
    for _ in range(steps):
        gap = down[:-1] - up[1:]
        up[:-1] = up[1:] + fail * gap
        down[:-1] -= repair * gap


def report(name: str, job: Callable[[], object], turns: int = 3) -> float:
    """Print and give the median seconds. Each turn is paired with a yardstick, so a busy machine matters less."""
    pairs = [(seconds(job), seconds(yardstick)) for _ in range(turns)]
    took = statistics.median(job for job, _ in pairs)
    print(f"{name:44} {1000 * took:8.0f} ms {statistics.median(job / stick for job, stick in pairs):7.2f} yardsticks")
    return took
