"""Opening a table file of any kind, and choosing among its sheets."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from otplanner.files.disk import read_bytes
from otplanner.plan.problems import quoted
from otplanner.tables.formats.delimited import read_delimited
from otplanner.tables.formats.workbook import is_workbook, read_workbook
from otplanner.tables.grid import MAX_BYTES, MAX_ROWS, Grid, Snag, TableError


def read_grids(
    path: Path, encoding: str | None = None, names: Collection[str] = (), most_rows: int = MAX_ROWS
) -> list[Grid]:
    """The content decides the kind, since exports are often named .xls whatever they hold."""
    content = read_bytes(path, MAX_BYTES)
    return read_workbook(content, most_rows) if is_workbook(content) else [read_delimited(content, encoding, names)]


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
