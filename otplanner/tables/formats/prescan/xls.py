"""Workbooks of Excel 97 to 2003."""

import io

import xlrd

from otplanner.tables.formats.faults import Fault
from otplanner.tables.formats.prescan.findings import HIDDEN, STRUCK, Survey
from otplanner.tables.formats.prescan.number_formats import Meaning, meaning_of


def survey_xls(content: bytes, name: str) -> Survey:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        ignore_workbook_corruption=True,  # many plant systems write a container that Excel opens and xlrd doubts
    )
    meanings = {key: meaning_of(each.format_str or "") for key, each in book.format_map.items()}
    by_style = {number: meanings.get(style.format_key) for number, style in enumerate(book.xf_list)}
    fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    struck = {number for number, style in enumerate(book.xf_list) if style.font_index in fonts}
    return _survey(book.sheet_by_name(name), by_style, struck)


def _survey(sheet: xlrd.sheet.Sheet, meanings: dict[int, Meaning | None], struck: set[int]) -> Survey:
    survey = Survey(marked_rows={row: HIDDEN for row, info in sheet.rowinfo_map.items() if info.hidden})
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_ERROR:
                survey.cells[row, column] = Fault(xlrd.error_text_from_code.get(value, "#VALUE!"))
            elif kind == xlrd.XL_CELL_NUMBER and (meaning := meanings.get(sheet.cell_xf_index(row, column))):
                survey.cells[row, column] = meaning(value)
            if struck and value != "" and sheet.cell_xf_index(row, column) in struck:
                survey.marked_rows[row] = STRUCK
    return survey
