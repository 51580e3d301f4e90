"""The backward pass: the least expected cost from every state, and the rules that attain it."""

import math
from dataclasses import dataclass

import numpy as np

from otplanner.engine.case import Case
from otplanner.engine.lattice import Lattice
from otplanner.engine.ledger import DecisionStage, WorkStage
from otplanner.engine.monitor import Monitor
from otplanner.engine.rule import Rule, choose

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
    values = np.repeat(case.final_values(lattice)[np.newaxis], case.final_rows, axis=0)
    policy.costs_to_go[len(case.stages)] = values[0, :, ::stride].astype(np.float32)
    for index, stage in reversed(list(enumerate(case.stages))):
        if isinstance(stage, WorkStage):
            monitor.report(1 - index / len(case.stages))
            if stage.works.all():
                values = lattice.work_back(values, stage.event.minutes, monitor)
            elif stage.works.any():
                values[stage.works] = lattice.work_back(values[stage.works], stage.event.minutes, monitor)
        elif not isinstance(stage, DecisionStage):
            values += np.interp(lattice.progress, *case.due_costs[stage])
        elif stage.event.offers:
            values, policy.rules[index] = choose(stage, values, lattice, stride)
        else:
            values = values[stage.targets[:, 0]]
        policy.costs_to_go[index] = values[0, :, ::stride].astype(np.float32)
    return policy
