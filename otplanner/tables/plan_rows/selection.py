"""Which rows of a table are imported, and in which order."""

import re
from collections.abc import Iterator, Sequence

from otplanner.editing.cells.headings import Heading
from otplanner.plan.problems import quoted
from otplanner.tables.formats.faults import fault_error, is_fault
from otplanner.tables.grid import Snag, column_letters, column_name
from otplanner.tables.layouts.filters import Filter
from otplanner.tables.layouts.plan_table import Layout
from otplanner.tables.plan_rows.cells import Choices
from otplanner.values.dates import looks_like_date
from otplanner.values.numbers import readings, tidy

MOST_KINDS = 12
NOT_DEMAND = re.compile(r"\b(produ[ck]tion|balance|stock|inventory|on hand|supply|receipts?|bestand|[ck]um\w*)\b", re.I)
ORDER_HEADINGS = ("seq", "seq no", "sequence", "run", "run no", "pos", "position", "reihenfolge", "start", "start date")


def chosen_rows(
    layout: Layout, rows: Sequence[int], choices: Choices, notes: list[str]
) -> tuple[list[int], list[Snag]]:
    """Also the doubts about them. A row with an error in a filter's column cannot be judged, and is kept."""
    grid = layout.grid
    only, skip = (
        Filter(pairs, grid, layout.heading_row, layout.columns, rows) for pairs in (choices.only, choices.skip)
    )
    kept, snags = [], []
    for row in rows:
        failed = {number: grid.cell(row, number) for number, match in only.matches(row).items() if not match}
        if all(map(is_fault, failed.values())) and not any(skip.matches(row).values()):
            kept.append(row)
            snags += [Snag(grid.place(row, number), str(fault_error(text))) for number, text in failed.items()]
    if len(kept) < len(rows):
        notes.append(f"The filter left out {len(rows) - len(kept):,} of the {len(rows):,} rows.")
    if layout.dates_across:
        snags += _mixed_kinds(layout, kept, {*only.values, *skip.values})
    return kept, snags


def row_kinds(layout: Layout, rows: Sequence[int]) -> dict[int, list[str]]:
    """The unused columns that sort the rows into a few kinds, with those kinds."""
    found = {}
    for number in layout.unused_columns:
        kinds = list(dict.fromkeys(tidy(layout.grid.cell(row, number)) for row in rows))
        if 1 < len(kinds) <= MOST_KINDS and not any(readings(kind) or looks_like_date(kind) for kind in kinds):
            found[number] = kinds
    return found


def offered_filters(layout: Layout, rows: Sequence[int]) -> dict[str, tuple[str, str]]:
    """By their description."""
    headings = layout.headings
    return {
        f"{headings[number] or column_letters(number)}: {kind or '(blank)'}": (column_name(headings, number), kind)
        for number, kinds in row_kinds(layout, rows).items()
        for kind in kinds
    }


def order_notes(layout: Layout, rows: Sequence[int]) -> Iterator[str]:
    for number in layout.unused_columns:
        if Heading.of(heading := layout.headings[number]).name in ORDER_HEADINGS:
            texts = [text for row in rows if (text := layout.grid.cell(row, number)).strip()]
            numbers = [min(found.values()) for text in texts if (found := readings(text))]
            dates = [text for text in texts if re.match(r"\d{4}-\d\d-\d\d", text)]
            if numbers != sorted(numbers) or dates != sorted(dates):
                yield f"The runs keep the order of the rows, which is not that of {quoted(heading)}. Check it."


def _mixed_kinds(layout: Layout, rows: Sequence[int], filtered: set[int]) -> Iterator[Snag]:
    """A planning grid has rows for production and stock beside those for demand."""
    for number, kinds in row_kinds(layout, rows).items():
        if number not in filtered and any(map(NOT_DEMAND.search, kinds)):
            message = f"The rows are of several kinds: {', '.join(map(quoted, kinds))}. Choose which are shipments."
            subject = column_name(layout.headings, number)
            yield Snag(layout.grid.place(layout.heading_row, number), message, "filter", subject)
