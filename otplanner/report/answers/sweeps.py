"""Which figures matter most."""

from collections.abc import Mapping, Sequence

import numpy as np

from otplanner.analysis.result import Result
from otplanner.analysis.sweeps import TORNADO, Sweep
from otplanner.plan.fields import MachineState
from otplanner.report import words
from otplanner.report.answers.answer import Answer, View
from otplanner.report.charts.plain import Bars, bar_chart, line_chart
from otplanner.report.charts.scales import number_scale, progress_scale
from otplanner.report.charts.spec import Chart, Scale, padded
from otplanner.report.places import places_of
from otplanner.report.table import Cell, Table, money_cell

NAMES = {
    "overtime_cost": "Overtime cost",
    "shortage_cost": "Shortage cost",
    "demand": "Demand",
    "mtbf": "MTBF",
    "mttr": "MTTR",
}
Levels = Mapping[MachineState, float | None]


def _change(factor: float) -> str:
    return f"{factor - 1:+.0%}" if abs(factor - 1) > 1e-9 else "as planned"


def level_cell(result: Result, level: float | None) -> Cell:
    return Cell("never" if level is None else places_of(result.case).mark(level))


def levels_chart(
    result: Result, across: Scale, x: Sequence[float], curves: Mapping[str, Sequence[float | None]]
) -> Chart:
    heights = {name: np.array(levels, dtype=float) for name, levels in curves.items()}
    up = progress_scale(result.case, padded(list(heights.values()), 0.15, least=10))
    places = places_of(result.case)
    return line_chart(
        across, up, {name: (x, y) for name, y in heights.items()}, lambda _, y: f"book before {places.mark(y)}"
    )


def sweeps_answer(result: Result, sweeps: Sequence[Sweep]) -> Answer:
    cost = result.expected_cost
    ranked = sorted(sweeps, key=lambda sweep: -max(abs(sweep.cost_at(factor) - cost) for factor in TORNADO))
    names = [NAMES[sweep.figure] for sweep in ranked]
    lower, higher = ([sweep.cost_at(factor) - cost for sweep in ranked] for factor in TORNADO)
    tornado = bar_chart(
        "Change in expected cost", names, [Bars("10% lower", "policy", lower), Bars("10% higher", "down", higher)]
    )
    rows = [
        [Cell(name), money_cell(cost + low), money_cell(cost + high)]
        for name, low, high in zip(names, lower, higher, strict=True)
    ]
    views = [View("All, by 10%", tornado, Table("Expected cost", ["Figure", "10% lower", "10% higher"], rows))]
    for sweep in sweeps:
        views += _sweep_views(result, sweep)
    headline = (
        f"{names[0]} matters most: 10% lower gives an expected cost of {words.money(cost + lower[0])}, "
        f"10% higher {words.money(cost + higher[0])}."
    )
    return Answer(headline, "The runs stay as they are, and the advice is worked out afresh each time.", views)


def _sweep_views(result: Result, sweep: Sweep) -> list[View]:
    name, factors = NAMES[sweep.figure], [point.factor for point in sweep.points]
    costs = [point.expected_cost for point in sweep.points]
    first = next((d.event.opportunity for d in result.decisions if not d.event.held), None)
    levels: Sequence[Levels] = [{} if first is None else point.critical_levels[first] for point in sweep.points]
    curves = {f"If {words.STATE_NAMES[state]}": [each[state] for each in levels] for state in levels[0]}
    rows = [
        [Cell(_change(factor), factor), money_cell(cost), *(level_cell(result, level) for level in each.values())]
        for factor, cost, each in zip(factors, costs, levels, strict=True)
    ]
    table = Table(
        f"Against {name}", [name, "Expected cost", *(f"Book before, {text.lower()}" for text in curves)], rows
    )
    across, up = (
        number_scale(name, padded(factors), _change),
        number_scale("Expected cost", padded(costs, 0.12, least=0.1)),
    )
    views = [
        View(
            f"{name}: cost",
            line_chart(across, up, {"": (factors, costs)}, lambda x, y: f"{_change(x)}: {words.money(y)}"),
            table,
        )
    ]
    if first is not None:
        views.append(View(f"{name}: next threshold", levels_chart(result, across, factors, curves), table))
    return views
