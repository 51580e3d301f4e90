"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from functools import partial

import python_calamine as calamine

from otplanner.tables.formats.prescan.findings import Surveyor
from otplanner.tables.formats.prescan.ods import CONTENT, survey_ods
from otplanner.tables.formats.prescan.xls import survey_xls
from otplanner.tables.formats.prescan.xlsx import BOOK, xlsx_surveyor
from otplanner.tables.formats.strangers import PASSWORD
from otplanner.tables.grid import MAX_ROWS, Covered, Grid, Snag, TableError, check_size, too_large
from otplanner.values.numbers import Exact

MAX_UNPACKED_BYTES = 150_000_000


class DateOnly(str):
    """A workbook's date at midnight, which may or may not be meant as a time."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(content: bytes, most_rows: int = MAX_ROWS) -> list[Grid]:
    """The visible sheets. One with more filled rows than the caller will accept is not surveyed, which is slow."""
    try:
        survey = _surveyor(content)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        return [_grid(book.get_sheet_by_name(name), survey, most_rows) for name in shown]
    except (TableError, KeyboardInterrupt):
        raise
    except calamine.PasswordError:
        raise TableError(Snag("", PASSWORD)) from None
    except BaseException as error:  # the reader's Rust panics are no Exceptions
        if "encrypted" in str(error):
            raise TableError(Snag("", PASSWORD)) from None
        raise TableError(
            Snag("", f"The workbook is damaged or of an unknown kind ({error}). Save it again as .xlsx.")
        ) from None


def _surveyor(content: bytes) -> Surveyor:
    """It comes first, since it also refuses a sheet that the reader would run out of memory on."""
    if not content.startswith(b"PK"):
        return partial(survey_xls, content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large("The workbook is too large.")
        names = archive.namelist()
        if BOOK in names:
            return xlsx_surveyor(archive)
        if CONTENT in names:
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise calamine.PasswordError
            return survey_ods(archive).__getitem__
    raise TableError(Snag("", "This kind of file cannot be read. Save the table as .xlsx or .csv."))


def _grid(sheet: calamine.CalamineSheet, surveyor: Surveyor, most_rows: int) -> Grid:
    last_row, last_column = sheet.end or (0, 0)
    check_size(sheet.name, last_row + 1, last_column + 1)
    rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    if sum(any(map(str.strip, row)) for row in rows) > most_rows:
        return Grid(sheet.name, rows)
    survey = surveyor(sheet.name)
    for (row, column), text in survey.cells.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or survey.merged:
        if left == right and top < len(rows) and left < len(rows[top]):
            for cells in rows[top + 1 : bottom + 1]:
                cells += [""] * (left + 1 - len(cells))
                cells[left] = Covered(above) if isinstance(above := rows[top][left], Exact) else above
    return Grid(sheet.name, rows, marked_rows=survey.marked_rows)


def text_of_time(moment: datetime) -> str:
    """A time of 24 hours or more comes as a date in the first days of Excel's calendar, unless its format is [h]."""
    if moment.year in (1899, 1900, 1904):
        zero = datetime(1904, 1, 1) if moment.year == 1904 else datetime(1899, 12, 30 if 2 < moment.month < 12 else 31)
        return _text(moment - min(zero, datetime.combine(moment, time())))
    return moment.isoformat(" ") if moment.time() != time() else DateOnly(moment.date().isoformat())


def _text(value: object) -> str:
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return Exact(value)
        case date():
            return text_of_time(value if isinstance(value, datetime) else datetime.combine(value, time()))
        case time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
            return f"{int(minutes // 60)}:{int(minutes % 60):02}:{seconds:06.3f}"
        case str() if long := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", value):  # an ods duration of a day or more
            return f"{int(long[1])}:{int(long[2]):02}:{float(long[3]):06.3f}"
    return str(value)
