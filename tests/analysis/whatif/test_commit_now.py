import itertools

import pytest

import otplanner
from otplanner.plan.convert import to_plan
from otplanner.report.answers.answer import as_json
from tests.support.compare import assert_matches
from tests.support.plans import SCHEDULE_CASES, block, case_data, expected, one_run


@pytest.mark.parametrize("name", [name for name in SCHEDULE_CASES if "static" in expected(name)])
def test_reference_case(name):
    found, wanted = as_json(otplanner.best_static(to_plan(case_data(name)))), expected(name)["static"]
    assert_matches(found, wanted, 0)
    if "policies" in wanted:
        assert_matches(found["policies"], wanted["policies"], 0)


@pytest.mark.parametrize("name", ["nights", "mixed-all-rules", "truck-stepwise", "never-fails"])
def test_every_listed_policy_costs_what_solving_it_costs(name):
    plan = to_plan(case_data(name))
    found = otplanner.best_static(plan)
    assert found.expected_cost == pytest.approx(min(choice.expected_cost for choice in found.policies), rel=0.003)
    assert found.expected_cost >= found.dynamic_cost * 0.999
    for choice in found.policies[::3]:
        minutes = dict(zip((row.id for row in plan.overtime), choice.minutes, strict=True))
        assert otplanner.price_static(plan, minutes).expected_cost == pytest.approx(choice.expected_cost, rel=0.003)


def test_odd_lengths_and_prices_against_enumeration():
    offers = [(7.3 + 1.37 * n**1.3, 3 + (n * 37) % 11) for n in range(16)]
    overtime = [block(f"OT{n}", n + 1, minutes, cost) for n, (minutes, cost) in enumerate(offers)]
    found = otplanner.best_static(to_plan(one_run(300, 100, mtbf=None, overtime=overtime)))
    costs = (
        sum(cost for _, cost in chosen) + max(0, 200 - sum(minutes for minutes, _ in chosen))
        for count in range(9)
        for chosen in itertools.combinations(offers, count)
    )
    assert found.policies is None
    assert found.expected_cost == pytest.approx(min(costs), abs=0.3)


@pytest.mark.parametrize(
    ("minutes", "words"),
    [({"OT1": 20}, "Choose 15 or 30 or 60"), ({"OT9": 15}, "no overtime"), ({"OT4": 60, "OT5": 60}, "limits row 3")],
)
def test_a_choice_that_is_not_on_offer_is_refused(minutes, words):
    with pytest.raises(otplanner.PlanError, match=words):
        otplanner.price_static(to_plan(case_data("mixed-limits")), minutes)
