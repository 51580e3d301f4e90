"""A plan as the passes need it, whatever the grid."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from otplanner.engine.arrays import Floats
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.lattice.route import Route, Start, build_route, find_start
from otplanner.engine.lattice.spread import Spread
from otplanner.engine.overtime.ledger import Stage, build_stages, refuse_too_many_options
from otplanner.engine.overtime.timeline import Due, Timeline, build_timeline
from otplanner.engine.schedule.shipping import ScheduleShipping, Shipping
from otplanner.engine.schedule.shortage import Shortage, build_shortages, total_cost
from otplanner.plan.model import Plan


@dataclass(frozen=True)
class Case:
    """A schedule. engine.stock overrides what differs for a single part."""

    plan: Plan
    route: Route
    start: Start
    timeline: Timeline
    stages: list[Stage]
    final_rows: int
    shortages: list[Shortage]
    due_costs: dict[Due, tuple[Floats, Floats]]  # knots and values along progress

    rises_only: ClassVar[bool] = True  # progress never falls

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the most progress."""
        return 0.0, self.route.length

    def minutes_needed(self) -> float:
        """The working time that what is left takes, on average, with the machine up."""
        return float(self.route.minutes_needed(self.start.progress))

    def mean_quantity(self, demand: int) -> float:
        return self.plan.demands[demand].quantity

    def before_due(self, due: Due, values: Floats, lattice: Lattice) -> Floats:
        """The values [row, state, node] before a due time, from those after, which may be overwritten."""
        values += np.interp(lattice.progress, *self.due_costs[due])
        return values

    def shipping(self, lattice: Lattice) -> Shipping:
        return ScheduleShipping(self.shortages, lattice)

    def unfinished_cost(self, progress: Floats, repair_minutes: Floats | float) -> Floats:
        work = self.plan.unfinished_work
        return work.cost_per_hour / 60 * (self.route.minutes_needed(progress) + work.charge_repair * repair_minutes)

    def final_values(self, lattice: Lattice) -> Floats:
        """[state, node]: the cost at the horizon."""
        repair = np.zeros_like(lattice.progress)
        repair[1:] = lattice.repair_minutes * (lattice.positions[0] < lattice.end)
        return self.unfinished_cost(lattice.progress, repair)

    def final_cost(self, spread: Spread, lattice: Lattice, values: Floats) -> Floats:
        """[row]: the expected cost if the plan ended with this spread, given the final values."""
        progress = lattice.progress_at([atom.position for atom in spread.atoms])
        on_atoms = self.unfinished_cost(progress, self.start.repair_minutes * (progress < self.route.length))
        costs = spread.expect(values[:, spread.window], on_atoms)
        return np.maximum(costs, 0) if self.rises_only else costs  # only stock can be worth something


def build_case(plan: Plan, like: Case | None = None) -> Case:
    """`like` lends its stages: its plan may differ only in the runs."""
    refuse_too_many_options(plan)
    route = build_route(plan)
    timeline = like.timeline if like else build_timeline(plan)
    stages, final_rows = (like.stages, like.final_rows) if like else build_stages(plan, timeline.events)
    shortages = build_shortages(plan, route, timeline.due)
    due_costs = {due: total_cost([shortages[i] for i in due.demands]) for due in stages if isinstance(due, Due)}
    return Case(plan, route, find_start(plan.status, route), timeline, stages, final_rows, shortages, due_costs)
