"""What an import would put in the plan."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, repeat

from otplanner.editing.cells import sheets
from otplanner.editing.cells.columns import Column, Sheet
from otplanner.editing.cells.headings import field_name
from otplanner.editing.cells.kinds import Context
from otplanner.plan.problems import KeyPath
from otplanner.report.wording.table import Cell, Table
from otplanner.tables.layouts.plan_table import Layout
from otplanner.tables.plan_rows.importing import Imported

MOST_ROWS, USUAL_OPTIONS = 300, 3


def offered_fields(fields: Mapping[str, Column], layout: Layout) -> dict[str, str]:
    """The fields worth a place in the mapping, with their headings."""

    def offered(name: str) -> bool:
        option = re.search(r"_(\d+)$", name)
        across = layout.dates_across and name in ("due", "due_time", "quantity")
        return name in layout.columns or not (across or (option and int(option[1]) > USUAL_OPTIONS))

    return {name: column.heading for name, column in fields.items() if offered(name)}


def import_preview(sheet: Sheet, context: Context, imported: Imported | None) -> Table:
    if imported is None:
        return Table("Preview", [], [])
    context = replace(context, data=imported.data | ({sheet.name: imported.rows} if sheet is sheets.COUNTS else {}))
    last = len(sheet.rows(context.data))
    paths = [sheet.row_path(row) for row in range(last - len(imported.rows), last)[:MOST_ROWS]]
    rows = list(zip(paths, chain(imported.unread, repeat({})), strict=False))
    cells = {column: [_cell(column, context, *row) for row in rows] for column in sheet.columns(context.data)}
    shown = {column: each for column, each in cells.items() if column.required or any(cell.text for cell in each)}
    return Table("Preview", [column.heading for column in shown], list(zip(*shown.values(), strict=True)))


def _cell(column: Column, context: Context, path: KeyPath, unread: Mapping[str, str]) -> Cell:
    text, value = column.text(context, path), column.value(context.data, path)
    if (bad := unread.get(field_name(column))) is not None:
        return Cell(bad.strip() or "(blank)", faulty=True)
    if not text and column.required:
        return Cell("(missing)", faulty=True)
    return Cell(text, value if column.kind.numeric and isinstance(value, int | float) else None)
