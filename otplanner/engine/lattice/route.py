"""The schedule laid along progress: minutes of it done, changeovers included, as if nothing failed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from otplanner.engine.arrays import UP, Floats
from otplanner.plan.fields import MACHINE_STATES, NEVER
from otplanner.plan.model import STOP_KEYS, Part, Plan, Reliability, Status, inherited


@dataclass(frozen=True)
class Route:
    """Segment 2r is the changeover of run r and segment 2r + 1 its production."""

    edges: Floats  # [segment + 1]
    failure_rate: Floats  # [kind of stop, segment], per producing minute
    repair_minutes: Floats  # [kind of stop, segment]; 0 where the plan gives none
    pieces_per_minute: Floats  # [run]
    levels: Floats | None = None  # what progress reads at each edge, if not its minutes

    @property
    def marks(self) -> Floats:
        return self.edges if self.levels is None else self.levels

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    @property
    def states(self) -> int:
        return 1 + len(self.failure_rate)

    @property
    def slowdown(self) -> Floats:
        """[segment]: the working minutes that one of its minutes takes, on average."""
        return np.asarray(1 + (self.failure_rate * self.repair_minutes).sum(axis=0))

    @cached_property
    def expected_minutes(self) -> Floats:
        """Working time that it takes, on average, to reach each edge."""
        return np.concatenate([[0.0], np.cumsum(np.diff(self.edges) * self.slowdown)])

    def minutes_needed(self, progress: ArrayLike) -> Floats:
        """Expected working time to finish the schedule with the machine up."""
        done = np.interp(np.asarray(progress), self.edges, self.expected_minutes)
        return np.asarray(self.expected_minutes[-1] - done)

    def segment_at(self, progress: float) -> int:
        return int(np.clip(np.searchsorted(self.edges, progress, side="right") - 1, 0, len(self.edges) - 2))

    def progress_at(self, run: int, pieces: float) -> float:
        return float(min(self.edges[2 * run + 1] + pieces / self.pieces_per_minute[run], self.edges[2 * run + 2]))


@dataclass(frozen=True)
class Start:
    progress: float
    state: int
    repair_minutes: float  # mean of the stop under way, else 0
    unsure: tuple[tuple[float, float], ...] = ()  # if its kind is not known: the chance and the mean repair of each

    @property
    def kinds(self) -> list[tuple[int, float, float]]:
        """Each state that the machine may be in, with its chance and its mean repair."""
        return [(state, *kind) for state, kind in enumerate(self.unsure, 1)] or [(self.state, 1.0, self.repair_minutes)]


def build_route(plan: Plan) -> Route:
    parts = {part.id: part for part in plan.parts}
    lineages = [(run, parts[run.part], plan.machine) for run in plan.runs]
    if not lineages:
        return Route(np.zeros(3), np.zeros((1, 2)), np.zeros((1, 2)), np.ones(1))
    rates = np.array([(run.rate_per_hour or part.rate_per_hour) / 60 for run, part, _ in lineages])
    minutes = np.array([(run.changeover, run.quantity) for run in plan.runs])
    minutes[:, 1] /= rates
    return _route(plan, lineages, minutes, rates)


def steady_route(part: Part, plan: Plan, low: float, high: float) -> Route:
    """One long run of a part, along which progress is its stock in pieces."""
    rate = part.rate_per_hour / 60
    route = _route(plan, [(part, plan.machine)], np.array([[0.0, (high - low) / rate]]), np.array([rate]))
    return replace(route, levels=np.array([low, low, high]))


def _route(plan: Plan, lineages: Sequence[Sequence[Reliability]], minutes: Floats, rates: Floats) -> Route:
    mtbf = np.array([[inherited(key, *rows) or NEVER for rows in lineages] for key, _ in STOP_KEYS])
    mttr = np.array([[inherited(key, *rows) or 0.0 for rows in lineages] for _, key in STOP_KEYS])
    kinds = 2 if np.isfinite(mtbf[1]).any() or (plan.status.machine == "major" and plan.status.back_at is None) else 1
    failure_rate = np.repeat(1 / mtbf[:kinds], 2, axis=1)
    failure_rate[:, 0::2] = 0
    edges = np.concatenate([[0.0], np.cumsum(minutes)])
    return Route(edges, failure_rate, np.repeat(mttr[:kinds], 2, axis=1), rates)


def find_start(status: Status, route: Route, stopped_for: float | None = None) -> Start:
    run = status.run - 1
    if status.produced:
        progress = route.progress_at(run, status.produced)
    elif status.changeover_left is None:
        progress = float(route.edges[2 * run])
    else:
        progress = max(0.0, float(route.edges[2 * run + 1]) - status.changeover_left)
    if status.back_at is not None:  # the timeline holds the machine still until then
        return Start(progress, UP, 0.0)
    rates, repairs = route.failure_rate[:, 2 * run + 1], route.repair_minutes[:, 2 * run + 1]
    if stopped_for is None or status.machine != "down" or len(rates) < 2 or not rates[1]:
        return Start(progress, *stop_under_way(status, route, run))
    if not rates[0]:
        return Start(progress, 2, float(repairs[1]))
    log_odds = np.log(rates) - stopped_for / repairs
    chances = np.exp(log_odds - np.logaddexp(*log_odds))
    unsure = tuple(zip(chances.tolist(), repairs.tolist(), strict=True))
    return Start(progress, 1 + int(chances.argmax()), float(chances @ repairs), unsure)


def telling_age(route: Route) -> float | None:
    """The minutes after which a stop is more likely major than not, if its age tells that at all."""
    failures = (route.failure_rate * np.diff(route.edges)).sum(axis=1)
    if route.states < 3 or not failures.all():
        return None
    usual, major = (route.failure_rate * np.diff(route.edges) * route.repair_minutes).sum(axis=1) / failures
    return (
        float(np.log(failures[0] / failures[1]) / (1 / usual - 1 / major))
        if usual < major and failures[0] > failures[1]
        else None
    )


def stop_under_way(status: Status, route: Route, run: int) -> tuple[int, float]:
    """The machine's state, and the mean length of its stop."""
    state = MACHINE_STATES.index(status.machine)
    repair = 0.0 if state == UP or state >= route.states else float(route.repair_minutes[state - 1, 2 * run + 1])
    return state if repair else UP, repair
