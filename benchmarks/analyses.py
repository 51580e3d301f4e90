"""The time of each analysis, its first solve included: python benchmarks/analyses.py"""

from functools import partial

from common import case, report

import otplanner


def main() -> None:
    plant = case("plant")
    report("best static policy", partial(otplanner.best_static, plant))
    report("10,000 simulated paths", partial(otplanner.simulate, plant))
    for slow in (otplanner.rank_moves, otplanner.find_prices, otplanner.sweep_figures, otplanner.check_horizon):
        report(slow.__name__, partial(slow, plant), turns=1)


if __name__ == "__main__":
    main()
