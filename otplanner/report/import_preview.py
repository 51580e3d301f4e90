"""What an import would put in the plan."""

import re
from collections.abc import Mapping
from dataclasses import replace

from otplanner.editing.columns import Column, Sheet
from otplanner.editing.kinds import Context
from otplanner.files.tables.importing import Imported
from otplanner.files.tables.layout import Layout
from otplanner.report.table import Cell, Table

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
    context = replace(context, data=imported.data)
    last = len(sheet.rows(imported.data))
    paths = [sheet.row_path(row) for row in range(last - len(imported.rows), last)[:MOST_ROWS]]
    texts = {column: [column.text(context, path) for path in paths] for column in sheet.columns(context.data)}
    shown = {column: cells for column, cells in texts.items() if column.required or any(cells)}
    rows = [
        [Cell(text or "?" * column.required) for column, text in zip(shown, row, strict=True)]
        for row in zip(*shown.values(), strict=True)
    ]
    return Table("Preview", [column.heading for column in shown], rows)
