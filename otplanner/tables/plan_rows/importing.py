"""One table of a plan from a file. Nothing is guessed, and a row is never dropped without a note."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from otplanner.editing.cells import sheets
from otplanner.editing.cells.columns import Sheet
from otplanner.editing.cells.headings import Heading
from otplanner.editing.cells.kinds import Context, names_in
from otplanner.plan import size_limits
from otplanner.plan.convert import PlanData
from otplanner.plan.problems import quoted
from otplanner.plan.uncertain import kind_of
from otplanner.tables.formats.opening import choose_sheet
from otplanner.tables.grid import Grid, Snag, TableError
from otplanner.tables.layouts.heading_row import SEARCHED_ROWS
from otplanner.tables.layouts.plan_table import Layout, data_rows, find_layout, import_fields
from otplanner.tables.plan_rows.cells import CellReader, Choices
from otplanner.tables.plan_rows.cumulative import per_shipment
from otplanner.tables.plan_rows.merging import conflicts, merge, merge_counts
from otplanner.tables.plan_rows.overtime import settle_overtime
from otplanner.tables.plan_rows.records import Record, read_records
from otplanner.tables.plan_rows.selection import chosen_rows, offered_filters, order_notes
from otplanner.values.notation import Notation

TABLES = {sheet.name: sheet for sheet in sheets.IMPORTED}
TABLES_BY_KIND = {
    "schedule": tuple(TABLES),
    "single-part": ("parts", "demands", "overtime"),
    "single-delivery": ("parts",),
}
MOST_ROWS = {
    "parts": size_limits.MAX_PARTS,
    "runs": size_limits.MAX_RUNS,
    "demands": size_limits.MAX_DEMANDS,
    "changeovers": size_limits.MAX_CHANGEOVERS,
    "stock": size_limits.MAX_DEMANDS,
    "overtime": size_limits.MAX_DEMANDS,  # a row for each option
}
LONGEST_SHEET = max(MOST_ROWS.values()) + SEARCHED_ROWS  # in filled rows; a longer one is refused
MOST_NAMED = 12


@dataclass(frozen=True)
class Imported:
    layout: Layout
    data: PlanData  # the plan with the rows in it
    rows: list[PlanData]
    notes: list[str]
    snags: list[Snag]  # cells that cannot be read
    conflicts: list[Snag]  # cells that were read, but do not fit the plan
    unread: list[dict[str, str]]  # for each row, the text of its bad cells by field
    filters: dict[str, tuple[str, str]]  # those worth offering, by their description


def import_table(
    grids: Sequence[Grid], data: PlanData, table: str, choices: Choices, *, append: bool = False
) -> Imported:
    """Raises TableError if there is no table to be found; lesser faults are in the result."""
    kind = kind_of(data)
    if table not in TABLES_BY_KIND[kind]:
        raise TableError(Snag("", f"A {kind} plan has no {table}. Import {' or '.join(TABLES_BY_KIND[kind])}."))
    if (kind, table) == ("single-part", "demands"):
        choices = replace(choices, defaults={"part": "".join(names_in(data, "parts")[:1]), **choices.defaults})
    sheet, context = TABLES[table], Context(data, Notation())
    layout = _find_table(grids, sheet, context, choices)
    notes = list(layout.grid.notes)
    parts = names_in(data, "parts") if table in ("runs", "demands", "stock") else ()
    all_rows = list(data_rows(layout.grid, layout.heading_row, parts, notes))
    rows, doubts = chosen_rows(layout, all_rows, choices, notes)
    reader = CellReader(layout, import_fields(sheet, context), context, choices, rows, notes)
    missing = list(_missing_columns(layout, sheet, context, choices))
    reader.snags += [*(_better_tables(layout, context) if missing else ()), *layout.snags, *missing, *doubts]
    records = read_records(reader, rows)
    if table == "overtime":
        settle_overtime(reader, records)
    if table == "demands" and not reader.snags:
        records = per_shipment(reader, records, choices.cumulative, notes)
    if not records and not reader.snags:
        reader.complain(layout.heading_row, None, "There are no rows under these headings. Choose another file.")
    notes += [*(order_notes(layout, rows) if table == "runs" else ()), *_column_notes(reader)]
    if sheet is sheets.COUNTS:
        merged, new_rows = merge_counts(reader, records, notes, append=append)
    else:
        merged = merge(reader, sheet, records, notes, append=append)
        new_rows = [sheet.rows(merged.data)[row] for row in merged.sources]
    clashes = [] if reader.snags else list(conflicts(reader, sheet, merged))
    unread = [_unread(reader, record) for record in merged.sources.values()]
    return Imported(
        layout, merged.data, new_rows, notes, reader.snags, clashes, unread, offered_filters(layout, all_rows)
    )


def _unread(reader: CellReader, record: Record) -> dict[str, str]:
    cells = {name: record.cell_of(name, reader.layout) for name in (*reader.layout.columns, *record.cells)}
    return {name: reader.layout.grid.cell(*cell) for name, cell in cells.items() if cell in reader.bad_cells}


def _better_tables(layout: Layout, context: Context) -> Iterator[Snag]:
    for sheet in (TABLES[name] for name in TABLES_BY_KIND[kind_of(context.data)]):
        other = find_layout(layout.grid, sheet, context, {})
        if len(other.columns) > len(layout.columns) and not any(_missing_columns(other, sheet, context, Choices())):
            advice = f"These headings fit the {sheet.title} table ({sheet.name}). Import into that, if it is meant."
            yield Snag(layout.grid.place(other.heading_row), advice)


def _find_table(grids: Sequence[Grid], sheet: Sheet, context: Context, choices: Choices) -> Layout:
    # A default for a field that does not exist gets the same message as a column for one.
    unknown = choices.defaults.keys() - import_fields(sheet, context).keys()
    chosen = {**dict.fromkeys(unknown, ""), **choices.columns}

    def fits(grid: Grid) -> bool:
        try:
            missing = _missing_columns(find_layout(grid, sheet, context, choices.columns), sheet, context, choices)
        except TableError:
            return False
        return all(snag.subject == "shortage_cost" for snag in missing)

    grid, most = choose_sheet(grids, choices.sheet, fits, (sheet.name, sheet.title.casefold())), MOST_ROWS[sheet.name]
    if len(grid.rows) > most and sum(1 for _ in grid.filled_rows()) > most + SEARCHED_ROWS:
        raise TableError(Snag("", f"This table holds at most {most:,} rows, and the file has more. Filter it first."))
    return find_layout(grid, sheet, context, chosen)


def _missing_columns(layout: Layout, sheet: Sheet, context: Context, choices: Choices) -> Iterator[Snag]:
    supplied = {*layout.columns, *choices.defaults, *(snag.subject for snag in layout.snags)}
    supplied |= {"due", "quantity"} if layout.dates_across else {"id"} if sheet is sheets.OVERTIME else set()
    supplied |= {"length_1"} if "end" in supplied else set()
    place = layout.grid.place(layout.heading_row)
    for name, column in import_fields(sheet, context).items():
        if column.required and name not in supplied:
            message = f"No column is headed {column.title}. Choose its column, or give one value for all rows."
            yield Snag(place, message, "default" if len(layout.columns) > 1 else "column", name)


def _column_notes(reader: CellReader) -> Iterator[str]:
    layout, headings = reader.layout, reader.layout.headings
    titles = {column: reader.fields[name].title for name, column in layout.columns.items()}
    renamed = [
        f"{quoted(headings[column])} as {title}"
        for column, title in titles.items()
        if Heading.of(headings[column]).name != Heading.of(title).name
    ]
    if renamed:
        yield f"Columns taken: {', '.join(renamed)}."
    unused = [quoted(headings[number]) for number in layout.unused_columns if headings[number]]
    if unused:
        yield f"Columns not used: {', '.join(unused[:MOST_NAMED])}{' and more' * (len(unused) > MOST_NAMED)}."
