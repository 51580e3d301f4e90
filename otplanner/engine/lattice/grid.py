"""The route on a grid, with one step `h` for both time and progress.

A position counts cells from the first node, and the start lies exactly on a node. Stops too brief for
the step are stood in for by rarer, longer ones and a steady slowdown, with the same mean and variance
of downtime; only then is a cell less than `h` of progress.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from otplanner.engine.arrays import UP, Floats
from otplanner.engine.lattice.kernel import MOST_STEPS, Mixing, step_back
from otplanner.engine.lattice.route import Route, Start
from otplanner.engine.monitor import Monitor

SETTLED = 1e-17  # of the cost at the first node
WHOLE = 1e-6  # steps; a remainder below this is rounding


def longest_faithful_step(route: Route) -> float:
    """Up to this step every chance of the kernel lies in 0..1 without a stand-in."""
    fails = (route.failure_rate > 0) & (np.diff(route.edges) > 0)
    if not fails.any():
        return math.inf
    return float(min(2 * route.repair_minutes[fails].min(), 1 / route.failure_rate[fails].max()))


def _stand_ins(route: Route, step: float) -> tuple[Floats, Floats, Floats]:
    """For each segment: minutes while up, and by kind of stop the failures and the mean repair."""
    rate, repair = route.failure_rate, np.maximum(route.repair_minutes, 1e-12)
    longer = np.maximum(1, np.maximum(step / (2 * repair), np.sqrt(rate * step)))
    minutes = np.diff(route.edges)
    slowdown = (rate * repair * (1 - 1 / longer)).sum(axis=0)
    return minutes * (1 + slowdown), minutes * rate / longer**2, repair * longer


def steady_cell(route: Route, step: float) -> tuple[float, Floats, Floats]:
    """For a route of one run: the progress in a cell, and by kind of stop lam*h and mu*h."""
    minutes, failures, repair = (values[..., -1] for values in _stand_ins(route, step))
    cells = float(minutes) / step
    return float(route.marks[-1] - route.marks[0]) / cells, failures / cells, step / repair


def count_nodes(route: Route, step: float) -> float:
    return float(_stand_ins(route, step)[0].sum()) / step + 4


def split_steps(minutes: float, step: float, most: int = MOST_STEPS) -> Iterator[tuple[int, float]]:
    """Whole steps in batches; the last batch has the fraction of a step that remains."""
    whole = math.floor(minutes / step + WHOLE)
    fraction = minutes / step - whole
    while whole > most:
        yield most, 0.0
        whole -= most
    yield whole, fraction if fraction > WHOLE else 0.0


class Lattice:
    def __init__(self, route: Route, start: Start, step: float) -> None:
        self.step, self.states = step, route.states
        minutes, failures, repair = _stand_ins(route, step)
        edges = np.concatenate([[0.0], np.cumsum(minutes)]) / step
        begun = float(np.interp(start.progress, route.marks, edges))
        self.start_node = math.ceil(begun) + 1
        self._edges = edges + (self.start_node - begun)
        self._route_edges = route.marks
        self.progress_per_cell = step if route.levels is None else steady_cell(route, step)[0]
        self.nodes = math.ceil(self._edges[-1]) + 2
        nodes = np.arange(self.nodes + 1.0)
        self.positions = np.array([nodes[:-1]] + [nodes[:-1] + 0.5] * (self.states - 1))  # [state, node]
        self.progress = self.progress_at(self.positions)

        self._failures, self._downtime = (
            np.concatenate([np.zeros((len(amounts), 1)), np.cumsum(amounts, axis=1)], axis=1)
            for amounts in (failures, failures * repair)
        )
        self._all_failures = self._failures.sum(axis=0)
        self.failures, downtime = (
            np.array([np.diff(np.interp(nodes, self._edges, total)) for total in totals])
            for totals in (self._failures, self._downtime)
        )
        segments = np.clip(np.searchsorted(self._edges, nodes[:-1] + 0.5) - 1, 0, len(minutes) - 1)
        # Each cell keeps its expected downtime; one that cannot fail takes the repair time of its run.
        self.repair_minutes = repair[:, segments]
        np.divide(downtime, self.failures, out=self.repair_minutes, where=self.failures > 1e-13)
        self.repair_minutes = np.maximum(self.repair_minutes, step / 2)
        self.mixing = Mixing.of(self.failures, step / self.repair_minutes)

    @property
    def end(self) -> float:
        """The position at which the schedule is done."""
        return float(self._edges[-1])

    def progress_at(self, positions: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(positions), self._edges, self._route_edges))

    def curve_progress(self, stride: int) -> Floats:
        """[state, kept node], running on past both ends so that a curve over it can be interpolated."""
        positions = self.positions[:, ::stride]
        beyond = positions - np.clip(positions, self._edges[0], self.end)
        return np.asarray(self.progress[:, ::stride] + beyond * self.progress_per_cell)

    def position_at(self, progress: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(progress), self._route_edges, self._edges))

    def chance_of_no_failure(self, start: float, end: float) -> float:
        before, after = np.interp([start, end], self._edges, self._all_failures)
        return math.exp(before - after)

    def cells_below(self, positions: Floats) -> Floats:
        """[state, position]: how many of each state's cells lie below, with the share of the one cut.

        A stopped machine can only be where it could fail, so its share goes by downtime, not by length.
        """
        below = np.array([positions + 0.5] + [positions] * (self.states - 1))
        cells = np.floor(positions)
        for state, total in enumerate(self._downtime, start=UP + 1):
            low, cut, high = np.interp([cells, positions, cells + 1], self._edges, total)
            share = np.divide(cut - low, high - low, out=positions - cells, where=high > low)
            below[state] = cells + share
        return below

    def work_back(self, values: Floats, minutes: float, monitor: Monitor) -> Floats:
        """Values [row, state, node] before so many minutes of work, written over those after."""
        # Far enough ahead nothing is left to pay. Values depend only on those further on, so it stays that way.
        paying = (np.abs(values).max(axis=(0, 1)) > SETTLED * abs(values[0, UP, 0])).nonzero()[0]
        active = values[:, :, : int(paying[-1]) + 2 if len(paying) else 2]
        for steps, fraction in split_steps(minutes, self.step):
            monitor.check()
            if steps:
                active = step_back(active, self.mixing, steps)
            if fraction:
                active = active + fraction * (step_back(active, self.mixing, 1) - active)
        values[:, :, : active.shape[2]] = active
        return values
