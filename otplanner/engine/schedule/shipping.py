"""What happens to a spread at a due time."""

from abc import ABC, abstractmethod

import numpy as np

from otplanner.engine.arrays import Floats, Indices
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.lattice.spread import Spread
from otplanner.engine.overtime.timeline import Due
from otplanner.engine.schedule.shortage import DEMAND, TO, pieces_lacking

ON_TIME = 1e-7  # cells; an atom this close to covering a demand covers it
TOGETHER = 50  # ramps, which bounds the memory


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
        self._ramps, self._lattice = ramps, lattice
        self._owners = ramps[:, DEMAND].astype(np.intp)
        self._ramps_of: list[list[int]] = [[] for _ in range(demands)]
        for ramp, demand in enumerate(self._owners.tolist()):
            self._ramps_of[demand].append(ramp)
        ends, positions = ramps[:, TO], lattice.position_at(ramps[:, TO])
        self._cells = np.where(np.isinf(ends), ends, lattice.cells_below(positions)).T
        self._ends = np.where(np.isinf(ends), ends, positions)

    def ship(self, due: Due, spread: Spread, tracks: Spread) -> Spread:
        ramps = np.array([ramp for demand in due.demands for ramp in self._ramps_of[demand]], dtype=np.intp)
        ramps = ramps[self._ends[ramps] > tracks.first - 1]
        for first in range(0, len(ramps), TOGETHER):
            self._count(ramps[first : first + TOGETHER], tracks)
        return spread

    def _count(self, ramps: Indices, tracks: Spread) -> None:
        nodes = slice(tracks.first, int(min(self._ends[ramps].max() + 2, tracks.window.stop)))
        chances = tracks.chances[:, :, : nodes.stop - nodes.start].reshape(2, -1).T
        below = (self._cells[ramps, :, np.newaxis] - np.arange(nodes.start, nodes.stop)).clip(0, 1)
        missed = below.reshape(len(ramps), -1) @ chances
        short = pieces_lacking(self._ramps[ramps], self._lattice.progress[:, nodes].ravel()) @ chances
        for atom in tracks.atoms:
            late = atom.chance * (atom.position < self._ends[ramps] - ON_TIME)
            missed[:, atom.row] += late
            short[:, atom.row] += (
                late * pieces_lacking(self._ramps[ramps], self._lattice.progress_at([atom.position]))[:, 0]
            )
        np.maximum.at(self.miss.T, self._owners[ramps], missed)
        np.add.at(self.shortfall.T, self._owners[ramps], short)
