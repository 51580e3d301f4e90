"""One step of the machine on the lattice, backward for values and forward for chances.

Node i is up at position i*h; stopped states sit half a cell further on. A step of h minutes shifts the
up state one node and mixes the states of each cell with inverse(I - G*h/2) @ (I + G*h/2), where G is
the cell's generator. With failure rates lam_k and repair rates mu_k, that matrix comes down to

    a_k = lam_k*h / (1 + mu_k*h/2)      p_k = a_k / (1 + sum(a)/2)      b_k = mu_k*h / (1 + mu_k*h/2)

    gap_k = stopped_k - up      change = sum(p_k * gap_k)
    up += change                stopped_k += b_k * (change/2 - gap_k)

and for one kind of stop to `stopped -= q * gap`, with q = b * (1 - p/2).

Arrays are [row, state, node]. The loops lay all rows end to end, with padding between them, and slide a
view along the up state rather than move it: each step is then a few operations on flat arrays.
"""

from dataclasses import dataclass

import numpy as np

from otplanner.engine.arrays import UP, Floats

MOST_STEPS = 64  # in one call, which bounds the padding and the wait for a cancel
CACHE_CELLS = 16_000  # more than this many cells at once no longer fit the processor's cache


@dataclass(frozen=True)
class Mixing:
    """Both are [kind of stop, node + MOST_STEPS], and 0 from the last node on, where all stands still."""

    fail: Floats  # p
    repair: Floats  # q for one kind of stop, b for two

    @classmethod
    def of(cls, failures: Floats, repairs: Floats) -> "Mixing":
        """From lam*h and mu*h, each [kind of stop, node]."""
        a, b = failures / (1 + repairs / 2), repairs / (1 + repairs / 2)
        p = a / (1 + a.sum(axis=0) / 2)
        padded = np.zeros((2, len(p), p.shape[1] + MOST_STEPS))
        padded[:, :, : p.shape[1] - 1] = p[:, :-1], (b * (1 - p / 2) if len(p) == 1 else b)[:, :-1]
        return cls(*padded)

    def laid_out(self, first: int, width: int, rows: int, still: int = 0) -> tuple[Floats, Floats]:
        """Both again for each row, end to end. In the last `still` nodes of each row nothing mixes."""
        chances = np.empty((2, len(self.fail), rows, width))
        chances[0], chances[1] = (each[:, np.newaxis, first : first + width] for each in (self.fail, self.repair))
        chances[..., width - still :] = 0
        fail, repair = chances.reshape(2, len(self.fail), -1)
        return fail, repair


def step_back(values: Floats, mixing: Mixing, steps: int) -> Floats:
    """The values `steps` steps earlier. They may end short of the lattice; their last node stays as it is."""
    rows, states, nodes = values.shape
    together = max(1, CACHE_CELLS // nodes)
    if rows > together:
        return np.concatenate([step_back(values[r : r + together], mixing, steps) for r in range(0, rows, together)])
    width = nodes + steps
    size = rows * width
    flat = np.zeros((states, size + steps))
    grid = flat[:, :size].reshape(states, rows, width)
    grid[:, :, :nodes] = values.transpose(1, 0, 2)
    grid[UP, :, nodes:] = values[:, UP, -1:]
    fail, repair = mixing.laid_out(0, width, rows, still=steps + 1)
    ups, stopped = flat[UP], flat[1:, :size]
    (_back_one_kind if states == 2 else _back_two_kinds)(ups, stopped, fail, repair, steps)
    earlier = np.empty_like(values)
    earlier[:, UP] = ups[steps:].reshape(rows, width)[:, :nodes]
    earlier[:, 1:] = grid[1:, :, :nodes].transpose(1, 0, 2)
    return earlier


def step_forward(chances: Floats, first: int, mixing: Mixing, steps: int) -> Floats:
    """The chances `steps` steps later. Both start at node `first`; the result is `steps` nodes wider."""
    rows, states, nodes = chances.shape
    width = nodes + steps
    size = rows * width
    flat = np.zeros((states, steps + size))
    grid = flat[:, steps:].reshape(states, rows, width)
    grid[:, :, :nodes] = chances.transpose(1, 0, 2)
    fail, repair = mixing.laid_out(first, width, rows)
    ups, stopped = flat[UP], flat[1:, steps:]
    (_forward_one_kind if states == 2 else _forward_two_kinds)(ups, stopped, fail, repair, steps)
    later = np.empty((rows, states, width))
    later[:, UP] = ups[:size].reshape(rows, width)
    later[:, 1:] = grid[1:].transpose(1, 0, 2)
    return later


def _back_one_kind(ups: Floats, stopped: Floats, p: Floats, q: Floats, steps: int) -> None:
    (down,), (fail,), (repair,) = stopped, p, q
    size = len(down)
    gap, change = np.empty((2, size))
    for shift in range(1, steps + 1):
        up = ups[shift : shift + size]
        np.subtract(down, up, gap)
        up += np.multiply(fail, gap, change)
        gap *= repair
        down -= gap


def _back_two_kinds(ups: Floats, stopped: Floats, p: Floats, b: Floats, steps: int) -> None:
    size = len(stopped[0])
    for shift in range(1, steps + 1):
        up = ups[shift : shift + size]
        gaps = stopped[0] - up, stopped[1] - up
        change = p[0] * gaps[0]
        change += p[1] * gaps[1]
        up += change
        change *= 0.5
        for state, gap, repair in zip(stopped, gaps, b, strict=True):
            gap -= change
            gap *= repair
            state -= gap


def _forward_one_kind(ups: Floats, stopped: Floats, p: Floats, q: Floats, steps: int) -> None:
    (down,), (fail,), (repair,) = stopped, p, q
    size = len(down)
    flow, back = np.empty((2, size))
    for shift in range(steps, 0, -1):
        up = ups[shift : shift + size]
        np.multiply(fail, up, flow)
        flow -= np.multiply(repair, down, back)
        up -= flow
        down += flow


def _forward_two_kinds(ups: Floats, stopped: Floats, p: Floats, b: Floats, steps: int) -> None:
    size = len(stopped[0])
    for shift in range(steps, 0, -1):
        up = ups[shift : shift + size]
        repaired = b[0] * stopped[0], b[1] * stopped[1]
        exposed = up + 0.5 * (repaired[0] + repaired[1])
        for state, back, fail in zip(stopped, repaired, p, strict=True):
            flow = fail * exposed
            flow -= back
            state += flow
            up -= flow
