import pytest

import otplanner
from otplanner.analysis.simulation.trials import simulate
from otplanner.engine.monitor import Monitor
from otplanner.plan.convert import to_plan
from tests.support.plans import SCHEDULE_CASES, one_run, solved_case


@pytest.mark.parametrize("name", SCHEDULE_CASES)
def test_simulation_and_solver_agree(name):
    result = solved_case(name)
    found = simulate(result, Monitor(), paths=20_000)
    assert found.mean_cost == pytest.approx(result.expected_cost, abs=4 * found.standard_error + 1e-9)
    for simulated, computed in zip(found.demands, result.demands, strict=True):
        assert simulated.miss_probability == pytest.approx(computed.miss_probability, abs=0.012)
    wanted = [outlook.expected_minutes for outlook in result.overtime]
    assert found.played.overtime_minutes.mean(axis=1) == pytest.approx(wanted, abs=2)


def test_no_path_passes_a_limit():
    bought = simulate(solved_case("mixed-limits"), Monitor()).played.overtime_minutes
    assert (bought.sum(axis=0).max(), (bought[:3] > 0).sum(axis=0).max(), (bought[1:4] > 0).sum(axis=0).max()) == (
        90,
        2,
        2,
    )


def test_a_seed_repeats_its_paths():
    means = [simulate(solved_case("base"), Monitor(), 500, seed).mean_cost for seed in (5, 5, 6)]
    assert means[0] == means[1] != means[2]


def test_other_repair_times_keep_the_mean_and_change_the_spread():
    plan = to_plan(one_run(3000, 3000))  # every minute of downtime is a piece short
    found = [otplanner.simulate(plan, paths=4000, repairs=kind) for kind in ("fixed", "exponential", "lognormal")]
    assert [each.mean_cost for each in found] == pytest.approx([750] * 3, rel=0.015)
    assert found[0].cost.p95 < found[1].cost.p95 < found[2].cost.p95


@pytest.mark.parametrize(("data", "paths"), [(one_run(9, 9), 0), (one_run(9000, 20000, mtbf=0.01, mttr=0.01), 100)])
def test_too_few_paths_or_too_many_stops_are_refused(data, paths):
    with pytest.raises(otplanner.PlanError, match="paths"):
        otplanner.simulate(to_plan(data), paths=paths)
