"""The shipments most at risk, and when the runs finish."""

from collections.abc import Callable, Sequence

import numpy as np

from otplanner.analysis.result import Result
from otplanner.report import words
from otplanner.report.charts.scales import number_scale, row_scale, shortened, time_scale
from otplanner.report.charts.spec import Boxes, Chart, Hover, Item, Marks, Note, unzipped
from otplanner.report.table import Table
from otplanner.report.tables import finishes_table, ranked_demands, risks_table

MOST_BARS = 8


def risks_chart(result: Result) -> Chart:
    table = risks_table(result, ranked_demands(result)[:MOST_BARS])
    risks = [result.demands[index] for index in table.keys]
    advised = [(0, risk.miss_probability, -row, 0.36 - row) for row, risk in enumerate(risks)]
    plain = [(0, risk.miss_probability_without_overtime, -row - 0.36, -row) for row, risk in enumerate(risks)]
    items: list[Item] = [
        Boxes(advised, layer="With advice", colour="policy"),
        Boxes(plain, layer="No overtime", colour="plain", opacity=0.45),
    ]
    for row, risk in enumerate(risks):
        text = f"{words.chance(risk.miss_probability)} / {words.chance(risk.miss_probability_without_overtime)}"
        items.append(Note(max(advised[row][1], plain[row][1]), -row, text, (-0.05, 0.5)))
    longest = max([0.01, *(box[1] for box in advised + plain)])
    across = number_scale("Chance of missing the shipment", (0, 1.25 * longest), _percent)
    labels = [f"{shortened(row[0].text)}, {row[1].text}" for row in table.rows]
    return Chart(
        "Risks", across, row_scale(labels), items, _row_hover(table, "demands"), mark=_row_mark(table, "demands")
    )


def finishes_chart(result: Result) -> Chart:
    table, end = finishes_table(result), result.case.timeline.axis.length
    moments = [result.runs[index].working for index in table.keys]
    ranges = [
        (early, end if late is None else late, -row - 0.3, 0.3 - row)
        for row, (early, _, late) in enumerate(moments)
        if early is not None
    ]
    medians = [(median, -row) for row, (_, median, _) in enumerate(moments) if median is not None]
    items: list[Item] = [
        Boxes(ranges, (1, 1), layer="Early to late (5–95%)", colour="policy", opacity=0.4),
        Marks(*unzipped(medians), "diamond", 9 if len(moments) < 20 else 5, layer="Likely finish", colour="policy"),
    ]
    rows = row_scale([f"{row[0].text}  {shortened(row[1].text)}" for row in table.rows])
    across = time_scale(result.case.timeline)
    return Chart("Run finishes", across, rows, items, _row_hover(table, "runs"), mark=_row_mark(table, "runs"))


def _percent(share: float) -> str:
    return f"{words.trimmed(100 * share, 2)}%" if share < 1.001 else ""


def _row_hover(table: Table, name: str) -> Callable[[float, float, float], Hover]:
    def hover(x: float, y: float, near: float) -> Hover:
        row = round(-y)
        if not 0 <= row < len(table.rows):
            return Hover("")
        text = "\n".join(f"{header}: {cell.text}" for header, cell in zip(table.headers, table.rows[row], strict=True))
        return Hover(text, key=(name, table.keys[row]))

    return hover


def _row_mark(table: Table, name: str) -> Callable[[str, int], Sequence[Item]]:
    def mark(selected: str, key: int) -> list[Item]:
        rows = [row for row, found in enumerate(table.keys) if (name, found) == (selected, key)]
        return [Boxes([(-np.inf, np.inf, -r - 0.5, 0.5 - r)], colour="accent", opacity=0.13) for r in rows]

    return mark
