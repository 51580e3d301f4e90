"""A single delivery in words, tables and charts."""

import numpy as np

from otplanner.analysis.delivery import DeliveryResult
from otplanner.analysis.result import Result
from otplanner.report import words
from otplanner.report.advice import Advice, next_advice
from otplanner.report.answers.answer import Answer, View
from otplanner.report.charts.plain import Bars, bar_chart, line_chart
from otplanner.report.charts.scales import duration_scale, number_scale, round_values
from otplanner.report.charts.spec import Line, Marks, padded
from otplanner.report.table import Cell, Table, chance_cell, duration_cell, money_cell, pieces_cell

MOST_NAMED = 5
CURVE_ROWS = 12


def delivery_advice(result: DeliveryResult) -> Advice:
    best, parts = result.best, result.plan.parts
    made = [f"{words.pieces(round(n))} {part.id}" for part, n in zip(parts, best.quantities, strict=True) if n]
    unlikely = [
        p.id
        for p, n, chance in zip(parts, best.quantities, best.finish_probabilities, strict=True)
        if n and chance < 0.5
    ]
    making = (
        f"make {words.listed(made) if len(made) <= MOST_NAMED else words.count(len(made), 'part')}"
        if made
        else "make nothing"
    )
    detail = []
    if result.best_option:
        price = result.plan.overtime_options[result.best_option - 1].cost
        sentence = f"Book {words.duration(best.minutes)} of overtime ({words.money(price)}), and {making}."
        detail.append(f"The overtime saves {words.money(result.cost_without_overtime - result.expected_cost)}.")
    else:
        sentence = (
            f"Book no overtime, and {making}." if result.plan.overtime_options else f"{words.sentence_case(making)}."
        )
    if unlikely:
        sentence = f"{sentence[:-1]}, or as much {unlikely[0]} as time allows."
    rows = zip(parts, best.quantities, result.newsvendor_levels, strict=True)
    if left_out := [part.id for part, n, level in rows if not n and level is not None and level > part.inventory]:
        detail.append(f"Leave out {words.listed(left_out)}: not worth the changeover and the time.")
    if (saving := best.expected_cost - best.cost_with_switching) > max(
        0.0005 * abs(best.expected_cost), 2 * result.error_estimate
    ):
        detail.append(f"Going by the stop curves instead of fixed quantities saves {words.money(saving)} more.")
    return Advice(
        "book" if result.best_option else "clear",
        "It pays" if result.best_option else "No overtime",
        sentence,
        " ".join(detail),
    )


def advice_for(result: Result | DeliveryResult, *, relative: bool = True) -> Advice:
    if isinstance(result, DeliveryResult):
        return delivery_advice(result)
    return next_advice(result, relative=relative)


def quantities_view(result: DeliveryResult) -> View:
    parts, best = result.plan.parts, result.best
    rows = [
        [
            Cell(part.id),
            pieces_cell(round(n)) if n else Cell("leave out", 0),
            pieces_cell(part.inventory + round(n)),
            Cell("none") if level is None else pieces_cell(round(level)),
            chance_cell(chance) if n else Cell(""),
        ]
        for part, n, level, chance in zip(
            parts, best.quantities, result.newsvendor_levels, best.finish_probabilities, strict=True
        )
    ]
    series = [
        Bars(
            "Stock to aim for", "policy", [part.inventory + n for part, n in zip(parts, best.quantities, strict=True)]
        ),
        Bars("Best with ample time (newsvendor)", "plain", [level or 0 for level in result.newsvendor_levels]),
    ]
    keys = range(len(parts))
    chart = bar_chart("Pieces", [part.id for part in parts], series, say=words.pieces, table=("parts", keys))
    return View(
        "Quantities",
        chart,
        Table("Quantities", ["Part", "Make", "Stock then", "With ample time", "Chance to finish"], rows, keys),
    )


def overtime_view(result: DeliveryResult) -> View:
    minutes = [option.minutes for option in result.options]
    curves = {
        "Fixed quantities": (minutes, [option.expected_cost for option in result.options]),
        "Stop curves": (minutes, [option.cost_with_switching for option in result.options]),
    }
    chart = line_chart(
        duration_scale("Overtime", padded(minutes, least=10)),
        number_scale("Total expected cost", padded([costs for _, costs in curves.values()], 0.12, least=1)),
        curves,
        lambda x, y: f"{words.duration(x)} costs {words.money(y)}",
        [Marks([result.best.minutes], [result.expected_cost], "star", 17, layer="Best", colour="ink")],
    )
    rows = [
        [
            duration_cell(o.minutes),
            money_cell(o.expected_cost),
            money_cell(o.cost_with_switching),
            money_cell(o.expected_cost - o.cost_with_switching),
        ]
        for o in result.options
    ]
    return View(
        "Cost of overtime",
        chart,
        Table("Cost against overtime", ["Overtime", "Fixed quantities", "Stop curves", "Curves save"], rows),
    )


def curves_view(result: DeliveryResult) -> View:
    times, total = np.array(result.minutes_left), result.regular_minutes + result.best.minutes
    shown = (times > 0) & (times <= total + 1e-6)
    pairs = list(zip(result.plan.parts, result.stop_curves, strict=True))
    curves = {
        part.id: (times[shown], np.array(curve.stock)[shown])
        for part, curve in pairs
        if any(curve.start) and shown.any()
    }
    top = max((stock.max() for _, stock in curves.values()), default=1.0)
    chart = line_chart(
        duration_scale("Working time left", padded([0, total], 0.03, least=1)),
        number_scale("Stock at which to change over", padded([0, top], 0.08, least=1), words.pieces),
        curves,
        lambda x, y: f"with {words.duration(x)} left, stop at {words.pieces(y)} pcs",
        [Line([total, total], [0, 1.08 * top], 1, "dashed", layer="Now", colour="ink")],
    )
    rows = []
    for left in sorted(
        {total, *round_values(total / 50, total * 0.98, CURVE_ROWS, (1, 2, 5, 10, 15, 30, 60))}, reverse=True
    ):
        node = int(np.abs(times - left).argmin())
        stocks = [(round(curve.stock[node]), curve.start[node], part) for part, curve in pairs]
        cells = [
            Cell(words.pieces(n) + " *" * (not start), n) if n > part.inventory else Cell("move on")
            for n, start, part in stocks
        ]
        rows.append([duration_cell(left), *cells])
    title = "Change over at this stock (* too late to set the part up)"
    return View("Stop curves", chart, Table(title, ["Time left", *(part.id for part, _ in pairs)], rows))


def delivery_views(result: DeliveryResult) -> tuple[View, ...]:
    return quantities_view(result), curves_view(result), overtime_view(result)


def delivery_text(result: DeliveryResult) -> str:
    advice = delivery_advice(result)
    lines = [
        advice.detail,
        f"Expected cost {words.money(result.expected_cost)}.",
        *(f"Warning: {w}" for w in result.warnings),
    ]
    return Answer(advice.sentence, "\n".join(filter(None, lines)), delivery_views(result)).text()
