"""The best fixed quantities for a single delivery.

For one part, with the others held, every target is priced at once, so sweeps over the parts climb to a
peak. Changeovers make for several peaks, one for each choice of parts. Each choice is started from the
targets at which all its parts earn the same from a minute.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from otplanner.engine.arrays import UP, Floats
from otplanner.engine.monitor import Monitor
from otplanner.engine.uncertain_demand.delivery_part import Line, after_waiting, later_by

Targets = tuple[int, ...]  # a node for each part; 0 leaves it out
Choice = tuple[bool, ...]  # which parts are made
TRIED_IN_FULL = 5  # parts
MOST_SWEEPS, QUICK_SWEEPS = 40, 2
TIME_SHARES = (0.8, 0.9, 0.96, 1.0, 1.04, 1.1, 1.25)
TIE = 1e-9


class TargetSearch:
    def __init__(self, lines: Sequence[Line], time_left: Floats, monitor: Monitor) -> None:
        self._lines, self._time_left, self._monitor = (
            lines,
            time_left[: 1 + time_left.nonzero()[0].max(initial=0)],
            monitor,
        )
        self._size = len(self._time_left)
        self._steps = float(self._time_left @ np.arange(self._size))
        self._tie = TIE * (1 + sum(float(line.gains[UP, -1]) for line in lines))
        self._worthy = np.array([line.most > 0 for line in lines], dtype=bool)
        # Both [part, node from 1]: what a target gains, and the steps that it takes on average.
        self._gains = np.full((len(lines), max((len(line.made) for line in lines), default=2) - 1), -np.inf)
        self._durations = np.zeros_like(self._gains)
        for gains, durations, line in zip(self._gains, self._durations, lines, strict=True):
            gains[: len(line.made) - 1] = line.gains[UP, 1:]
            durations[:] = line.slowdown * np.arange(1, len(durations) + 1) + line.changeover
        self._dearest = max((float(np.diff(line.gains[UP]).max()) for line in lines), default=0.0)

    def best(self) -> Targets:
        worthy = self._worthy.tolist()
        if sum(worthy) <= TRIED_IN_FULL:
            starts = [self._start(choice) for choice in product(*((True, False)[not each :] for each in worthy))]
            return max((self.climb(start) for start in starts), key=self.gain)
        best = max((self.climb(self._start(choice), QUICK_SWEEPS) for choice in self._likely_choices()), key=self.gain)
        tried: set[Choice] = set()
        while True:
            best = self.climb(best)
            fresh = [choice for choice in self._neighbours(best) if choice not in tried]
            tried.update(fresh)
            starts = sorted((self._start(choice) for choice in fresh), key=self.gain, reverse=True)[:4]
            rival = max((self.climb(start, QUICK_SWEEPS) for start in starts), key=self.gain, default=best)
            if self.gain(rival) <= self.gain(best) + self._tie:
                return best
            best = rival

    def gain(self, targets: Targets) -> float:
        return float(self._time_left @ self._values(targets)[0])

    def climb(self, targets: Targets, sweeps: int = MOST_SWEEPS) -> Targets:
        for _ in range(sweeps):
            before, targets = targets, tuple(node for node, _ in self._sweep(targets))
            if targets == before:
                break
        return targets

    def quantities(self, targets: Targets) -> list[float]:
        """In pieces, with a target between two nodes placed by a parabola."""
        pieces = []
        for line, (node, gains) in zip(self._lines, self._sweep(targets, keep=True), strict=True):
            if 1 < node < len(gains) - 1 and (bend := 2 * gains[node] - gains[node - 1] - gains[node + 1]) > self._tie:
                offset = np.clip((gains[node + 1] - gains[node - 1]) / (2 * bend), -0.5, 0.5)
                pieces.append(float(np.interp(node + offset, np.arange(len(gains)), line.made)))
            else:
                pieces.append(0.0 if not node else line.most if node == len(gains) - 1 else float(line.made[node]))
        return pieces

    def made_in_full(self, targets: Targets) -> list[float]:
        """The chance that each target is reached."""
        chances, reached = self._time_left, []
        for line, node in zip(self._lines, targets, strict=True):
            chances = self._through(after_waiting(chances, line.changeover), line, node) if node else chances
            reached.append(float(np.clip(chances.sum(), 0, 1)) if node else 0.0)
        return reached

    def _values(self, targets: Targets) -> list[Floats]:
        """Before each part and after the last: the gain still to come, by time left."""
        self._monitor.check()
        values: list[Floats] = [np.zeros(self._size)]
        for line, node in zip(reversed(self._lines), reversed(targets), strict=True):
            later = values[0]
            if node:
                begun = (
                    line.reached_gains[node, : self._size]
                    + np.convolve(later, self._arrivals(line, node))[: self._size]
                )
                later = later_by(begun, line.changeover)
            values.insert(0, later)
        return values

    def _arrivals(self, line: Line, node: int) -> Floats:
        return line.arrivals[node, : self._size]

    def _through(self, chances: Floats, line: Line, node: int) -> Floats:
        return np.convolve(chances[::-1], self._arrivals(line, node))[: self._size][::-1]

    def _sweep(self, targets: Targets, *, keep: bool = False) -> Iterator[tuple[int, Floats]]:
        """Each part's best node in turn, with the gain from there on at every node."""
        chances = self._time_left
        for line, node, later in zip(self._lines, targets, self._values(targets)[1:], strict=True):
            begun = after_waiting(chances, line.changeover)
            by_duration = np.correlate(begun, later, "full")[self._size - 1 :]
            gains = line.reached_gains[:, : self._size] @ begun + line.arrivals[:, : self._size] @ by_duration
            gains[0] = chances @ later
            if not keep:
                # Of equal targets the newsvendor level is the one to name, and nothing beats a part that gains nothing.
                top = gains.max() - self._tie
                node = (
                    0
                    if gains[0] >= top or not line.most
                    else len(gains) - 1
                    if gains[-1] >= top
                    else int(gains.argmax())
                )
            yield node, gains
            chances = self._through(begun, line, node) if node else chances

    def _at_price(self, price: float, choice: Choice | None) -> Targets:
        """Each part's target if a step of time cost this much; with no choice given, also whether to make it."""
        net = self._gains - price * self._durations
        made = net.max(axis=1) > 0 if choice is None else np.array(choice, dtype=bool)
        return tuple(((1 + net.argmax(axis=1)) * (made & self._worthy)).tolist())

    def _filling(self, share: float, choice: Choice | None) -> Targets:
        """The targets at the price at which they take this share of the time."""
        low, high = 0.0, self._dearest
        for _ in range(14):
            targets = self._at_price((low + high) / 2, choice)
            steps = sum(
                line.slowdown * node + line.changeover for line, node in zip(self._lines, targets, strict=True) if node
            )
            low, high = ((low + high) / 2, high) if steps > share * self._steps else (low, (low + high) / 2)
        return self._at_price(low, choice)

    def _start(self, choice: Choice) -> Targets:
        targets = list(self._filling(1.0, choice))
        made = [index for index, node in enumerate(targets) if node]
        for last in made[-1:]:
            targets[last] = len(self._lines[last].made) - 1
        return tuple(targets)

    def _likely_choices(self) -> set[Choice]:
        return {tuple(map(bool, self._filling(share, None))) for share in TIME_SHARES}

    def _neighbours(self, targets: Targets) -> Iterator[Choice]:
        for index, line in enumerate(self._lines):
            if line.most:
                yield tuple(bool(node) != (number == index) for number, node in enumerate(targets))
