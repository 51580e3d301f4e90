"""Opening a table file of any kind, and choosing among its sheets."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from otplanner.files.disk import read_bytes
from otplanner.plan.problems import quoted
from otplanner.tables.formats.delimited import grid_of_text, read_text
from otplanner.tables.formats.markup import is_markup, read_markup
from otplanner.tables.formats.ruled import read_ruled
from otplanner.tables.formats.strangers import refuse_strangers
from otplanner.tables.formats.workbook import is_workbook, read_workbook
from otplanner.tables.grid import MAX_BYTES, MAX_ROWS, Grid, Snag, TableError


def read_grids(
    path: Path, encoding: str | None = None, names: Collection[str] = (), most_rows: int = MAX_ROWS
) -> list[Grid]:
    return grids_of(read_bytes(path, MAX_BYTES), encoding, names, most_rows)


def grids_of(
    content: bytes, encoding: str | None = None, names: Collection[str] = (), most_rows: int = MAX_ROWS
) -> list[Grid]:
    """The content decides the kind, since exports are often named .xls whatever they hold."""
    refuse_strangers(content)
    if is_workbook(content):
        return read_workbook(content, most_rows)
    text, notes = read_text(content, encoding, names)
    return read_markup(text, notes) if is_markup(text) else [read_ruled(text, notes) or grid_of_text(text, notes)]


def choose_sheet(
    grids: Sequence[Grid], name: str | None, fits: Callable[[Grid], bool], usual: Collection[str] = ()
) -> Grid:
    """The one that is named, or has a usual name, or is the only one that fits."""
    grids = [grid for grid in grids if next(grid.filled_rows(), None) is not None]
    if not grids:
        raise TableError(Snag("", "The file is empty. Choose one with a table in it."))
    named = [grid for grid in grids if grid.name.strip().casefold() == (name or "").strip().casefold()]
    if name is None:
        fitting = [grid for grid in grids if fits(grid)] if len(grids) > 1 else list(grids)
        named = [grid for grid in fitting if grid.name.strip().casefold() in usual] or fitting
    if len(named) == 1:
        return named[0]
    cause = (
        f"There is no sheet {quoted(name)}."
        if name
        else "Several sheets fit."
        if named
        else "No sheet has the usual headings."
    )
    raise TableError(
        Snag("", f"{cause} Choose among {', '.join(quoted(grid.name) for grid in named or grids)}.", "sheet")
    )
