"""The best choice at one decision, as bands of progress."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from otplanner.engine.arrays import Floats
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.overtime.ledger import NOT_ON_OFFER, DecisionStage

# A longer option must save this share of its price, and of the cost to go, or it counts as a tie.
TIE_IN_PRICE = 1e-6
TIE_IN_VALUE = 1e-11
TIE_FLOOR = 1e-9


class Stretch(NamedTuple):
    """From `low` up to `high`, as lattice positions, `choice` is best."""

    low: float
    high: float
    choice: int


@dataclass(frozen=True)
class Rule:
    stretches: list[list[list[Stretch]]]  # [row][state], rising; nothing is bought elsewhere
    savings: np.ndarray  # [row, offer, state, kept node], net of the price; NaN if not on offer
    stride: int  # nodes for each one kept

    def choice(self, row: int, state: int, position: float) -> int:
        return next((choice for low, high, choice in self.stretches[row][state] if low <= position < high), 0)


def choose(stage: DecisionStage, after: Floats, lattice: Lattice, stride: int) -> tuple[Floats, Rule]:
    """The values before a decision, and the rule that attains them."""
    declined = after[stage.targets[:, 0]]
    offers = len(stage.costs) - 1
    kept = np.full((len(declined), offers, *declined[0, :, ::stride].shape), np.nan, dtype=np.float32)
    margins = np.full((1 + offers, *declined.shape), -np.inf)
    margins[0] = 0
    best = np.zeros(declined.shape, dtype=np.int8)
    best_margin = np.zeros_like(declined)
    values = declined.copy()
    tie = TIE_FLOOR + TIE_IN_PRICE * np.abs(stage.costs).max() + TIE_IN_VALUE * np.abs(after[0]).max()
    for choice in range(1, 1 + offers):
        rows = np.flatnonzero(stage.targets[:, choice] != NOT_ON_OFFER)
        saving = declined[rows] - after[stage.targets[rows, choice]] - stage.costs[choice]
        kept[rows, choice - 1] = saving[:, :, ::stride]
        margins[choice, rows] = saving - choice * tie
        np.putmask(best, margins[choice] > best_margin, choice)
        np.maximum(best_margin, margins[choice], out=best_margin)
    values -= best_margin + tie * best
    return values, Rule(_stretches(best, margins, lattice), kept, stride)


def _stretches(best: np.ndarray, margins: Floats, lattice: Lattice) -> list[list[list[Stretch]]]:
    rows, states, nodes = np.unravel_index(
        np.flatnonzero(best[:, :, 1:] != best[:, :, :-1]), (*best.shape[:2], best.shape[2] - 1)
    )
    below, above = best[rows, states, nodes], best[rows, states, nodes + 1]
    lead, lag = (margins[below, rows, states, node] - margins[above, rows, states, node] for node in (nodes, nodes + 1))
    crossings = lattice.positions[states, nodes] + lead / (lead - lag)
    changes = [[[(-np.inf, first)] for first in row] for row in best[:, :, 0].tolist()]
    for row, state, at, choice in zip(*(a.tolist() for a in (rows, states, crossings, above)), strict=True):
        changes[row][state].append((at, choice))
    return [[_between(points) for points in row] for row in changes]


def _between(changes: list[tuple[float, int]]) -> list[Stretch]:
    ends = [at for at, _ in changes[1:]] + [np.inf]
    return [Stretch(low, high, choice) for (low, choice), high in zip(changes, ends, strict=True) if choice]
