"""The backward pass: the least expected cost from every state, and the rules that attain it."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from otplanner.engine.arrays import UP, Floats
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.monitor import Monitor
from otplanner.engine.overtime.bands import Rule, choose
from otplanner.engine.overtime.ledger import NOT_ON_OFFER, DecisionStage, WorkStage
from otplanner.engine.schedule.case import Case

KEPT_NUMBERS = 12_000_000  # curves for the charts are thinned to about this many in all


@dataclass(frozen=True)
class Policy:
    rules: dict[int, Rule]  # by stage
    costs_to_go: dict[int, np.ndarray]  # by stage: [state, kept node] before it, if nothing more was bought
    stride: int


def find_policy(case: Case, lattice: Lattice, monitor: Monitor) -> Policy:
    curves = len(case.stages) + sum(s.targets[:, 1:].size for s in case.stages if isinstance(s, DecisionStage))
    stride = max(1, math.ceil(curves * lattice.progress.size / KEPT_NUMBERS))
    policy = Policy({}, {}, stride)

    def decide(index: int, stage: DecisionStage, after: Floats) -> Floats:
        values, policy.rules[index] = choose(stage, after, lattice, stride)
        return values

    for index, values in _sweep(case, lattice, decide, monitor):
        policy.costs_to_go[index] = values[0, :, ::stride].astype(np.float32)
    return policy


def least_cost(case: Case, lattice: Lattice, monitor: Monitor) -> float:
    """The cost from the start with the machine up, without the work of finding the bands."""

    def decide(_: int, stage: DecisionStage, after: Floats) -> Floats:
        prices = np.where(stage.targets == NOT_ON_OFFER, np.inf, stage.costs)
        return np.asarray((after[stage.targets] + prices[:, :, np.newaxis, np.newaxis]).min(axis=1))

    ((_, values),) = deque(_sweep(case, lattice, decide, monitor), maxlen=1)
    return float(values[0, UP, lattice.start_node])


def _sweep(
    case: Case, lattice: Lattice, decide: Callable[[int, DecisionStage, Floats], Floats], monitor: Monitor
) -> Iterator[tuple[int, Floats]]:
    """The values [row, state, node] before each stage, from the horizon back. They are reused: copy to keep."""
    values = np.repeat(case.final_values(lattice)[np.newaxis], case.final_rows, axis=0)
    yield len(case.stages), values
    for index, stage in reversed(list(enumerate(case.stages))):
        if isinstance(stage, WorkStage):
            monitor.report(1 - index / len(case.stages))
            if stage.works.all():
                values = lattice.work_back(values, stage.event.minutes, monitor)
            elif stage.works.any():
                values[stage.works] = lattice.work_back(values[stage.works], stage.event.minutes, monitor)
        elif not isinstance(stage, DecisionStage):
            values = case.before_due(stage, values, lattice)
        elif stage.event.offers:
            values = decide(index, stage, values)
        else:
            values = values[stage.targets[:, 0]]
        yield index, values
