"""What happens to a spread at a due time."""

from abc import ABC, abstractmethod

import numpy as np

from otplanner.engine.arrays import Floats, Indices
from otplanner.engine.lattice.compiling import compiled
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.lattice.spread import Spread
from otplanner.engine.overtime.timeline import Due
from otplanner.engine.schedule.shortage import AMOUNT, DEMAND, FROM, TO

ON_TIME = 1e-7  # cells; an atom this close to covering a demand covers it
TRACK, POSITION, PROGRESS, CHANCE = range(4)  # the columns of atoms


class Shipping(ABC):
    """Gathers the figures of each demand, by track."""

    def __init__(self, demands: int) -> None:
        self.miss, self.shortfall = np.zeros((2, 2, demands))
        self.holding = np.zeros(2)

    @abstractmethod
    def ship(self, due: Due, spread: Spread, tracks: Spread) -> Spread:
        """The spread after the due time. `tracks` is the same spread with its rows summed by track."""


class ScheduleShipping(Shipping):
    """A shipment leaves progress as it is."""

    def __init__(self, ramps: Floats, demands: int, lattice: Lattice) -> None:
        """The ramps are in pieces."""
        super().__init__(demands)
        self._ramps, self._lattice = np.ascontiguousarray(ramps), lattice
        self._ramps_of: list[list[int]] = [[] for _ in range(demands)]
        for ramp, demand in enumerate(ramps[:, DEMAND].tolist()):
            self._ramps_of[int(demand)].append(ramp)
        ends, positions = ramps[:, TO], lattice.position_at(ramps[:, TO])
        self._ends = np.where(np.isinf(ends), ends, np.vstack([lattice.cells_below(positions), positions]))

    def ship(self, due: Due, spread: Spread, tracks: Spread) -> Spread:
        chosen = np.array([ramp for demand in due.demands for ramp in self._ramps_of[demand]], dtype=np.intp)
        atoms = [(a.row, a.position, self._lattice.progress_at(a.position), a.chance) for a in tracks.atoms]
        where = np.ascontiguousarray(tracks.chances), tracks.first, np.array(atoms, dtype=float).reshape(-1, 4)
        _count(chosen, self._ramps, self._ends, self._lattice.progress, *where, self.miss, self.shortfall)
        return spread


@compiled
def _count(
    chosen: Indices,
    ramps: Floats,
    ends: Floats,
    progress: Floats,
    chances: Floats,
    first: int,
    atoms: Floats,
    miss: Floats,
    shortfall: Floats,
) -> None:
    """`ends` is [each state's cells below the end, then its position; ramp]. Adds to the last two arguments."""
    tracks, states, width = chances.shape
    for ramp in chosen:
        demand, covered, position = int(ramps[ramp, DEMAND]), ramps[ramp, TO], ends[states, ramp]
        steepness = 1 / max(covered - ramps[ramp, FROM], 1e-200) if covered < np.inf else 1.0
        for track in range(tracks):
            missed, short = 0.0, 0.0
            for state in range(states):
                for node in range(first, int(min(position + 2, first + width))):
                    chance = chances[track, state, node - first]
                    missed += chance * min(max(ends[state, ramp] - node, 0.0), 1.0)
                    short += chance * min(max((covered - progress[state, node]) * steepness, 0.0), 1.0)
            for atom in range(len(atoms)):
                if atoms[atom, TRACK] == track and atoms[atom, POSITION] < position - ON_TIME:
                    missed += atoms[atom, CHANCE]
                    short += atoms[atom, CHANCE] * min(max((covered - atoms[atom, PROGRESS]) * steepness, 0.0), 1.0)
            miss[track, demand] = max(miss[track, demand], missed)
            shortfall[track, demand] += short * ramps[ramp, AMOUNT]
