"""A single delivery: how much of each part to make, and whether overtime pays."""

from dataclasses import dataclass, field

import numpy as np

from otplanner.analysis.warnings import accuracy_warning, stale_status
from otplanner.engine.arrays import Floats
from otplanner.engine.law import Law, law_of
from otplanner.engine.line import Line, expected_cost, newsvendor_level
from otplanner.engine.monitor import Monitor
from otplanner.engine.route import steady_route, stop_under_way
from otplanner.engine.targets import TargetSearch
from otplanner.engine.timeline import Timeline, build_timeline
from otplanner.plan.problems import Problem
from otplanner.plan.uncertain import DeliveryPlan

FIRST_STEPS, MOST_STEPS = 240, 4000
MOST_CELLS = 1.5e7
COST_GAP = 0.002


@dataclass(frozen=True)
class DeliveryOption:
    """Costs include the overtime."""

    minutes: float
    expected_cost: float
    quantities: tuple[float, ...]
    cost_with_switching: float
    finish_probabilities: tuple[float, ...]  # that each quantity is made in full


@dataclass(frozen=True)
class StopCurve:
    """Both run along the result's `minutes_left`."""

    start: tuple[bool, ...]  # before its changeover: whether to make the part
    stock: tuple[float, ...]  # the stock at which to leave it


@dataclass(frozen=True)
class DeliveryResult:
    expected_cost: float
    error_estimate: float
    cost_without_overtime: float
    best_option: int
    options: tuple[DeliveryOption, ...]  # no overtime first
    newsvendor_levels: tuple[float | None, ...]  # as stock; None if making the part never pays
    regular_minutes: float
    minutes_left: tuple[float, ...]
    stop_curves: tuple[StopCurve, ...]
    warnings: tuple[Problem, ...] = field(repr=False)
    plan: DeliveryPlan = field(repr=False)
    timeline: Timeline = field(repr=False)
    laws: tuple[Law, ...] = field(repr=False)

    @property
    def best(self) -> DeliveryOption:
        return self.options[self.best_option]


class _Grid:
    def __init__(self, plan: DeliveryPlan, laws: list[Law], regular: float, steps: int, monitor: Monitor) -> None:
        self._plan, self._monitor, self._regular, self.steps = plan, monitor, regular, steps
        self.offers = [(0.0, 0.0), *((option.minutes, option.cost) for option in plan.overtime_options)]
        self.step = max(regular + self.offers[-1][0], 1e-3) / steps
        self.lines = [
            Line(plan, part, law, self.step, steps, monitor) for part, law in zip(plan.parts, laws, strict=True)
        ]
        self.idle_cost = sum(
            float(expected_cost(p, law, np.zeros(1))[0]) for p, law in zip(plan.parts, laws, strict=True)
        )
        self.searches = [TargetSearch(self.lines, self._time_left(minutes), monitor) for minutes, _ in self.offers]

    def _time_left(self, overtime: float) -> Floats:
        """Chances by whole steps, once any stop under way is over. The mean is kept."""
        parts, steps = self._plan.parts, (self._regular + overtime) / self.step
        repair = (
            stop_under_way(self._plan.status, steady_route(parts[0], self._plan, 0, 1), 0)[1] / self.step
            if parts
            else 0
        )
        # E max(time left - node, 0), whose second differences are the chances.
        room = np.maximum(steps - np.arange(-1.0, self.steps + 2), 0)
        chances = np.maximum(np.diff(room + repair * np.expm1(-room / repair) if repair else room, 2), 0)
        chances[0] += 1e-300  # never empty
        return chances

    def switching(self) -> tuple[list[float], tuple[StopCurve, ...]]:
        gains: Floats = np.zeros(self.steps + 1)
        curves: list[StopCurve] = []
        for line in reversed(self.lines):
            gains, makes, stops = line.switching(gains, self._monitor)
            curves.insert(0, StopCurve(tuple((makes > 0).tolist()), tuple((line.part.inventory + stops).tolist())))
        return [
            self.idle_cost + cost - float(self._time_left(minutes) @ gains) for minutes, cost in self.offers
        ], tuple(curves)

    def costs(self, targets: list[tuple[int, ...]]) -> Floats:
        rows = zip(self.offers, self.searches, targets, strict=True)
        return np.array([self.idle_cost + cost - search.gain(nodes) for (_, cost), search, nodes in rows])

    def nodes(self, quantities: list[float]) -> tuple[int, ...]:
        rows = zip(self.lines, quantities, strict=True)
        return tuple(1 + int(np.abs(line.made[1:] - pieces).argmin()) if pieces else 0 for line, pieces in rows)


def solve_delivery(plan: DeliveryPlan, monitor: Monitor) -> DeliveryResult:
    timeline, laws = build_timeline(plan), [law_of(part.demand) for part in plan.parts]
    regular, quiet = timeline.regular_minutes, Monitor(cancelled=monitor.cancelled)
    # The choice of parts is searched on the first grid; finer ones only move the targets.
    grid = _Grid(plan, laws, regular, max(FIRST_STEPS, 12 * min(len(plan.parts), 50)), quiet)
    targets = []
    for index, search in enumerate(grid.searches):
        monitor.report(0.6 * index / len(grid.searches))
        targets.append(search.best())
    costs, done = grid.costs(targets), 0.6
    while True:
        monitor.report(done := done + (1 - done) / 3)
        quantities = [search.quantities(nodes) for search, nodes in zip(grid.searches, targets, strict=True)]
        grid = _Grid(plan, laws, regular, 2 * grid.steps, quiet)
        targets = [search.climb(grid.nodes(pieces)) for search, pieces in zip(grid.searches, quantities, strict=True)]
        coarse, costs = costs, grid.costs(targets)
        gaps, cells = np.abs(costs - coarse), grid.steps * sum(len(line.made) for line in grid.lines)
        close = (gaps <= COST_GAP * np.abs(costs) + 1e-4).all() and grid.steps >= 4 * FIRST_STEPS
        if close or 2 * grid.steps > MOST_STEPS or 4 * cells > MOST_CELLS:
            break
    switching, curves = grid.switching()
    options = tuple(
        DeliveryOption(
            minutes, cost, tuple(search.quantities(nodes)), min(cost, free), tuple(search.made_in_full(nodes))
        )
        for (minutes, _), cost, search, nodes, free in zip(
            grid.offers, costs.tolist(), grid.searches, targets, switching, strict=True
        )
    )
    best = int(np.argmax(costs <= costs.min() + 1e-9 * (1 + abs(costs.min()))))
    levels = tuple(newsvendor_level(part, law) for part, law in zip(plan.parts, laws, strict=True))
    warnings = (
        *stale_status(plan, timeline),
        *_never_worth_making(plan, levels),
        *accuracy_warning(options[best].expected_cost, float(gaps[best])),
    )
    minutes_left = tuple((grid.step * np.arange(grid.steps + 1)).tolist())
    return DeliveryResult(
        options[best].expected_cost, float(gaps[best]), options[0].expected_cost, best, options, levels, regular,
        minutes_left, curves, warnings, plan, timeline, tuple(laws),
    )  # fmt: skip


def _never_worth_making(plan: DeliveryPlan, levels: tuple[float | None, ...]) -> list[Problem]:
    return [
        Problem(
            ("parts", index, "shortage_cost"),
            f"Making {part.id} costs no less than being short of it.",
            "Check both costs.",
        )
        for index, (part, level) in enumerate(zip(plan.parts, levels, strict=True))
        if level is None
    ]
