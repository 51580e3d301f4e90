import itertools

import numpy as np
import pytest
from scipy import stats

from otplanner.analysis.simulation.trials import simulate
from otplanner.editing.time.rolling import roll_forward
from otplanner.engine.monitor import Monitor
from otplanner.plan.convert import to_plan
from tests.support.plans import block, case_data, problems, solved, solved_case

TABLE = {"distribution": "table", "values": [100, 160], "probabilities": [0.5, 0.5]}


def with_quantity(name, quantity, **changes):
    data = case_data(name, **changes)
    return data | {"demands": [row | {"quantity": quantity} for row in data["demands"]]}


def with_parts(name, *changes, **more):
    data = case_data(name, **more)
    return data | {
        "parts": [part | change for part, change in itertools.zip_longest(data["parts"], changes, fillvalue={})]
    }


@pytest.mark.parametrize("status", [{}, {"machine": "down", "time": 230, "produced": 200}])
def test_fixed_demand_equals_the_matching_schedule(status):
    stock = with_quantity("stock-backorder", 195, ending={}, status=status, limits=[{"max_count": 2}])
    stock["parts"] = [{"id": "A", "rate_per_hour": 90, "inventory": 40}]
    schedule = {key: value for key, value in stock.items() if key not in ("kind", "unmet_demand", "ending")}
    found, wanted = solved(stock), solved(schedule | {"runs": [{"part": "A", "quantity": 2000}]})
    assert found.expected_cost == pytest.approx(wanted.expected_cost, rel=0.002)
    assert [d.miss_probability for d in found.demands] == pytest.approx(
        [d.miss_probability for d in wanted.demands], abs=0.003
    )
    assert found.overtime[2].critical_level["up"] == pytest.approx(
        40 + 1.5 * wanted.overtime[2].critical_level["up"] - 390, abs=1
    )


STOCK_PLANS = {
    **{name: case_data(name) for name in ("stock-backorder", "stock-lost", "stock-idle")},
    "uniform, all rules": with_quantity(
        "stock-idle",
        {"distribution": "uniform", "low": 60, "high": 330},
        machine={"mtbf": 25, "mttr": 8, "major_mtbf": 400, "major_mttr": 90},
        overtime=[
            row | {"mode": "stepwise", "decide_by": row["start"] - 120} for row in case_data("stock-idle")["overtime"]
        ],
        limits=[{"max_minutes": 80}],
        status={"time": 210, "inventory": -30, "machine": "major"},
    ),
    "lost, rare failures": with_quantity(
        "stock-lost", TABLE | {"values": [250, 340]}, machine={"mtbf": 900, "mttr": 200}
    ),
    "wide normal": with_quantity(
        "stock-lost", {"distribution": "normal", "mean": 100, "sd": 200}, idle_decisions=[0, 400]
    ),
    "small counts": with_quantity(
        "stock-backorder", {"distribution": "poisson", "mean": 3}, parts=[{"id": "A", "rate_per_hour": 1.5}]
    ),
    "dear stock": case_data("stock-backorder", ending={"stock_value": 5}),
}


@pytest.mark.parametrize("name", STOCK_PLANS)
def test_simulation_agrees_for_a_single_part(name):
    result = solved(STOCK_PLANS[name])
    found = simulate(result, Monitor(), paths=60_000)
    assert found.mean_cost == pytest.approx(result.expected_cost, abs=4 * found.standard_error)
    for simulated, computed in zip(found.demands, result.demands, strict=True):
        assert simulated.miss_probability == pytest.approx(computed.miss_probability, abs=0.01)
    start, table = result.case.start, result.cost_to_go
    backward = np.interp(start.progress, table.progress[start.state], table.costs[0][start.state])
    assert backward == pytest.approx(result.expected_cost, rel=0.005)


def test_a_machine_that_never_fails_and_just_covers_the_demand_misses_nothing():
    data = with_quantity("stock-lost", TABLE | {"values": [250, 300]}, machine={"mtbf": None}, overtime=[])
    data["parts"][0]["inventory"] = 0
    assert [(risk.miss_probability, risk.fill_rate) for risk in solved(data).demands] == [
        pytest.approx((0, 1), abs=1e-9)
    ] * 4


def test_stock_worth_more_than_overtime_is_named():
    assert solved(STOCK_PLANS["dear stock"]).warnings[0].place == "ending, stock_value"


def test_without_overtime_the_machine_still_stands_idle():
    wanted = solved(case_data("stock-idle", overtime=[])).expected_cost
    assert solved_case("stock-idle").cost_without_overtime == pytest.approx(wanted, rel=0.002)


@pytest.mark.parametrize("data", [STOCK_PLANS["uniform, all rules"], case_data("delivery", status={"time": 60})])
def test_rolling_forward_keeps_the_cost(data):
    assert solved(roll_forward(data, to_plan(data))).expected_cost == pytest.approx(
        solved(data).expected_cost, rel=0.002
    )


def test_ample_time_gives_the_newsvendor_levels():
    levels = [
        stats.norm.ppf(3 / 7.5, 300, 60),
        150 + 300 * 10 / 13,
        stats.norm.ppf(7 / 11, 220, 70),
        stats.norm.ppf(3 / 6.5, 120, 25),
    ]
    result = solved_case("delivery-ample-time")
    assert result.newsvendor_levels == pytest.approx(levels)
    assert result.best.quantities == pytest.approx(np.subtract(levels, [20, 0, 40, 70]))


def test_a_part_not_worth_its_changeover_is_left_out():
    assert solved(with_parts("delivery", {"changeover": 70})).best.quantities[0] == 0


def test_a_machine_that_never_fails_fills_the_time_by_margin():
    demands = [{"demand": pieces, "inventory": 0} for pieces in (140, 320, 480, 500)]
    result = solved(with_parts("delivery", *demands, machine={"mtbf": None}, overtime_options=[]))
    # B and C take 285 of the 330 minutes; A gets the rest, and D is not worth setting up.
    assert result.best.quantities == pytest.approx([105, 320, 480, 0], abs=2)
    assert result.expected_cost == pytest.approx(105 * 4 + 35 * 7 + 320 * 2 + 480 * 3 + 500 * 6, rel=0.002)


DELIVERIES = {
    "plain": case_data("delivery"),
    "mixed": with_parts(
        "delivery",
        {"demand": TABLE, "mtbf": 4, "mttr": 0.4},
        {"major_mtbf": 300, "major_mttr": 80, "holding_cost": -1},
        {"demand": {"distribution": "poisson", "mean": 260}, "mtbf": None},
        status={"machine": "down"},
    ),
    "many": case_data(
        "delivery",
        horizon=900,
        parts=[
            part | {"id": f"{part['id']}{n}", "changeover": 10 * n + 5}
            for n in range(3)
            for part in case_data("delivery")["parts"]
        ],
        overtime_options=[{"minutes": 120, "cost": 300}],
    ),
}


@pytest.mark.parametrize("name", DELIVERIES)
def test_simulation_agrees_for_a_single_delivery(name):
    result = solved(DELIVERIES[name])
    found = simulate(result, Monitor(), paths=20_000)
    for each in (found, found.with_switching):
        assert each.mean_cost == pytest.approx(each.computed_cost, abs=4 * each.standard_error)
    assert result.best.cost_with_switching < result.expected_cost


@pytest.mark.parametrize(
    ("data", "place", "words"),
    [
        (with_quantity("stock-lost", TABLE | {"probabilities": [0.5, 0.4]}), "demands row 1, quantity", "sum to 0.9"),
        (with_quantity("stock-lost", TABLE | {"values": [1]}), "demands row 1, quantity", "1 values but 2"),
        (
            with_quantity("stock-lost", {"distribution": "normal", "mean": 5, "sd": -1}),
            "demands row 1, quantity, sd",
            "at least 0",
        ),
        (
            with_quantity("stock-lost", {"distribution": "uniform", "low": 5, "high": 1}),
            "demands row 1, quantity, high",
            "below",
        ),
        (with_quantity("stock-lost", {"distribution": "poison", "mean": 5}), "demands row 1, quantity", '"poisson"'),
        (
            with_quantity("stock-lost", {"distribution": "poisson", "mean": 5, "men": 1}),
            "demands row 1, quantity, men",
            '"mean"',
        ),
        (with_quantity("base", TABLE), "demands row 1, quantity", "not a number"),
        (case_data("stock-lost", status={"time": 300}), "status, inventory", "stock on hand"),
        (case_data("stock-lost", runs=[{"part": "A", "quantity": 1}]), "runs", "no use"),
        (case_data("stock-lost", kind="single_part"), "kind", '"single-part"'),
        (case_data("delivery", overtime=[block("OT", 1, 1, 1)]), "overtime", "no use"),
        (with_parts("delivery", {"holding_cost": -5}), "parts row 1, holding_cost", "more than the 4 it costs"),
    ],
)
def test_impossible_input_is_named(data, place, words):
    assert words in problems(data)[place]
