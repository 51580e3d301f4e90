"""Where the machine may be at one moment, and how that moves on.

The path on which the machine's state has not yet changed keeps a finite chance at one exact position.
It is carried beside the lattice as an atom, so that being exactly on time misses nothing.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from otplanner.engine.arrays import UP, Floats, Indices, Mask
from otplanner.engine.lattice.compiling import compiled
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.lattice.kernel import mixing_of, step_forward
from otplanner.engine.lattice.route import Start

NEGLIGIBLE = 1e-14  # nodes with less chance are dropped from the ends
ATOM_WEIGHT = 40  # an atom is misread whole or not at all, so a far smaller one matters
FAINT = 1e-7  # an atom with less chance is left to the lattice


class Atom(NamedTuple):
    row: int
    state: int
    position: float
    chance: float


@dataclass(frozen=True)
class Spread:
    first: int  # the node at which `chances` begins
    chances: Floats  # [row, state, node]
    atoms: tuple[Atom, ...]

    @property
    def window(self) -> slice:
        return slice(self.first, self.first + self.chances.shape[2])

    def regrouped(self, targets: Indices, rows: int) -> "Spread":
        """Each row added to its target row."""
        sums = np.zeros((rows, *self.chances.shape[1:]))
        for target, chances in zip(targets.tolist(), self.chances, strict=True):
            sums[target] += chances
        atoms = tuple(atom._replace(row=int(targets[atom.row])) for atom in self.atoms)
        return Spread(self.first, sums, atoms)

    def peak(self, last_node: int) -> float:
        """The most chance in one cell, or a multiple of an atom's. What has run to the last node does not count."""
        cells = self.chances[:, :, : max(last_node - self.first, 0)].sum(axis=1).max(initial=0)
        return max([float(cells), *(ATOM_WEIGHT * atom.chance for atom in self.atoms)])

    def with_atoms(self) -> Floats:
        """The chances with the atoms put on the nodes around them."""
        chances = self.chances.copy()
        for atom in self.atoms:
            imprint(chances, self.first, atom, atom.chance)
        return chances

    def by_track(self) -> "Spread":
        """All rows but the last, which follows the plan without overtime, as one."""
        last = len(self.chances) - 1
        if last == 1:
            return self
        atoms = tuple(atom._replace(row=int(atom.row == last)) for atom in self.atoms)
        return Spread(self.first, np.array([self.chances[:last].sum(axis=0), self.chances[last]]), atoms)

    def expect(self, on_nodes: Floats, on_atoms: Floats) -> Floats:
        """[row]: the expectation of a function, given [state, node of the window] and at each atom."""
        totals = self.chances.reshape(len(self.chances), -1) @ on_nodes.ravel()
        for atom, value in zip(self.atoms, on_atoms, strict=True):
            totals[atom.row] += atom.chance * value
        return totals

    def share_below(self, cells: Floats | float) -> Floats:
        """The share of each node of the window that lies among the lowest `cells` (one, or by state)."""
        nodes = np.arange(self.window.start, self.window.stop)
        return np.asarray(np.minimum(np.maximum(np.subtract.outer(cells, nodes), 0.0), 1.0))


class Mover:
    """Carries a spread through working time."""

    def __init__(self, lattice: Lattice, start: Start, *, rises_only: bool = True) -> None:
        self._lattice, self._start = lattice, start
        self._mixing = lattice.mixing
        self._still_stopped = 0.0
        self._waits = start.state != UP and rises_only
        if self._waits:
            # The stop under way waits in the cell behind the start, which nothing else can reach. With a
            # share of it up at once, the wait has the mean and variance of the repair.
            wait = max(start.repair_minutes, lattice.step / 2)
            failures, repairs = lattice.failures.copy(), lattice.step / lattice.repair_minutes
            failures[:, lattice.start_node - 1] = 0
            repairs[:, lattice.start_node - 1] = lattice.step / wait
            self._mixing = mixing_of(failures, repairs)
            self._still_stopped = start.repair_minutes / (wait + lattice.step / 2)

    def begin(self, rows: int) -> Spread:
        node = self._lattice.start_node
        atoms = tuple(Atom(row, self._start.state, float(node), 1.0) for row in range(rows))
        return Spread(node - 1, np.zeros((rows, self._lattice.states, 3)), atoms)

    def work(self, spread: Spread, works: Mask, steps: int, fraction: float) -> Spread:
        """Advance the rows that work by whole steps and a fraction of one more."""
        chances, last = spread.chances, self._lattice.nodes - 1
        if spread.atoms:
            chances = np.concatenate([chances, np.zeros((*chances.shape[:2], 3))], axis=2)[
                :, :, : last + 1 - spread.first
            ]
            for atom in spread.atoms:
                if works[atom.row]:
                    self._imprint(chances, spread.first, atom, +atom.chance)
        chances = _carry(np.ascontiguousarray(chances), works, spread.first, last, self._mixing, steps, float(fraction))
        atoms = []
        for atom in spread.atoms:
            if works[atom.row]:
                atom = self._survivor(chances, spread.first, atom, steps, fraction)
            if atom.chance:
                atoms.append(atom)
        return trimmed(Spread(spread.first, chances, tuple(atoms)))

    def _survivor(self, chances: Floats, first: int, atom: Atom, steps: int, fraction: float) -> Atom:
        """Take back from the lattice what is left of the atom."""
        position = atom.position
        if atom.state == UP:
            position += steps + fraction
            chance = atom.chance * self._lattice.chance_of_no_failure(atom.position, position)
        else:
            repair = self._lattice.repair_minutes[atom.state - 1, int(position)]
            repair = self._start.repair_minutes if self._waits else repair
            chance = atom.chance * math.exp(-(steps + fraction) * self._lattice.step / repair)
        if chance < FAINT:
            return atom._replace(chance=0.0)
        for shift, share in ((steps, 1 - fraction), (steps + 1, fraction)):
            self._imprint(
                chances, first, atom._replace(position=atom.position + shift * (atom.state == UP)), -chance * share
            )
        return atom._replace(position=min(position, self._lattice.nodes - 1.0), chance=chance)

    def _imprint(self, chances: Floats, first: int, atom: Atom, chance: float) -> None:
        if atom.state == UP or not self._waits:
            imprint(chances, first, atom, chance)
        else:
            node = self._lattice.start_node - first
            chances[atom.row, atom.state, node - 1] += chance * self._still_stopped
            chances[atom.row, UP, node] += chance * (1 - self._still_stopped)


def imprint(chances: Floats, first: int, atom: Atom, chance: float) -> None:
    """Add a chance at an atom's place, shared between the two nodes around it."""
    node, share = divmod(atom.position - first - (0.0 if atom.state == UP else 0.5), 1)
    for side, part in ((0, 1 - share), (1, share)):
        chances[atom.row, atom.state, min(int(node) + side, chances.shape[2] - 1)] += chance * part


def trimmed(spread: Spread) -> Spread:
    first, last = _used_nodes(np.ascontiguousarray(spread.chances))
    nodes = [first, last] if first <= last else []
    nodes += [math.floor(atom.position) - spread.first + side for atom in spread.atoms for side in (-1, 1)]
    low = max(0, min(nodes))
    return Spread(spread.first + low, spread.chances[:, :, low : max(nodes) + 1].copy(), spread.atoms)


@compiled
def _carry(chances: Floats, works: Mask, first: int, last: int, mixing: Floats, steps: int, fraction: float) -> Floats:
    rows, states, width = chances.shape
    later = np.zeros((rows, states, max(min(width + steps + 1, last + 1 - first), width)))
    for row in range(rows):
        moved = chances[row : row + 1]
        for further in range(1 + (works[row] and fraction > 0)):
            if works[row]:
                moved = step_forward(moved, first, last, mixing, 1 if further else steps)
            share = fraction if further else 1 - fraction * works[row]
            for state in range(states):
                source, target = moved[0, state], later[row, state]
                for node in range(len(source)):
                    target[node] += share * source[node]
    return later


@compiled
def _used_nodes(chances: Floats) -> tuple[int, int]:
    rows, states, nodes = chances.shape
    first, last = nodes, -1
    for row in range(rows):
        for state in range(states):
            low, high = 0, nodes - 1
            while low < first and abs(chances[row, state, low]) <= NEGLIGIBLE:
                low += 1
            while high > last and abs(chances[row, state, high]) <= NEGLIGIBLE:
                high -= 1
            first, last = low, high
    return first, last
