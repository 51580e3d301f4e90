"""Excel and OpenDocument workbooks."""

import io
import posixpath
import re
import zipfile
from datetime import date, datetime, time, timedelta
from xml.etree import ElementTree

import python_calamine as calamine

from otplanner.editing.numbers import Exact
from otplanner.files.tables.grid import MAX_CELLS, MAX_ROWS, Grid, Snag, TableError, too_large

MAX_UNPACKED_BYTES = 150_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(
    rb'<(?:\w+:)?c\s(?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>.*?<(?:\w+:)?v>([^<]*)<', re.DOTALL
)
Errors = dict[tuple[int, int], str]


class DateOnly(str):
    """A workbook's date at midnight, which may or may not be meant as a time."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(content: bytes) -> list[Grid]:
    """The visible sheets."""
    try:
        errors = _survey(content) if content.startswith(b"PK") else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        return [_grid(book.get_sheet_by_name(name), errors.get(name, {})) for name in shown]
    except (TableError, KeyboardInterrupt):
        raise
    except calamine.PasswordError:
        raise TableError(Snag("", "The workbook has a password. Save a copy without one.")) from None
    except BaseException as error:  # the reader's Rust panics are no Exceptions
        raise TableError(
            Snag("", f"The workbook is damaged or of an unknown kind ({error}). Save it again as .xlsx.")
        ) from None


def _grid(sheet: calamine.CalamineSheet, errors: Errors) -> Grid:
    last_row, last_column = sheet.end or (0, 0)
    _check_size(sheet.name, last_row + 1, last_column + 1)
    rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), error in errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = error
    # A name or date merged down a column holds for each row. A merged number is not repeated: it would count twice.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]) and not isinstance(rows[top][left], Exact):
            for cells in rows[top + 1 : bottom + 1]:
                cells[left] = rows[top][left]
    return Grid(sheet.name, rows)


def _text(value: object) -> str:
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return Exact(value)
        case datetime():
            return value.isoformat(" ")
        case date():
            return DateOnly(value.isoformat())
        case time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
            return f"{int(minutes // 60)}:{int(minutes % 60):02}:{seconds:06.3f}"
    return str(value)


def _check_size(name: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise too_large(f'The sheet "{name}" reaches to row {rows:,} and column {columns:,}.')


def _survey(content: bytes) -> dict[str, Errors]:
    """By sheet, the error cells, which the reader takes for blanks. It would also fill memory for one far-off cell."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large("The workbook is too large.")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        targets = {
            link.get("Id"): link.get("Target", "")
            for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        }
        found = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            xml, name = archive.read(posixpath.join("/xl", target).lstrip("/")), sheet.get("name", "")
            _check_size(name, xml.count(b"</row>"), 1)
            if cells := _FILLED_CELL.findall(xml):
                _check_size(name, int(cells[-1][1]), 1 + max(map(_column_number, {letters for letters, _ in cells})))
            errors = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
            found[name] = {(int(row) - 1, _column_number(letters)): text.decode() for letters, row, text in errors}
        return found


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
