"""What happens to a spread at a due time."""

from abc import ABC, abstractmethod

import numpy as np

from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.lattice.spread import Spread
from otplanner.engine.overtime.timeline import Due
from otplanner.engine.schedule.shortage import Shortage

ON_TIME = 1e-7  # cells; an atom this close to covering a demand covers it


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

    def __init__(self, shortages: list[Shortage], lattice: Lattice) -> None:
        super().__init__(len(shortages))
        self._shortages, self._lattice = shortages, lattice
        covered = np.array([shortage.covered_at for shortage in shortages])
        positions = lattice.position_at(covered)
        self._cells = np.where(np.isinf(covered), covered, lattice.cells_below(positions))
        self._covered = np.where(np.isinf(covered), covered, positions).tolist()

    def ship(self, due: Due, spread: Spread, tracks: Spread) -> Spread:
        at_risk = [demand for demand in due.demands if self._covered[demand] > tracks.first - 1]
        if at_risk:
            positions = np.array([atom.position for atom in tracks.atoms])
            on_nodes, on_atoms = self._lattice.progress[:, tracks.window], self._lattice.progress_at(positions)
        for demand in at_risk:
            shortage, late = self._shortages[demand], positions < self._covered[demand] - ON_TIME
            self.miss[:, demand] = tracks.expect(tracks.share_below(self._cells[:, demand]), late)
            self.shortfall[:, demand] = tracks.expect(shortage.at(on_nodes), shortage.at(on_atoms) * late)
        return spread
