"""What must hold for any plan, within the accuracy that the engine promises."""

import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.plans import solved


@st.composite
def plans(draw):
    mtbf, mttr = draw(st.floats(15, 200)), draw(st.floats(3, 30))
    runs = [
        {"part": part, "quantity": draw(st.integers(30, 120)), "changeover": draw(st.sampled_from([0, 5, 12.5]))}
        for part in "ABC"[: draw(st.integers(1, 3))]
    ]
    ends = np.cumsum([run["changeover"] + run["quantity"] * (1 + mttr / mtbf) for run in runs])
    ends = (ends * draw(st.floats(0.85, 1.15))).round(1).tolist()
    overtime = []
    for number in range(draw(st.integers(1, 3))):
        start, minutes, price = ends[-1] * draw(st.floats(0.2, 0.95)), draw(st.integers(8, 30)), draw(st.floats(0.3, 2))
        options = [{"minutes": n * minutes, "cost": n * minutes * price} for n in range(1, draw(st.integers(2, 3)))]
        overtime.append(
            {
                "id": f"OT{number}",
                "start": start,
                "decide_by": start * draw(st.sampled_from([0.3, 0.7, 1])),
                "options": options,
            }
        )
    return {
        "format": "otplan",
        "version": 1,
        "horizon": ends[-1],
        "machine": {"mtbf": mtbf, "mttr": mttr},
        "parts": [{"id": run["part"], "rate_per_hour": 60} for run in runs],
        "runs": runs,
        "demands": [
            {
                "part": run["part"],
                "due": end,
                "quantity": 0.9 * run["quantity"],
                "shortage_cost": draw(st.integers(2, 9)),
            }
            for run, end in zip(runs, ends, strict=True)
        ],
        "overtime": overtime,
        "limits": [{"max_count": draw(st.integers(1, 2)), "max_minutes": draw(st.integers(10, 80))}],
        "unfinished_work": {"cost_per_hour": draw(st.sampled_from([0, 40])), "charge_repair": False},
    }


def assert_no_dearer(better, worse):
    better, worse = solved(better), solved(worse)
    assert better.expected_cost <= worse.expected_cost + better.error_estimate + worse.error_estimate + 1e-6


def with_overtime(data, change):
    return data | {"overtime": [row | change(row) for row in data["overtime"]]}


@given(plans())
def test_cost_never_rises_with_progress(data):
    for costs in solved(data).cost_to_go.costs:
        assert np.diff(costs, axis=1).max() <= 1e-6 * costs.max()


@given(plans(), st.floats(1, 40))
def test_more_working_time_never_costs(data, minutes):
    later = with_overtime(data, lambda row: {key: row[key] + minutes for key in ("start", "decide_by")})
    later["demands"] = [row | {"due": row["due"] + minutes} for row in data["demands"]]
    assert_no_dearer(later | {"horizon": data["horizon"] + minutes}, data)


@given(plans(), st.floats(5, 120))
def test_an_added_option_never_costs(data, cost):
    assert_no_dearer(
        with_overtime(data, lambda row: {"options": [*row["options"], {"minutes": 70, "cost": cost}]}), data
    )


@given(plans())
def test_deciding_later_never_costs(data):
    assert_no_dearer(with_overtime(data, lambda row: {"decide_by": row["start"]}), data)


@given(plans(), st.sampled_from(["max_count", "max_minutes"]))
def test_a_looser_limit_never_costs(data, key):
    assert_no_dearer(data | {"limits": [data["limits"][0] | {key: 2 * data["limits"][0][key]}]}, data)


@given(plans())
def test_stepwise_never_costs_more_than_upfront(data):
    assert_no_dearer(with_overtime(data, lambda row: {"mode": "stepwise"}), data)


@given(plans(), st.lists(st.booleans(), min_size=3, max_size=3))
def test_the_policy_beats_any_static_choice(data, ticks):
    data = data | {"limits": []}
    chosen = {row["id"]: row["options"][-1] for row, tick in zip(data["overtime"], ticks, strict=False) if tick}
    booked = {name: option["minutes"] for name, option in chosen.items()}
    static = solved(data | {"status": {"overtime": booked}}).cost_without_overtime
    static += sum(option["cost"] for option in chosen.values())
    assert solved(data).expected_cost <= static * 1.005


@given(plans(), st.floats(1.1, 2))
def test_dearer_overtime_is_bought_in_a_narrower_range(data, factor):
    dearer = copy.deepcopy(data)
    for option in dearer["overtime"][0]["options"]:
        option["cost"] *= factor
    cheap, dear = solved(data).overtime[0], solved(dearer).overtime[0]
    for state, level in dear.critical_level.items():
        if level is None:
            assert dear.lower_envelope[state] is None
        else:
            assert level <= cheap.critical_level[state] + 0.5
            assert dear.lower_envelope[state] >= cheap.lower_envelope[state] - 0.5


@given(plans())
def test_the_figures_are_consistent(data):
    result = solved(data)
    assert sum(vars(result.cost_parts).values()) == pytest.approx(result.expected_cost)
    assert sum(outlook.use_probability for outlook in result.overtime) <= data["limits"][0]["max_count"] + 1e-6
    assert sum(outlook.expected_minutes for outlook in result.overtime) <= data["limits"][0]["max_minutes"] + 1e-6
    assert all(0 <= d.miss_probability <= d.miss_probability_without_overtime + 0.003 for d in result.demands)
    assert (np.diff(result.outlook.with_policy, axis=0) >= -1e-9).all()
