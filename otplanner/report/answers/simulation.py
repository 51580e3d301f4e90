"""The check by simulation."""

from dataclasses import astuple

import numpy as np

from otplanner.analysis.simulation.trials import Simulation
from otplanner.analysis.solving.delivery import DeliveryResult
from otplanner.analysis.solving.result import Result
from otplanner.report.answers.answer import Answer, View
from otplanner.report.charts.outlook import OutlookChart, bands_are_thin
from otplanner.report.charts.plain import histogram
from otplanner.report.charts.risks import misses_chart
from otplanner.report.charts.spec import Chart, Line
from otplanner.report.result_tables import misses_table, riskiest
from otplanner.report.wording.money import Money
from otplanner.report.wording.table import Cell, Table, duration_cell

ODDS = ("Half under", "9 in 10 under", "19 in 20 under")


def simulation_answer(result: Result | DeliveryResult, found: Simulation) -> Answer:
    money = Money.of(result.plan)
    other, way = found.with_switching, "the stop curves"
    if found.best_pair and isinstance(result, DeliveryResult) and result.best_pair.switching:
        found, other, way = found.best_pair, found, "the best fixed quantities"  # the advice comes first
    hours, cost = found.played.overtime_minutes.sum(axis=0) / 60, found.cost
    overtime = found.overtime_hours
    rows = [
        [Cell("Cost"), *map(money.cell, (found.mean_cost, cost.p50, cost.p90, cost.p95))],
        [
            Cell("Overtime"),
            *(duration_cell(60 * n) for n in (float(hours.mean()), overtime.p50, overtime.p90, overtime.p95)),
        ],
    ]
    table = Table("Spread", ["", "Average", *ODDS], rows)
    flags = {"Computed average": found.computed_cost, **dict(zip(ODDS, astuple(cost), strict=True))}
    hour_flags = dict(zip(ODDS, astuple(overtime), strict=True))
    cost_view = View("Cost", histogram("Cost", found.played.costs, flags, money), table)
    if isinstance(result, DeliveryResult):
        assert other is not None
        headline, detail = _verdict(found, money)
        free = money(other.mean_cost), money(other.computed_cost)
        return Answer(headline, f"{detail} With {way} it averages {free[0]}, against {free[1]}.", [cost_view])
    chances = {
        "Computed": [risk.miss_probability for risk in result.demands],
        "Simulated": [risk.miss_probability for risk in found.demands],
    }
    demands = riskiest(result, chances)
    views = [
        View("Sample trials", _paths_chart(result, found), table),
        cost_view,
        View("Overtime", histogram("Hours of overtime", hours, hour_flags), table),
        View("Risks", misses_chart(result, demands, chances), misses_table(result, demands, chances)),
    ]
    return Answer(*_verdict(found, money), views)


def _verdict(found: Simulation, money: Money) -> tuple[str, str]:
    mean, computed = money(found.mean_cost), money(found.computed_cost)
    low, high = map(money, found.interval)
    detail = f"{found.paths:,} trials under the advice put the average between {low} and {high} (95% confidence)."
    if found.repairs != "exponential":
        kind = "repairs of fixed length" if found.repairs == "fixed" else "widely varying repair times"
        return f"With {kind} the advice costs {mean}, against {computed} as computed.", detail
    if found.agrees:
        return f"The simulation agrees: it averages {mean}, against {computed} computed.", detail
    return (
        f"The simulation averages {mean}, against {computed} computed.",
        f"{detail} Rare, dear events need more trials.",
    )


def _paths_chart(result: Result, found: Simulation) -> Chart:
    outlook = OutlookChart(result, relative=bands_are_thin(result))
    working, progress = (
        np.pad(values.T, ((0, 0), (0, 1)), constant_values=np.nan).ravel() for values in found.played.traces
    )
    paths = Line(working, outlook.height(working, progress), 1, layer="Sample trials", colour="ink", opacity=0.45)
    return outlook.build([paths], bare=True)
