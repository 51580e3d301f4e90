"""The time of each analysis, its first solve included: python benchmarks/analyses.py"""

from functools import partial
from itertools import cycle

import numpy as np
from common import case, report

import otplanner


def large_delivery(count: int = 20, seed: int = 1) -> otplanner.Plan:
    random, small = np.random.default_rng(seed), case("delivery")
    parts = [
        part.model_copy(
            update={"id": f"P{number}", "changeover": random.uniform(10, 45), "shortage_cost": random.uniform(5, 12)}
        )
        for number, part in zip(range(count), cycle(small.parts))
    ]
    return small.model_copy(update={"parts": tuple(parts), "horizon": 95.0 * count})


def main() -> None:
    plant = case("plant")
    otplanner.solve(case("delivery")), otplanner.rank_moves(plant)  # loads the compiled code
    report("best static policy", partial(otplanner.best_static, plant))
    report("10,000 simulated paths", partial(otplanner.simulate, plant))
    report("single delivery of 20 parts", partial(otplanner.solve, large_delivery()))
    for slow in (otplanner.rank_moves, otplanner.find_prices, otplanner.sweep_figures, otplanner.check_horizon):
        report(slow.__name__, partial(slow, plant))


if __name__ == "__main__":
    main()
