"""Checking a result by playing its plan many times."""

from dataclasses import dataclass, field, replace

import numpy as np

from otplanner.analysis.simulation.breakdowns import Repairs
from otplanner.analysis.simulation.delivery_playback import play_delivery
from otplanner.analysis.simulation.playback import Paths, SimulatedRisk, player_of
from otplanner.analysis.solving.delivery import DeliveryResult
from otplanner.analysis.solving.result import Result
from otplanner.engine.arrays import Floats
from otplanner.engine.monitor import Monitor
from otplanner.plan.problems import PlanError, Problem

USUAL_PATHS, MOST_PATHS = 10_000, 1_000_000
MOST_BOOKINGS = 1e8  # paths times opportunities, all held in memory


@dataclass(frozen=True)
class Percentiles:
    p50: float
    p90: float
    p95: float

    @classmethod
    def of(cls, values: Floats) -> "Percentiles":
        return cls(*np.quantile(values, [0.5, 0.9, 0.95]).tolist())


@dataclass(frozen=True)
class Simulation:
    paths: int
    seed: int
    repairs: Repairs
    mean_cost: float
    standard_error: float
    interval: tuple[float, float]  # 95%
    computed_cost: float
    agrees: bool  # within four standard errors and the solver's own error
    cost: Percentiles
    overtime_hours: Percentiles
    demands: tuple[SimulatedRisk, ...]  # for a single delivery, one for each part
    with_switching: "Simulation | None"  # a single delivery again, following its stop curves
    best_pair: "Simulation | None"  # a single delivery as advised
    played: Paths = field(repr=False)


def simulate(
    result: Result | DeliveryResult,
    monitor: Monitor,
    paths: int = USUAL_PATHS,
    seed: int = 1,
    repairs: Repairs = "exponential",
) -> Simulation:
    most = min(MOST_PATHS, int(MOST_BOOKINGS / max(len(result.plan.overtime), 1)))
    if not 2 <= paths <= most or seed < 0:
        remedy = f"Use 2 to {most:,} paths, and a seed of 0 or more."
        raise PlanError([Problem((), f"{paths:,} paths with seed {seed} cannot be simulated.", remedy)])
    random = np.random.default_rng(seed)

    def summary(played: Paths, computed: float) -> Simulation:
        mean, error = float(played.costs.mean()), float(played.costs.std(ddof=1) / np.sqrt(paths))
        agrees = abs(mean - computed) <= 4 * error + result.error_estimate + 1e-9 * (1 + abs(mean))
        spreads = Percentiles.of(played.costs), Percentiles.of(played.overtime_minutes.sum(axis=0) / 60)
        interval = mean - 1.96 * error, mean + 1.96 * error
        return Simulation(
            paths, seed, repairs, mean, error, interval, computed, agrees, *spreads, played.demands, None, None, played
        )

    if isinstance(result, DeliveryResult):

        def play(index: int, watcher: Monitor, *, switching: bool) -> Simulation:
            option = result.options[index]
            played = play_delivery(result, option, paths, random, repairs, watcher, switching=switching)
            return summary(played, option.cost_with_switching if switching else option.expected_cost)

        fixed = play(result.best_option, monitor.part(0, 0.2), switching=False)
        free = play(result.best_option, monitor.part(0.2, 0.6), switching=True)
        advised = free if result.best_pair.switching else fixed
        if result.best_pair.option != result.best_option:
            advised = play(result.best_pair.option, monitor.part(0.6, 1), switching=True)
        return replace(fixed, with_switching=free, best_pair=advised)
    return summary(player_of(result, paths, random, repairs).play(monitor), result.expected_cost)
