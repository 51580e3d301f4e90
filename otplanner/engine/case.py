"""A plan as the passes need it, whatever the grid."""

from dataclasses import dataclass

import numpy as np

from otplanner.engine.arrays import Floats
from otplanner.engine.lattice import Lattice
from otplanner.engine.ledger import Stage, build_stages
from otplanner.engine.route import Route, Start, build_route, find_start
from otplanner.engine.shortage import Shortage, build_shortages, total_cost
from otplanner.engine.spread import Spread
from otplanner.engine.timeline import Due, Timeline, build_timeline
from otplanner.plan.model import Plan


@dataclass(frozen=True)
class Case:
    plan: Plan
    route: Route
    start: Start
    timeline: Timeline
    stages: list[Stage]
    final_rows: int
    shortages: list[Shortage]
    due_costs: dict[Due, tuple[Floats, Floats]]  # knots and values along progress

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
        return np.maximum(spread.expect(values[:, spread.window], on_atoms), 0)


def build_case(plan: Plan, like: Case | None = None) -> Case:
    """`like` lends its stages: its plan may differ only in the runs."""
    route = build_route(plan)
    timeline = like.timeline if like else build_timeline(plan)
    stages, final_rows = (like.stages, like.final_rows) if like else build_stages(plan, timeline.events)
    shortages = build_shortages(plan, route, timeline.due)
    due_costs = {due: total_cost([shortages[i] for i in due.demands]) for due in stages if isinstance(due, Due)}
    return Case(plan, route, find_start(plan.status, route), timeline, stages, final_rows, shortages, due_costs)
