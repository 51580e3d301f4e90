"""Each price against solving the plan with that one thing changed."""

import copy
from functools import cache

import pytest

import otplanner
from otplanner.analysis.whatif.horizon import repeated
from otplanner.editing import scenarios
from otplanner.editing.time.rolling import map_instants
from otplanner.engine.lattice.grid import Lattice
from otplanner.engine.monitor import Monitor
from otplanner.engine.passes.backward import find_policy, least_cost
from otplanner.plan.convert import to_plan
from tests.support.plans import block, case_data, expected, one_run, solved, solved_case


@cache
def prices(name):
    return otplanner.find_prices(to_plan(case_data(name)))


def saving(name, change):
    data = copy.deepcopy(case_data(name))
    return solved_case(name).expected_cost - solved(change(data) or data).expected_cost


@pytest.mark.parametrize("name", ["base", "mixed-stepwise", "nights"])
def test_a_longer_minute(name):
    def lengthen(data, index):
        for option in data["overtime"][index]["options"]:
            option["minutes"] += 1

    for index, price in enumerate(prices(name).overtime):
        wanted = saving(name, lambda data, index=index: lengthen(data, index))
        assert price.longer_minute == pytest.approx(wanted, rel=0.1, abs=0.0003 * prices(name).expected_cost)


def test_a_free_minute():
    for price, row in zip(prices("base").overtime, case_data("base")["overtime"], strict=True):
        wanted = saving("base", lambda data, row=row: map_instants(data, lambda at: at + (at > row["start"])))
        assert price.free_minute == pytest.approx(wanted, rel=0.03)


def test_limits_and_notice():
    found = prices("mixed-all-rules")
    assert len(found.limits) == 12
    for price in found.limits:
        wanted = saving("mixed-all-rules", lambda d, p=price: d["limits"][p.limit - 1].update({p.key: int(p.value)}))
        assert price.saving == pytest.approx(wanted, abs=0.2)
    for index, price in enumerate(found.overtime[2:], start=3):
        wanted = saving("mixed-all-rules", lambda data, index=index: data["overtime"][index].update(decide_by=None))
        assert price.notice_cost == pytest.approx(wanted, abs=0.2)
    wanted = solved_case("mixed-notice").expected_cost - solved_case("mixed").expected_cost
    assert prices("mixed-notice").notice_cost == pytest.approx(wanted, rel=0.005)


def test_the_best_length_of_overtime_right_now():
    data = one_run(100, 110, overtime=[block("OT", 110, 60, 15)])
    now = otplanner.find_prices(to_plan(data)).overtime_now
    costs = [
        solved(one_run(100, 110 + now.best_minutes + off)).expected_cost + (now.best_minutes + off) / 4
        for off in (-3, 0, 3)
    ]
    assert now.cost_per_hour == 15
    assert min(now.expected_costs) == pytest.approx(costs[1], rel=0.005)
    assert costs[1] == min(costs)


def test_sweeps_have_the_slopes_that_theory_gives():
    result = solved_case("three-parts")
    sweeps = {sweep.figure: sweep for sweep in otplanner.sweep_figures(result.case.plan)}
    for figure, part in (("shortage_cost", result.cost_parts.shortage), ("overtime_cost", result.cost_parts.overtime)):
        assert (sweeps[figure].cost_at(1.1) - sweeps[figure].cost_at(0.9)) / 0.2 == pytest.approx(part, rel=0.06)
    for figure, machine in (("mtbf", {"mtbf": 30, "mttr": 15}), ("mttr", {"mtbf": 20, "mttr": 22.5})):
        assert sweeps[figure].cost_at(1.5) == pytest.approx(
            solved(case_data("three-parts", machine=machine)).expected_cost
        )
    levels = [point.critical_levels[0]["up"] for point in sweeps["overtime_cost"].points]
    assert levels == sorted(levels, reverse=True)


def test_a_pinned_scenario_stays_and_a_demand_scenario_follows():
    data = case_data("truck")
    data = scenarios.with_demand_scenario(scenarios.with_pinned(data, to_plan(data), "Before"), -10, "Bracket")
    data["overtime"] = case_data("truck-one-hour")["overtime"]
    data["scenarios"].append({"name": "Broken", "sections": {"runs": [{"part": "Hood", "quantity": 1}]}})
    now, before, less, broken = otplanner.compare_scenarios(to_plan(data))
    assert (now.expected_cost, before.expected_cost) == pytest.approx((68.38, 137.43), abs=0.01)
    assert less.expected_cost == solved(data | {"demands": [data["demands"][0] | {"quantity": 450}]}).expected_cost
    assert (broken.expected_cost, "Hood" in broken.problems[0]) == (None, True)


def test_the_horizon_matters_under_a_heavy_load_and_not_under_a_light_one():
    heavy, light = (otplanner.check_horizon(solved_case(name).case.plan) for name in ("base", "base-light-load"))
    assert (heavy.depends_on_horizon, light.depends_on_horizon, light.settled) == (True, False, True)
    assert [repetition.demands for repetition in heavy.repetitions[:3]] == [5, 10, 15]


def test_each_repetition_has_the_same_load():
    twice = otplanner.solve(repeated(solved_case("truck-one-hour").case.plan, 2))
    assert twice.machine_load == pytest.approx(0.75)
    assert twice.demands[0].miss_probability_without_overtime == pytest.approx(
        expected("truck")["demands"][0]["miss_probability"], abs=0.002
    )


@pytest.mark.parametrize("name", ["plant-rules", "mixed-major", "nights"])
def test_a_price_over_the_likely_nodes_is_that_over_all(name):
    case = solved_case(name).case
    lattice = Lattice(case.route, case.start, solved_case(name).step)
    everywhere = find_policy(case, lattice, Monitor()).cost
    assert least_cost(case, lattice, Monitor()) == pytest.approx(everywhere, rel=1e-5)
