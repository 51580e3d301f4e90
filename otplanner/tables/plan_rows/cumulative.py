"""Customer releases, whose quantities may be running totals."""

import re
from collections import defaultdict
from itertools import pairwise

from otplanner.plan.convert import to_json_value
from otplanner.tables.layouts.plan_table import Layout
from otplanner.tables.plan_rows.cells import CellReader
from otplanner.tables.plan_rows.records import Record

RISING_STEPS = 6  # so many rises and no fall look like running totals
_LABEL = re.compile(r"(?<![a-z])(cum(?![a-z])|cum(qty|quant)|[ck]umul)", re.IGNORECASE)


def per_shipment(reader: CellReader, records: list[Record], cumulative: bool | None, notes: list[str]) -> list[Record]:
    """The records with the quantity of each shipment. With `cumulative` None, the file has to say."""
    layout = reader.layout
    if not all(isinstance(record.values["quantity"], int | float) for record in records):
        return records
    by_part = defaultdict(list)
    for record in sorted(records, key=lambda record: record.values["due"]):
        by_part[record.values["part"]].append(record)
    if cumulative is None:
        cumulative = _is_labelled(layout)
        if not cumulative and layout.dates_across and _only_rise(list(by_part.values())):
            message = "Every part's quantities only rise. Say whether they are cumulative."
            reader.complain(layout.heading_row, None, message, "cumulative")
    if cumulative:
        notes.append("The quantities were read as cumulative.")
        for series in by_part.values():
            _take_differences(reader, series)
    # In both of these forms, 0 only says that nothing ships that day.
    return [record for record in records if record.values["quantity"] or not (cumulative or layout.dates_across)]


def _is_labelled(layout: Layout) -> bool:
    if not layout.dates_across:
        return bool(_LABEL.search(layout.grid.cell(layout.heading_row, layout.columns.get("quantity"))))
    return any(_LABEL.search(cell) for row in layout.grid.rows[: layout.heading_row + 1] for cell in row)


def _only_rise(all_series: list[list[Record]]) -> bool:
    steps = [b.values["quantity"] - a.values["quantity"] for series in all_series for a, b in pairwise(series)]
    return min(steps, default=0) >= 0 and sum(step > 0 for step in steps) >= RISING_STEPS


def _take_differences(reader: CellReader, series: list[Record]) -> None:
    before = series[0].values.get("shipped_before", 0)
    for record in series:
        total = record.values["quantity"]
        if total < before:
            message = f"The running total falls from {before:g} to {total:g}. Correct it, unless it is no total."
            reader.complain(*record.cell_of("quantity", reader.layout), message, "cumulative")
        record.values["quantity"], before = to_json_value(round(float(total - before), 9)), total
