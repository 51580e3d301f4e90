"""Which rows of a table are imported, and in which order."""

import re
from collections.abc import Iterator, Sequence

from otplanner.editing.dates import looks_like_date
from otplanner.editing.headings import Heading
from otplanner.editing.numbers import readings, tidy
from otplanner.files.tables.cells import Choices
from otplanner.files.tables.faults import is_fault
from otplanner.files.tables.filters import Filter
from otplanner.files.tables.grid import Snag, column_letters
from otplanner.files.tables.layout import Layout
from otplanner.plan.problems import quoted

MOST_KINDS = 12
NOT_DEMAND = re.compile(r"\b(produ[ck]tion|balance|stock|inventory|on hand|supply|receipts?|bestand|[ck]um\w*)\b", re.I)
ORDER_HEADINGS = ("seq", "seq no", "sequence", "run", "run no", "pos", "position", "reihenfolge", "start", "start date")


def chosen_rows(layout: Layout, rows: Sequence[int], choices: Choices, notes: list[str]) -> list[int]:
    """A row with an error in a filter's column cannot be judged, and is kept for `doubts` to name."""
    only, skip = _filters(layout, rows, choices)
    kept = [
        row
        for row in rows
        if all(match or is_fault(layout.grid.cell(row, number)) for number, match in only.matches(row).items())
        and not any(skip.matches(row).values())
    ]
    if len(kept) < len(rows):
        notes.append(f"The filter left out {len(rows) - len(kept):,} of the {len(rows):,} rows.")
    return kept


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
    return {
        f"{layout.headings[number] or column_letters(number)}: {kind or '(blank)'}": (layout.name_of(number), kind)
        for number, kinds in row_kinds(layout, rows).items()
        for kind in kinds
    }


def doubts(layout: Layout, rows: Sequence[int], kept: Sequence[int], choices: Choices) -> Iterator[Snag]:
    only, skip = _filters(layout, rows, choices)
    for row, number in ((each, n) for each in kept for n, match in only.matches(each).items() if not match):
        message = f"The cell holds the error {quoted(layout.grid.cell(row, number))}. Mend it in the spreadsheet."
        yield Snag(layout.grid.place(row, number), message)
    # A planning grid has rows for production and stock beside those for demand.
    for number, kinds in row_kinds(layout, kept).items() if layout.dates_across else ():
        if number not in (*only.values, *skip.values) and any(map(NOT_DEMAND.search, kinds)):
            message = f"The rows are of several kinds: {', '.join(map(quoted, kinds))}. Choose which are shipments."
            yield Snag(layout.grid.place(layout.heading_row, number), message, "filter", layout.name_of(number))


def order_notes(layout: Layout, rows: Sequence[int]) -> Iterator[str]:
    for number in layout.unused_columns:
        if Heading.of(heading := layout.headings[number]).name in ORDER_HEADINGS:
            texts = [text for row in rows if (text := layout.grid.cell(row, number)).strip()]
            numbers = [min(found.values()) for text in texts if (found := readings(text))]
            dates = [text for text in texts if re.match(r"\d{4}-\d\d-\d\d", text)]
            if numbers != sorted(numbers) or dates != sorted(dates):
                yield f"The runs keep the order of the rows, which is not that of {quoted(heading)}. Check it."


def _filters(layout: Layout, rows: Sequence[int], choices: Choices) -> Iterator[Filter]:
    for pairs in (choices.only, choices.skip):
        yield Filter(pairs, layout.grid, layout.heading_row, layout.columns, rows)
