"""One table of a plan from a grid. Nothing is guessed, and a row is never dropped without a note."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from otplanner.editing import draft, operations, sheets
from otplanner.editing.columns import Sheet
from otplanner.editing.draft import ABSENT
from otplanner.editing.headings import Heading, field_name
from otplanner.editing.kinds import Context, names_in
from otplanner.editing.notation import Notation
from otplanner.editing.numbers import readings
from otplanner.editing.review import locate, review
from otplanner.files.tables.cells import CellReader, Choices
from otplanner.files.tables.grid import MOST_REPORTED, Grid, Snag, TableError
from otplanner.files.tables.layout import TOTAL, Layout, data_rows, find_layout, import_fields
from otplanner.files.tables.source import choose_sheet
from otplanner.plan import limits
from otplanner.plan.clock import Clock
from otplanner.plan.convert import PlanData, to_json_value
from otplanner.plan.fields import read_instant
from otplanner.plan.problems import quoted
from otplanner.plan.uncertain import kind_of

TABLES = {sheet.name: sheet for sheet in (sheets.PARTS, sheets.RUNS, sheets.DEMANDS, sheets.OVERTIME)}
TABLES_BY_KIND = {
    "schedule": tuple(TABLES),
    "single-part": ("parts", "demands", "overtime"),
    "single-delivery": ("parts",),
}
MOST_ROWS = {
    "parts": limits.MAX_PARTS,
    "runs": limits.MAX_RUNS,
    "demands": limits.MAX_DEMANDS,
    "overtime": limits.MAX_OPPORTUNITIES,
}
RISING_STEPS = 6  # so many rises and no fall look like running totals


@dataclass(frozen=True)
class Record:
    values: dict[str, Any]  # by field
    row: int
    cells: dict[str, tuple[int, int]]  # where a field stands, if not in its own column of this row


@dataclass(frozen=True)
class Imported:
    layout: Layout
    data: PlanData  # the plan with the rows in it
    rows: list[PlanData]
    notes: list[str]
    snags: list[Snag]  # cells that cannot be read
    conflicts: list[Snag]  # cells that were read, but do not fit the plan


def import_table(
    grids: Sequence[Grid], data: PlanData, table: str, choices: Choices, *, append: bool = False
) -> Imported:
    """Raises TableError if there is no table to be found; lesser faults are in the result."""
    if table not in TABLES_BY_KIND[kind_of(data)]:
        raise TableError(
            Snag("", f"A {kind_of(data)} plan has no {table}. Import {' or '.join(TABLES_BY_KIND[kind_of(data)])}.")
        )
    sheet, context = TABLES[table], Context(data, Notation())
    if kind_of(data) == "single-part" and table == "demands":
        choices = replace(choices, defaults={"part": "".join(names_in(data, "parts")[:1]), **choices.defaults})

    def fits(grid: Grid) -> bool:
        try:
            layout = find_layout(grid, sheet, context, choices.columns)
        except TableError:
            return False
        return not set(_lacking(layout, sheet, context, choices)) - {"shortage_cost"}

    grid = choose_sheet(grids, choices.sheet, fits, (table, sheet.title.casefold()))
    layout, notes = (
        find_layout(
            grid,
            sheet,
            context,
            {**dict.fromkeys(choices.defaults.keys() - import_fields(sheet, context).keys(), ""), **choices.columns},
        ),
        list(grid.notes),
    )
    if len(grid.rows) > layout.heading_row + (
        most := MOST_ROWS[table] * (limits.MAX_OPTIONS if table == "overtime" else 1)
    ) and (sum(1 for _ in grid.filled_rows(layout.heading_row + 1)) > most + MOST_REPORTED):
        raise TableError(
            Snag("", f"A plan holds at most {MOST_ROWS[table]:,} {table}, and the file has more rows. Filter it first.")
        )
    rows = list(
        data_rows(grid, layout.heading_row, names_in(data, "parts") if table in ("runs", "demands") else (), notes)
    )
    reader = CellReader(layout, import_fields(sheet, context), context, choices, rows, notes)
    reader.snags += layout.snags
    _check_shape(
        reader,
        rows,
        [name for name in _lacking(layout, sheet, context, choices) if name not in {s.subject for s in layout.snags}],
    )
    records = list(_from_grid(reader, rows) if layout.dates_across else _from_list(reader, rows, choices))
    if table == "demands" and not reader.snags:
        records = _per_shipment(reader, records, choices, notes)
    if not records and not reader.snags:
        reader.complain(
            layout.heading_row, None, "There are no rows under these headings. Choose another file or sheet."
        )
    used = {*layout.columns.values(), *layout.dates_across}
    if unused := [quoted(text) for number, text in enumerate(layout.headings) if text and number not in used]:
        notes.append(f"Columns not used: {', '.join(unused[:12])}{' and more' * (len(unused) > 12)}.")
    merged, made, sources = _put_in(reader, sheet, records, notes, append)
    conflicts = [] if reader.snags else list(_conflicts(reader, sheet, merged, sources))
    return Imported(layout, merged, made, notes, reader.snags, conflicts)


def _lacking(layout: Layout, sheet: Sheet, context: Context, choices: Choices) -> list[str]:
    supplied = {*layout.columns, *choices.defaults, *(("due", "quantity") if layout.dates_across else ())}
    supplied |= {"id"} if sheet is sheets.OVERTIME else set()
    return [name for name, column in import_fields(sheet, context).items() if column.required and name not in supplied]


def _check_shape(reader: CellReader, rows: Sequence[int], lacking: Sequence[str]) -> None:
    layout, grid = reader.layout, reader.layout.grid
    for name in lacking:
        message = f"No column is headed {reader.fields[name].title}. Choose its column, or give one value for all rows."
        reader.complain(layout.heading_row, None, message, "default" if len(layout.columns) > 1 else "column", name)
    reader.check_units()
    width = len(grid.rows[layout.heading_row])
    for row in (row for row in rows if grid.delimiter and any(cell.strip() for cell in grid.rows[row][width:])):
        message = f"The row has more cells than headings. Put quotes around text with {quoted(grid.delimiter)} in it."
        reader.complain(row, None, message)
    for number, heading in enumerate(layout.headings) if layout.dates_across else ():
        unknown = number not in (*layout.dates_across, *layout.columns.values()) and not TOTAL.fullmatch(heading)
        may_be_due = number > layout.dates_across[0] or Heading.of(heading).name in ("past due", "backlog", "overdue")
        if unknown and may_be_due and any(any(readings(grid.cell(row, number)).values()) for row in rows):
            reader.complain(
                layout.heading_row,
                number,
                f"{quoted(heading)} heads quantities but is no date. Give it one, or remove the column.",
            )


def _from_list(reader: CellReader, rows: Sequence[int], choices: Choices) -> Iterator[Record]:
    names = [
        name
        for name in reader.fields
        if name in {*reader.layout.columns, *choices.defaults} and not name.endswith("_time")
    ]
    for row in rows:
        yield Record({name: value for name in names if (value := reader.value(name, row)) is not ABSENT}, row, {})


def _from_grid(reader: CellReader, rows: Sequence[int]) -> Iterator[Record]:
    """A blank or a dash among the quantities is a day with no shipment."""
    layout = reader.layout
    dues = {number: reader.value("due", layout.heading_row, number) for number in layout.dates_across}
    for row in rows:
        shared = {
            name: value
            for name in ("part", "shortage_cost", "shipped_before")
            if (value := reader.value(name, row)) is not ABSENT
        }
        for number in (number for number in dues if layout.grid.cell(row, number).strip() not in ("", "-", "–")):
            values = {"due": dues[number], "quantity": reader.value("quantity", row, number)}
            cells = {"due": (layout.heading_row, number), "quantity": (row, number)}
            yield Record(shared | {name: value for name, value in values.items() if value is not ABSENT}, row, cells)


def _per_shipment(reader: CellReader, records: list[Record], choices: Choices, notes: list[str]) -> list[Record]:
    """Running totals become the quantity of each shipment."""
    layout, clock = reader.layout, Clock(None)
    if not all(isinstance(record.values["quantity"], int | float) for record in records):
        return records
    by_part = defaultdict(list)
    for record in sorted(
        records,
        key=lambda record: (
            str(due) if isinstance(due := record.values["due"], str) else f"{clock.minutes(read_instant(due)):020.6f}"
        ),
    ):
        by_part[record.values["part"]].append(record)
    steps = [b.values["quantity"] - a.values["quantity"] for series in by_part.values() for a, b in pairwise(series)]
    labels = (
        layout.grid.rows[: layout.heading_row + 1]
        if layout.dates_across
        else [[layout.grid.cell(layout.heading_row, layout.columns.get("quantity"))]]
    )
    labelled = any(
        word.startswith(("cumul", "kumul")) or word == "cum"
        for row in labels
        for cell in row
        for word in " ".join(vars(Heading.of(cell)).values()).split()
    )
    cumulative = choices.cumulative
    if (
        cumulative is None
        and not labelled
        and layout.dates_across
        and min(steps, default=0) >= 0
        and sum(step > 0 for step in steps) >= RISING_STEPS
    ):
        reader.complain(
            layout.heading_row,
            None,
            "Every part's quantities only rise. Say whether they are cumulative.",
            "cumulative",
        )
    if labelled if cumulative is None else cumulative:
        notes.append("The quantities were read as cumulative.")
        for series in by_part.values():
            before = series[0].values.get("shipped_before", 0)
            for record in series:
                total = record.values["quantity"]
                if total < before:
                    row, number = record.cells.get("quantity", (record.row, layout.columns.get("quantity")))
                    reader.complain(
                        row,
                        number,
                        f"The running total falls from {before:g} to {total:g}. Correct it, or say that it is none.",
                        "cumulative",
                    )
                record.values["quantity"], before = to_json_value(round(float(total - before), 9)), total
    elif not layout.dates_across:
        return records
    return [record for record in records if record.values["quantity"]]


def _put_in(
    reader: CellReader, sheet: Sheet, records: list[Record], notes: list[str], append: bool
) -> tuple[PlanData, list[PlanData], dict[int, Record]]:
    """The plan with the rows, those rows, and the record behind each row of its table."""
    data = reader.context.data
    rows, sources, booked = list(sheet.rows(data)) if append else [], {}, {}
    first = len(rows)
    for record in records:
        row: PlanData = {}
        for name, column in reader.fields.items():
            if name in record.values and name != "shipped_before" and not column.booking:
                row = draft.put(row, column.key, record.values[name])
        last = rows[-1] if len(rows) > first and sheet is sheets.OVERTIME else None
        if last and {**last, "options": None} == {**row, "options": None}:  # a row for each option
            rows[-1] = last | {"options": [*draft.rows(last, "options"), *draft.rows(row, "options")]}
        else:
            sources[len(rows)] = record
            rows.append(row)
        if "booked" in record.values:
            booked[len(rows) - 1] = record.values["booked"]
    merged = {**data, sheet.name: rows}
    if sheet is sheets.OVERTIME:
        operations.name_new_overtime(rows, first)
        merged = operations.without_lost_overtime(merged)
        if any(draft.get(merged, path) != draft.get(data, path) for path in (("limits",), ("status", "overtime"))) and (
            data.get("limits") or draft.get(data, ("status", "overtime"))
        ):
            notes.append("Overtime that is no longer in the plan was taken out of the limits and bookings.")
        for index, minutes in booked.items():
            merged = draft.put(merged, ("status", "overtime", rows[index]["id"]), minutes)
    return merged, rows[first:], sources


def _conflicts(reader: CellReader, sheet: Sheet, merged: PlanData, sources: dict[int, Record]) -> Iterator[Snag]:
    """The plan's problems that the import brings, at the cells they come from."""
    old = {problem for problem in review(reader.context.data)[1] if problem.path[:1] != sheet.path}
    context, layout = replace(reader.context, data=merged), reader.layout
    for found in locate(context, tuple(problem for problem in review(merged)[1] if problem not in old)):
        record = sources.get(found.row) if found.sheet is sheet and found.row is not None else None
        if record is None:
            yield Snag("", f"In the plan, {found}")
            continue
        name = field_name(found.column) if found.column else ""
        row, number = record.cells.get(name, (record.row, layout.columns.get(name)))
        text = layout.grid.cell(row, number).strip()
        yield Snag(
            layout.grid.place(row, number) + (f" ({quoted(text)})" if text and text not in found.message else ""),
            found.message,
        )
