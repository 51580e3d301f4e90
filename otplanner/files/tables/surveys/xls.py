"""Workbooks of Excel 97 to 2003."""

import io

import xlrd

from otplanner.files.tables.faults import Fault
from otplanner.files.tables.surveys.formats import meaning_of
from otplanner.files.tables.surveys.survey import Survey


def survey_xls(content: bytes) -> dict[str, Survey]:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # many plant systems write a container that Excel opens and xlrd doubts
    )
    meanings = {key: meaning_of(each.format_str or "") for key, each in book.format_map.items()}
    by_style = {number: meanings.get(style.format_key) for number, style in enumerate(book.xf_list)}
    found = {}
    for sheet in book.sheets():
        survey = found[sheet.name] = Survey()
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if kind == xlrd.XL_CELL_ERROR:
                    survey.note((row, column), Fault(xlrd.error_text_from_code.get(value, "#VALUE!")))
                elif kind == xlrd.XL_CELL_NUMBER and (meaning := by_style.get(sheet.cell_xf_index(row, column))):
                    survey.note((row, column), meaning(value))
    return found
