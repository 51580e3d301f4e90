import numpy as np
import pytest

from otplanner.engine.lattice.kernel import mixing_of, step_back, step_forward
from otplanner.engine.monitor import Monitor
from otplanner.engine.passes.step_choice import run_pass
from otplanner.engine.schedule.case import build_case
from otplanner.plan.convert import to_plan
from tests.support import bessel
from tests.support.plans import one_run


def earlier(values, mixing, steps):
    values = values.copy()
    for row in values:
        step_back(row, mixing, 0, row.shape[1] - 1, steps)
    return values


def test_many_steps_over_many_tiles_are_single_steps_repeated():
    random = np.random.default_rng(1)
    mixing, values = mixing_of(*random.random((2, 2, 2000))), random.random((1, 3, 2000))
    slowly = values
    for _ in range(50):
        slowly = earlier(slowly, mixing, 1)
    assert np.array_equal(earlier(values, mixing, 50), slowly)


@pytest.mark.parametrize("kinds", [1, 2])
def test_a_step_is_the_trapezoid_rule_and_forward_is_its_transpose(kinds):
    random = np.random.default_rng(1)
    failures, repairs = random.random((2, kinds, 30))
    mixing, values = mixing_of(failures, repairs), random.random((3, kinds + 1, 30))
    generator = np.diag([-failures[:, 4].sum(), *-repairs[:, 4]])
    generator[0, 1:], generator[1:, 0] = failures[:, 4], repairs[:, 4]
    unit = np.eye(kinds + 1)
    matrix = np.linalg.solve(unit - generator / 2, unit + generator / 2)
    assert earlier(values, mixing, 1)[2, :, 4] == pytest.approx(matrix @ [values[2, 0, 5], *values[2, 1:, 4]])

    chances = random.random((3, kinds + 1, 10))
    later = step_forward(chances, 3, 29, mixing, 7)
    assert (later * values[:, :, 3:20]).sum() == pytest.approx((chances * earlier(values, mixing, 7)[:, :, 3:13]).sum())


def test_stops_too_brief_for_the_step_keep_their_mean_and_variance():
    case = build_case(to_plan(one_run(4000, 4800, mtbf=1, mttr=0.2)))
    _, shortfall = bessel.single_shipment(4000, 4800, 1, 5)
    assert run_pass(case, 1.0, Monitor()).costs[0] == pytest.approx(shortfall, rel=0.005)
