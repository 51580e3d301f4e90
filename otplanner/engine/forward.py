"""The forward pass: follow the policy from the start and add up what happens.

One more row than the ledgers need, the last, follows the plan with no more overtime. Results come by
track: 0 under the policy, 1 without overtime.
"""

from dataclasses import dataclass, field

import numpy as np

from otplanner.engine.arrays import UP, Floats
from otplanner.engine.case import Case
from otplanner.engine.kernel import MOST_STEPS
from otplanner.engine.lattice import Lattice, split_steps
from otplanner.engine.ledger import DecisionStage, WorkStage
from otplanner.engine.monitor import Monitor
from otplanner.engine.rule import Rule
from otplanner.engine.spread import Mover, Spread
from otplanner.engine.timeline import Due

SNAPSHOTS = 60  # at least about this many over the plan


@dataclass
class Outcome:
    miss: Floats  # [track, demand]
    shortfall: Floats  # [track, demand]
    holding: Floats  # [track]
    unfinished: Floats  # [track]
    overtime_cost: float = 0.0
    choices: dict[int, Floats] = field(default_factory=dict)  # by stage: [choice]
    arrivals: dict[int, Spread] = field(default_factory=dict)  # by stage, for the decisions
    snapshots: list[tuple[float, Spread]] = field(default_factory=list)  # by working time; rows are tracks


def follow_policy(case: Case, lattice: Lattice, rules: dict[int, Rule], monitor: Monitor) -> Outcome:
    shipping = case.shipping(lattice)
    outcome = Outcome(shipping.miss, shipping.shortfall, shipping.holding, np.zeros(2))
    mover = Mover(lattice, case.start, rises_only=case.rises_only)
    spread = tracks = mover.begin(rows=2)
    outcome.snapshots.append((0.0, tracks))
    batch = min(MOST_STEPS, max(1, round(case.timeline.axis.length / lattice.step / SNAPSHOTS)))
    for index, stage in enumerate(case.stages):
        if isinstance(stage, WorkStage):
            works, working = np.append(stage.works, stage.works[0]), stage.event.working
            for steps, fraction in split_steps(stage.event.minutes, lattice.step, batch):
                monitor.report(index / len(case.stages))
                if works.any():
                    spread = mover.work(spread, works, steps, fraction)
                    tracks = spread.by_track()
                working += (steps + fraction) * lattice.step
                outcome.snapshots.append((working, tracks))
        elif isinstance(stage, Due):
            if (shipped := shipping.ship(stage, spread, tracks)) is not spread:
                spread, tracks = shipped, shipped.by_track()
                outcome.snapshots.append((stage.working, tracks))
        elif stage.event.offers:
            outcome.arrivals[index] = spread
            spread, outcome.choices[index] = _decide(spread, stage, rules[index], lattice)
            outcome.overtime_cost += float(outcome.choices[index] @ stage.costs)
        else:
            spread = _declined(spread, stage)
    outcome.unfinished = case.final_cost(tracks, lattice, case.final_values(lattice))
    outcome.miss = np.clip(outcome.miss, 0, 1)
    outcome.shortfall = np.clip(outcome.shortfall, 0, [shortage.pieces[0] for shortage in case.shortages])
    return outcome


def _declined(spread: Spread, stage: DecisionStage) -> Spread:
    return spread.regrouped(np.append(stage.targets[:, 0], stage.rows_after), stage.rows_after + 1)


def _decide(spread: Spread, stage: DecisionStage, rule: Rule, lattice: Lattice) -> tuple[Spread, Floats]:
    """Move each row's chances to the rows that its choices lead to; also the chance of each choice."""
    chances, choices = _declined(spread, stage).chances, np.zeros(len(stage.costs))
    window = spread.window
    for row, targets in enumerate(stage.targets.tolist()):
        for state, stretches in enumerate(rule.stretches[row]):
            offset = 0.5 if state == UP else 0.0
            for low, high, choice in stretches:
                if high + offset > window.start and low + offset < window.stop:
                    share = spread.share_below(high + offset) - spread.share_below(low + offset)
                    buying = spread.chances[row, state] * share
                    chances[targets[0], state] -= buying
                    chances[targets[choice], state] += buying
                    choices[choice] += buying.sum()
    atoms = []
    for atom in spread.atoms:
        if atom.row == len(stage.targets):
            atoms.append(atom._replace(row=stage.rows_after))
            continue
        choice = rule.choice(atom.row, atom.state, atom.position) if atom.position < lattice.end else 0
        choices[choice] += atom.chance
        atoms.append(atom._replace(row=int(stage.targets[atom.row, choice])))
    choices = np.clip(choices, 0, 1)
    choices[0] = max(0.0, 1 - choices[1:].sum())
    return Spread(spread.first, chances, tuple(atoms)), choices
