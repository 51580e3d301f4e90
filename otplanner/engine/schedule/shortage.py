"""How many pieces each demand is short, as a function of progress."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from otplanner.engine.arrays import Floats
from otplanner.engine.lattice.route import Route
from otplanner.plan.model import Plan

ROUNDING = 1e-11  # relative; sums of fractional pieces must not leave a demand a speck short


@dataclass(frozen=True)
class Shortage:
    """Piecewise linear, and level beyond its knots."""

    knots: Sequence[float]  # progress
    pieces: Sequence[float]
    cost_per_piece: float
    needed: float  # pieces that the runs must have made to cover it

    @property
    def covered_at(self) -> float:
        """The progress from which nothing is short."""
        if self.pieces[-1] > 0:
            return np.inf
        return self.knots[-1] if self.pieces[0] > 0 else -np.inf

    def at(self, progress: Floats) -> Floats:
        return np.asarray(np.interp(progress, self.knots, self.pieces))


def build_shortages(plan: Plan, route: Route, due: Sequence[float]) -> list[Shortage]:
    """One for each demand, in file order."""
    edges = route.edges.tolist()
    knots: dict[str, list[float]] = defaultdict(lambda: [0.0])
    made: dict[str, list[float]] = defaultdict(lambda: [0.0])
    for index, run in enumerate(plan.runs):
        knots[run.part] += edges[2 * index + 1 : 2 * index + 3]
        made[run.part] += [made[run.part][-1], made[run.part][-1] + run.quantity]
    owed = {part.id: -part.inventory for part in plan.parts}
    size = {part.id: abs(part.inventory) for part in plan.parts}
    shortages = {}
    for index in sorted(range(len(due)), key=due.__getitem__):
        demand = plan.demands[index]
        owed[demand.part] += demand.quantity
        size[demand.part] += demand.quantity
        needed = _snapped(owed[demand.part], made[demand.part], ROUNDING * size[demand.part])
        curve = _curve(knots[demand.part], made[demand.part], needed, demand.quantity)
        shortages[index] = Shortage(*curve, demand.shortage_cost, needed)
    return [shortages[index] for index in range(len(due))]


def total_cost(shortages: Sequence[Shortage]) -> tuple[Floats, Floats]:
    """Knots and values of the summed cost of several demands."""
    shortages = [shortage for shortage in shortages if shortage.pieces[0]] or shortages[:1]
    knots = np.array(sorted({knot for shortage in shortages for knot in shortage.knots}))
    costs = np.zeros(len(knots))
    for shortage in shortages:
        costs += shortage.cost_per_piece * shortage.at(knots)
    return knots, costs


def _snapped(needed: float, made: list[float], tolerance: float) -> float:
    nearest = made[min(bisect_left(made, needed - tolerance), len(made) - 1)]
    return nearest if abs(nearest - needed) <= tolerance else needed


def _curve(knots: list[float], made: list[float], needed: float, quantity: float) -> tuple[list[float], list[float]]:
    least, most = max(needed - quantity, 0.0), min(needed, made[-1])
    if least >= most:
        return [0.0], [min(max(needed, 0.0), quantity)]

    def reaching(pieces: float, after: int) -> float:
        share = (pieces - made[after - 1]) / (made[after] - made[after - 1])
        return knots[after - 1] + share * (knots[after] - knots[after - 1])

    first, last = bisect_right(made, least), bisect_left(made, most)
    progress = [reaching(least, first), *knots[first:last], reaching(most, last)]
    return progress, [needed - pieces for pieces in (least, *made[first:last], most)]
