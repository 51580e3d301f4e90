"""Simulated annealing on the true cost, with the quick estimate proposing where to go.

A chain makes many tries by the estimate, and then prices where it has got to. It stays there by the Metropolis
rule on what the estimate got wrong. Between rounds the chains cool, get fresh odds, and the worst may be replaced.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from otplanner.analysis.scheduling.pricing import ListPricer
from otplanner.analysis.scheduling.space import MOST_RUNS, RunList
from otplanner.engine.monitor import Monitor, cores
from otplanner.engine.search.estimate import Scratch
from otplanner.engine.search.walk import DRAWS, walk

LEAST_CHAINS, ROUNDS = 2, 40
# The heat, as a share of the best cost of a list of USUAL_RUNS or fewer, by the share of the search done. Most of
# the time goes to the range in which the number of each part's runs is settled.
COOLING = (0.0, 0.8, 1.0), (0.03, 0.005, 0.0005)
USUAL_RUNS = 40
RUN_WEIGHT, DISTANCE_WEIGHT = 2e-4, 4e-5  # likewise: of nearly equal lists, the one with fewer runs, then the nearest
SMALLEST_COST = 10.0
FEWEST_TRIES, MOST_TRIES = 8, 1500
LEAST_SHARE = 0.15  # of the seconds are searched, however long a first start took to compile
SECONDS_A_PAIR = 0.012  # of runs: a short list needs no more
GIVE_UP = 12.0  # times the heat behind the best chain


@dataclass(frozen=True)
class Found:
    runs: RunList
    cost: float
    breaches: int
    distance: int

    def value(self, weights: np.ndarray) -> float:
        return float(self.cost + weights @ (self.breaches, len(self.runs), self.distance))


@dataclass(frozen=True)
class Budget:
    """The search cools by the clock, unless an amount of work is set, which makes it repeatable."""

    seconds: float
    lists: int | None
    enough: Callable[[], bool]  # true to stop with the best so far
    began: float = field(default_factory=time.monotonic)

    @property
    def ends(self) -> float:
        return self.began + self.seconds


class _Chain:
    def __init__(self, pricer: ListPricer, start: Found, seed: tuple[int, int]) -> None:
        self._pricer, self._random = pricer, np.random.default_rng(seed)
        self.here = self.best = start
        self.lists, self._tries = 0, 100.0
        room = min(MOST_RUNS, 3 * len(start.runs) + 60) + len(start.runs) + len(pricer.space.fixed)
        self._runs, self._trial, self._scratch = np.zeros((room, 2)), np.zeros((room, 2)), Scratch.of(room)

    def warm_up(self, monitor: Monitor) -> None:
        """Loads the compiled code, which must not eat the first round."""
        odds, rules = self._pricer.odds(self.here.runs, np.zeros(3), monitor), self._pricer.space.rules
        self._runs[: len(self.here.runs)] = self.here.runs
        walk(self._runs, self._trial, len(self.here.runs), rules, odds, self._scratch, np.zeros((0, DRAWS)), 1.0)

    def go_on(self, monitor: Monitor, heat: float, weights: np.ndarray, lists: float, over: Callable[[], bool]) -> None:
        rules, odds, goal = (
            self._pricer.space.rules,
            self._pricer.odds(self.here.runs, weights, monitor),
            self.lists + lists,
        )
        while self.lists < goal and not over():
            monitor.check()
            count, draws = len(self.here.runs), self._random.random((int(self._tries), DRAWS))
            self._runs[:count] = self.here.runs
            count, estimated = walk(self._runs, self._trial, count, rules, odds, self._scratch, draws, heat)
            self.lists += len(draws)
            if np.array_equal(self._runs[:count], self.here.runs):
                self._tries = min(self._tries * 1.1, MOST_TRIES)
                continue
            there = priced(self._pricer, self._runs[:count].copy(), monitor)
            self.best = min(self.best, there, key=lambda found: found.value(weights))
            change = there.value(weights) - self.here.value(weights)
            stays = min(change, change - estimated) <= heat * self._random.exponential()
            self.here = there if stays else self.here
            self._tries = float(np.clip(self._tries * (1.05 if stays else 0.93), FEWEST_TRIES, MOST_TRIES))


def priced(pricer: ListPricer, runs: RunList, monitor: Monitor) -> Found:
    return Found(runs, pricer.price(runs, monitor), *pricer.space.woven(runs)[1:])


def anneal(
    pricer: ListPricer,
    starts: list[RunList],
    budget: Budget,
    seed: int,
    monitor: Monitor,
    on_cost: Callable[[float], object],
) -> tuple[list[RunList], int]:
    """Each chain's best list, and how many lists were tried."""
    firsts = [priced(pricer, runs, monitor) for runs in starts]
    best = min(firsts, key=lambda found: (found.breaches, found.cost))
    chains = [_Chain(pricer, best, (seed, number)) for number in range(max(LEAST_CHAINS, cores()))]
    chains[0].warm_up(monitor)
    began, done = time.monotonic(), 0.0
    seconds = max(budget.ends - began, LEAST_SHARE * budget.seconds)
    seconds = min(seconds, SECONDS_A_PAIR * (len(best.runs) * (1 + pricer.space.rules.resize) + 3) ** 2)
    while done < 1 and not budget.enough():
        scale = max(best.cost, SMALLEST_COST) * min(1, USUAL_RUNS / len(best.runs))
        weights = scale * np.array([100.0, RUN_WEIGHT, DISTANCE_WEIGHT])
        heat, until = (
            scale * math.exp(np.interp(done, COOLING[0], np.log(COOLING[1]))),
            began + seconds * min(done + 1 / ROUNDS, 1),
        )
        share = math.inf if budget.lists is None else budget.lists / ROUNDS / len(chains)

        def over(until: float = until) -> bool:
            return budget.enough() or (budget.lists is None and time.monotonic() > until)

        job = partial(_Chain.go_on, heat=heat, weights=weights, lists=share, over=over)
        Monitor(cancelled=monitor.cancelled).map(job, chains)
        best = min(best, *(chain.best for chain in chains), key=lambda found: found.value(weights))
        ranked = sorted(chains, key=lambda chain: chain.here.value(weights))
        for chain in ranked[1:]:
            if chain.here.value(weights) > ranked[0].here.value(weights) + GIVE_UP * heat:
                chain.here = ranked[0].here
        by_clock = (time.monotonic() - began) / max(seconds, 1e-9)
        done = max(done + 1 / ROUNDS + 1e-9, by_clock if budget.lists is None else 0.0)
        on_cost(best.cost)
        monitor.report(min(done, 1.0))
    return [best.runs, *(chain.best.runs for chain in chains)], sum(chain.lists for chain in chains)
