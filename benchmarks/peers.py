"""The plant case by other means: python benchmarks/peers.py. Needs pip install ".[benchmarks]"."""

import random
import statistics
import warnings
from bisect import bisect_right
from functools import partial

import numpy as np
import simpy
from common import case, report, seconds
from quantecon.markov import DiscreteDP, backward_induction
from scipy import sparse

import otplanner
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.monitor import Monitor
from otplanner.engine.overtime.ledger import NOT_ON_OFFER, DecisionStage, WorkStage
from otplanner.engine.passes.backward import least_cost

RUNS, PRECISION = 3000, 0.005


class Press:
    """One SimPy run of a plan with one kind of stop, under a policy that it is given."""

    def __init__(self, result, chooser):
        self.case, self.chooser = result.case, chooser
        self.decisions = {decision.stage: decision for decision in result.decisions}
        self.edges = self.case.route.edges.tolist()
        self.rates, self.repairs = self.case.route.failure_rate[0].tolist(), self.case.route.repair_minutes[0].tolist()

    def cost(self):
        self.progress, self.repair_left, self.repair_mean, self.total = 0.0, 0.0, 0.0, 0.0
        environment = simpy.Environment()
        environment.run(environment.process(self.scheduler(environment)))
        return self.total + float(self.case.unfinished_cost(self.progress, self.repair_mean * (self.repair_left > 0)))

    def scheduler(self, environment):
        row = 0
        for index, stage in enumerate(self.case.stages):
            if isinstance(stage, WorkStage):
                if stage.works[row]:
                    yield environment.process(self.machine(environment, environment.now + stage.event.minutes))
            elif isinstance(stage, DecisionStage):
                choice = self.choice(self.decisions[index], row) if index in self.decisions else 0
                self.total, row = self.total + stage.costs[choice], stage.targets[row, choice]
            else:
                self.total += np.interp(self.progress, *self.case.due_costs[stage])

    def choice(self, decision, row):
        bands = [
            band
            for ledger in decision.ledgers
            if ledger.row == row
            for band in ledger.bands["down" if self.repair_left else "up"]
        ]
        minutes = next((band.minutes for band in bands if band.low <= self.progress < band.high), None)
        return next((number for number, option in enumerate(decision.options, start=1) if option.minutes == minutes), 0)

    def machine(self, environment, until):
        while (left := until - environment.now) > 1e-9 and self.progress < self.edges[-1]:
            if self.repair_left:
                minutes = min(left, self.repair_left)
                self.repair_left -= minutes
            else:
                segment = bisect_right(self.edges, self.progress) - 1
                failure = self.chooser.expovariate(self.rates[segment]) if self.rates[segment] else np.inf
                minutes = min(left, failure, self.edges[segment + 1] - self.progress)
                self.progress = min(self.progress + minutes + 1e-12, self.edges[segment + 1])
                if minutes == failure:
                    self.repair_mean = self.repairs[segment]
                    self.repair_left = self.chooser.expovariate(1 / self.repair_mean)
            yield environment.timeout(minutes)


def discrete_dp_cost(result):
    """The same lattice, with each stretch of work as a DiscreteDP over the states (machine, node)."""
    plan_case, step = result.case, result.step
    lattice = Lattice(plan_case.route, plan_case.start, step)
    nodes = np.arange(lattice.nodes)
    p, q, ahead = *lattice.mixing[:, 0, nodes], np.minimum(nodes + 1, nodes[-1])
    down = nodes + len(nodes)
    sources, targets = np.concatenate([nodes, nodes, down, down]), np.concatenate([ahead, down, ahead, down])
    moves = sparse.csr_matrix((np.concatenate([1 - p, p, q, 1 - q]), (sources, targets)))
    states = np.arange(2 * len(nodes))
    with warnings.catch_warnings(action="ignore"):  # about there being no discount
        work = DiscreteDP(np.zeros(len(states)), moves, 1.0, states, np.zeros_like(states))
    rewards = -np.repeat(plan_case.final_values(lattice).reshape(1, -1), plan_case.final_rows, axis=0)
    for stage in reversed(plan_case.stages):
        if isinstance(stage, WorkStage):
            for row in np.flatnonzero(stage.works):
                rewards[row] = backward_induction(work, round(stage.event.minutes / step), rewards[row])[0][0]
        elif isinstance(stage, DecisionStage):
            prices = np.where(stage.targets == NOT_ON_OFFER, np.inf, stage.costs)
            rewards = (rewards[stage.targets] - prices[:, :, np.newaxis]).max(axis=1)
        else:
            rewards -= np.interp(lattice.progress, *plan_case.due_costs[stage]).ravel()
    return -rewards[0, lattice.start_node]


def main():
    result = otplanner.solve(case("plant"))
    lattice = Lattice(result.case.route, result.case.start, result.step)
    print(f"expected cost: otplanner {result.expected_cost:.2f}, DiscreteDP {discrete_dp_cost(result):.2f}")
    report("otplanner, complete solve", partial(otplanner.solve, result.plan), turns=7)
    report("otplanner, cost only", partial(least_cost, result.case, lattice, Monitor()), turns=7)
    report("QuantEcon DiscreteDP, cost only", partial(discrete_dp_cost, result), turns=7)
    press, costs = Press(result, random.Random(1)), []
    each = seconds(lambda: costs.extend(press.cost() for _ in range(RUNS))) / RUNS
    mean, spread = statistics.fmean(costs), statistics.stdev(costs)
    needed = (1.96 * spread / (PRECISION * mean)) ** 2
    print(f"SimPy, given the policy: mean {mean:.0f} ± {1.96 * spread / RUNS**0.5:.0f}, {1000 * each:.2f} ms a run;")
    print(f"  ±0.5% at 95% confidence takes {needed:,.0f} runs, {needed * each:.0f} s")


if __name__ == "__main__":
    main()
