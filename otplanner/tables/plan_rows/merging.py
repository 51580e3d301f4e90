"""Putting records into a plan, and tracing the plan's new problems back to their cells."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from otplanner.editing import draft
from otplanner.editing.cells import sheets, table_edits
from otplanner.editing.cells.columns import Sheet
from otplanner.editing.cells.headings import field_name
from otplanner.editing.review import locate, review
from otplanner.plan.convert import PlanData
from otplanner.plan.problems import quoted
from otplanner.tables.grid import Snag
from otplanner.tables.plan_rows.cells import CellReader
from otplanner.tables.plan_rows.records import Record


@dataclass(frozen=True)
class Merged:
    data: PlanData
    sources: dict[int, Record]  # by row of the plan's table, for the new rows


def merge(reader: CellReader, sheet: Sheet, records: list[Record], notes: list[str], *, append: bool) -> Merged:
    data = reader.context.data
    rows = list(sheet.rows(data)) if append else []
    sources: dict[int, Record] = {}
    for record in records:
        row = _plan_row(reader, record)
        if sheet is sheets.OVERTIME and sources and rows[-1] | {"options": None} == row | {"options": None}:
            rows[-1]["options"] = [*draft.rows(rows[-1], "options"), *draft.rows(row, "options")]  # one option a row
        else:
            sources[len(rows)] = record
            rows.append(row)
    if sheet is not sheets.OVERTIME:
        return Merged({**data, sheet.name: rows}, sources)
    table_edits.name_new_overtime(rows, len(rows) - len(sources))
    merged = table_edits.without_lost_overtime({**data, "overtime": rows})
    if _overtime_rules(merged) != _overtime_rules(data):
        notes.append("Overtime that is no longer in the plan was taken out of the limits and bookings.")
    for index, record in sources.items():
        if "booked" in record.values:
            merged = draft.put(merged, ("status", "overtime", rows[index]["id"]), record.values["booked"])
    return Merged(merged, sources)


def conflicts(reader: CellReader, sheet: Sheet, merged: Merged) -> Iterator[Snag]:
    """Problems that the plan had before, outside this table, are not the file's."""
    old = {problem for problem in review(reader.context.data)[1] if problem.path[:1] != sheet.path}
    new = tuple(problem for problem in review(merged.data)[1] if problem not in old)
    grid = reader.layout.grid
    for found in locate(replace(reader.context, data=merged.data), new):
        if found.sheet is not sheet or found.row not in merged.sources:
            yield Snag("", f"In the plan, {found}")
            continue
        cell = merged.sources[found.row].cell_of(field_name(found.column) if found.column else "", reader.layout)
        text = grid.cell(*cell).strip()
        yield Snag(grid.place(*cell) + (f" ({quoted(text)})" if text not in found.message else ""), found.message)


def _plan_row(reader: CellReader, record: Record) -> PlanData:
    row: PlanData = {}
    for name, column in reader.fields.items():
        if name in record.values and name not in ("shipped_before", "booked"):
            row = draft.put(row, column.key, record.values[name])
    return row


def _overtime_rules(data: PlanData) -> tuple[object, object]:
    return draft.rows(data, "limits"), draft.get(data, ("status", "overtime")) or {}
