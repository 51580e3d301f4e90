"""How the cost and the critical levels follow the plan's figures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from otplanner.analysis.result import Result
from otplanner.analysis.solution import solve_watched
from otplanner.engine.monitor import Monitor
from otplanner.plan.clock import Clock
from otplanner.plan.fields import MachineState, Record
from otplanner.plan.model import Plan

R = TypeVar("R", bound=Record)
WIDE = (0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5)
NARROW = (0.9, 0.95, 0.98, 1.0, 1.02, 1.05, 1.1)  # the runs stay as they are, so demand soon passes them
TORNADO = (0.9, 1.1)


@dataclass(frozen=True)
class SweepPoint:
    factor: float
    expected_cost: float
    critical_levels: tuple[dict[MachineState, float | None], ...]  # for each opportunity


@dataclass(frozen=True)
class Sweep:
    figure: str
    points: tuple[SweepPoint, ...]

    def cost_at(self, factor: float) -> float:
        return next(point.expected_cost for point in self.points if point.factor == factor)


def _scaled(row: R, factor: float, *keys: str) -> R:
    return row.model_copy(update={key: value * factor for key in keys if (value := getattr(row, key)) is not None})


def _overtime_cost(plan: Plan, factor: float) -> Plan:
    overtime = (
        row.model_copy(update={"options": tuple(_scaled(option, factor, "cost") for option in row.options)})
        for row in plan.overtime
    )
    return plan.model_copy(update={"overtime": tuple(overtime)})


def _shortage_cost(plan: Plan, factor: float) -> Plan:
    return plan.model_copy(update={"demands": tuple(_scaled(row, factor, "shortage_cost") for row in plan.demands)})


def with_demand(plan: Plan, factor: float, part: str | None = None) -> Plan:
    """What has already shipped stays as it was."""
    clock = Clock(plan.calendar)
    now = 0.0 if plan.status.time is None else clock.minutes(plan.status.time)
    demands = (
        _scaled(row, factor, "quantity") if part in (None, row.part) and clock.minutes(row.due) >= now else row
        for row in plan.demands
    )
    return plan.model_copy(update={"demands": tuple(demands)})


def _reliability(key: str) -> Callable[[Plan, float], Plan]:
    def change(plan: Plan, factor: float) -> Plan:
        keys = key, f"major_{key}"
        tables = {name: tuple(_scaled(row, factor, *keys) for row in getattr(plan, name)) for name in ("parts", "runs")}
        return plan.model_copy(update={"machine": _scaled(plan.machine, factor, *keys), **tables})

    return change


FIGURES: dict[str, tuple[Callable[[Plan, float], Plan], tuple[float, ...]]] = {
    "overtime_cost": (_overtime_cost, WIDE),
    "shortage_cost": (_shortage_cost, WIDE),
    "demand": (with_demand, NARROW),
    "mtbf": (_reliability("mtbf"), WIDE),
    "mttr": (_reliability("mttr"), WIDE),
}


def sweep_figures(result: Result, monitor: Monitor) -> tuple[Sweep, ...]:
    plan, sweeps = result.plan, []
    for number, (figure, (change, factors)) in enumerate(FIGURES.items()):
        points = []
        for index, factor in enumerate(factors):
            changed, part = change(plan, factor), monitor.nth(number, len(FIGURES)).nth(index, len(factors))
            found = result if changed == plan else solve_watched(changed, part)
            points.append(SweepPoint(factor, found.expected_cost, tuple(o.critical_level for o in found.overtime)))
        sweeps.append(Sweep(figure, tuple(points)))
    return tuple(sweeps)
