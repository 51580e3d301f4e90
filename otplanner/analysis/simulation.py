"""Playing a plan many times under the computed policy."""

from dataclasses import dataclass, field

import numpy as np

from otplanner.analysis.floor import Floor, Repairs, stop_rates
from otplanner.analysis.result import DecisionPolicy, Result
from otplanner.engine.arrays import Floats, Indices
from otplanner.engine.ledger import DecisionStage, WorkStage
from otplanner.engine.monitor import Monitor
from otplanner.engine.timeline import Due
from otplanner.plan.fields import MACHINE_STATES
from otplanner.plan.problems import PlanError, Problem

USUAL_PATHS, MOST_PATHS = 10_000, 1_000_000
MOST_STOPS, MOST_STOPS_A_PATH = 1e9, 300_000
TRACED_PATHS, MOST_TRACE_POINTS = 12, 1500
SHORT = 1e-7  # pieces; less is rounding


@dataclass(frozen=True)
class Percentiles:
    p50: float
    p90: float
    p95: float

    @classmethod
    def of(cls, values: Floats) -> "Percentiles":
        return cls(*np.quantile(values, [0.5, 0.9, 0.95]).tolist())


@dataclass(frozen=True)
class SimulatedRisk:
    miss_probability: float
    expected_shortfall: float


@dataclass(frozen=True)
class Paths:
    """What happened on each path."""

    costs: Floats
    overtime_minutes: Floats  # [opportunity, path], bought
    demands: tuple[SimulatedRisk, ...]
    traces: Floats  # [working time or progress, point, path]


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
    demands: tuple[SimulatedRisk, ...]
    played: Paths = field(repr=False)


def simulate(
    result: Result, monitor: Monitor, paths: int = USUAL_PATHS, seed: int = 1, repairs: Repairs = "exponential"
) -> Simulation:
    if not 2 <= paths <= MOST_PATHS or seed < 0:
        remedy = f"Use 2 to {MOST_PATHS:,} paths, and a seed of 0 or more."
        raise PlanError([Problem((), f"{paths:,} paths with seed {seed} cannot be simulated.", remedy)])
    played = SchedulePlayer(result, paths, np.random.default_rng(seed), repairs).play(monitor)
    mean, error = float(played.costs.mean()), float(played.costs.std(ddof=1) / np.sqrt(paths))
    allowed = 4 * error + result.error_estimate + 1e-9 * (1 + abs(mean))
    return Simulation(
        paths, seed, repairs, mean, error, (mean - 1.96 * error, mean + 1.96 * error), result.expected_cost,
        abs(mean - result.expected_cost) <= allowed, Percentiles.of(played.costs),
        Percentiles.of(played.overtime_minutes.sum(axis=0) / 60), played.demands, played,
    )  # fmt: skip


def refuse_too_many_stops(stops: float, paths: int) -> None:
    if stops > MOST_STOPS_A_PATH or stops * paths > MOST_STOPS:
        cause = f"About {stops:,.0f} stops on each of {paths:,} paths are too many to simulate."
        raise PlanError([Problem((), cause, "Use fewer paths or a shorter plan, and check the MTBF.")])


class SchedulePlayer:
    """Takes the order of events and the policy's bands from the result, and nothing else."""

    def __init__(self, result: Result, paths: int, random: np.random.Generator, repairs: Repairs) -> None:
        self._result, self._plan, self._paths = result, result.case.plan, paths
        plan, status = self._plan, self._plan.status
        parts = {part.id: part for part in plan.parts}
        self._speeds = [(run.rate_per_hour or parts[run.part].rate_per_hour) / 60 for run in plan.runs]
        minutes = [
            n
            for run, speed in zip(plan.runs, self._speeds, strict=True)
            for n in (run.changeover, run.quantity / speed)
        ]
        lineages = [(run, parts[run.part], plan.machine) for run in plan.runs]
        rates, mttr = (np.repeat(values, 2, axis=1) for values in stop_rates(lineages or [(plan.machine,)]))
        rates[:, 0::2] = 0
        self.floor = Floor(np.cumsum([0.0, *(minutes or [0.0, 0.0])]), rates, mttr, random, repairs)
        run = status.run - 1
        progress = self.floor.edges[2 * run]
        if plan.runs and (status.produced or status.changeover_left is not None):
            progress = (
                self.floor.edges[2 * run + 1] + status.produced / self._speeds[run] - (status.changeover_left or 0)
            )
        self.floor.place(paths, progress, MACHINE_STATES.index(status.machine), 2 * run)
        most_often = (rates.sum(axis=0) / (1 + (rates * mttr).sum(axis=0))).max()
        refuse_too_many_stops(
            min(np.diff(self.floor.edges) @ rates.sum(axis=0), most_often * result.case.timeline.axis.length), paths
        )
        self._costs = np.zeros(paths)
        self._risks = [SimulatedRisk(0.0, 0.0)] * len(plan.demands)
        self._trace: list[Floats] = []
        self._owed, self._to_come = {part.id: -part.inventory for part in plan.parts}, {}
        for index in sorted(range(len(plan.demands)), key=result.case.timeline.due.__getitem__):
            self._owed[plan.demands[index].part] += plan.demands[index].quantity
            self._to_come[index] = self._owed[plan.demands[index].part]

    def play(self, monitor: Monitor) -> Paths:
        stages, decisions = self._result.case.stages, {decision.stage: decision for decision in self._result.decisions}
        rows = np.zeros(self._paths, dtype=np.intp)
        bought = np.zeros((len(self._plan.overtime), self._paths), dtype=np.float32)
        self._note(0.0, np.zeros(self._paths), self.floor.progress)
        for index, stage in enumerate(stages):
            monitor.report(index / len(stages))
            if isinstance(stage, WorkStage):
                self._work(stage, rows, monitor)
            elif isinstance(stage, DecisionStage):
                choices = self._choose(decisions.get(index), rows)
                more = np.array([0.0, *(offer.minutes - stage.event.held for offer in stage.event.offers)])
                bought[stage.event.opportunity] += more[choices]
                self._costs += stage.costs[choices]
                rows = stage.targets[rows, choices]
            else:
                self._ship(stage)
        self._finish()
        traces = np.array(self._trace[:: 1 + len(self._trace) // MOST_TRACE_POINTS] + self._trace[-1:])
        return Paths(self._costs, bought, tuple(self._risks), traces.transpose(1, 0, 2))

    def _work(self, stage: WorkStage, rows: Indices, monitor: Monitor) -> None:
        ends, works = stage.event.working + stage.event.minutes, stage.works[rows]
        self.floor.work(
            stage.event.minutes * works, monitor, trace=lambda left, progress: self._note(ends, left, progress)
        )
        self._note(ends, np.zeros(self._paths), self.floor.progress)

    def _note(self, ends: float, left: Floats, progress: Floats) -> None:
        self._trace.append(np.array([ends - left[:TRACED_PATHS], progress[:TRACED_PATHS]]))

    def _choose(self, decision: DecisionPolicy | None, rows: Indices) -> Indices:
        choices, progress = np.zeros_like(rows), self.floor.progress
        for ledger in decision.ledgers if decision else ():
            lengths = [option.minutes for option in decision.options] if decision else []
            for state, bands in enumerate(ledger.bands.values()):
                here = (rows == ledger.row) & (self.floor.state == state)
                for band in bands:
                    choices[here & (band.low <= progress) & (progress < band.high)] = 1 + lengths.index(band.minutes)
        return choices

    def _ship(self, due: Due) -> None:
        for index in due.demands:
            demand, made = self._plan.demands[index], np.zeros(self._paths)
            for number, run in enumerate(self._plan.runs):
                if run.part == demand.part:
                    running = self.floor.progress - self.floor.edges[2 * number + 1]
                    made += np.clip(running * self._speeds[number], 0, run.quantity)
            short = np.clip(self._to_come[index] - made, 0, demand.quantity)
            self._charge(index, short)

    def _charge(self, index: int, short: Floats) -> None:
        self._costs += self._plan.demands[index].shortage_cost * short
        self._risks[index] = SimulatedRisk(float((short > SHORT).mean()), float(short.mean()))

    def _finish(self) -> None:
        floor, work = self.floor, self._plan.unfinished_work
        needed = np.diff(floor.edges) * (1 + (floor.rates * floor.mttr).sum(axis=0))
        left = np.interp(floor.progress, floor.edges, np.append(np.cumsum(needed[::-1])[::-1], 0))
        stopped = (floor.state > 0) & (floor.progress < floor.edges[-1])
        self._costs += work.cost_per_hour / 60 * (left + work.charge_repair * stopped * floor.mean_repair)
