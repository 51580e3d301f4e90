"""Workbooks of Excel 97 to 2003."""

import io

import xlrd

from otplanner.files.tables.surveys.masks import mask_of, masked
from otplanner.files.tables.surveys.survey import Survey


def survey_xls(content: bytes) -> dict[str, Survey]:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # many plant systems write a container that Excel opens and xlrd doubts
    )
    masks = {key: mask_of(each.format_str or "") for key, each in book.format_map.items()}
    by_style = {number: mask for number, style in enumerate(book.xf_list) if (mask := masks.get(style.format_key))}
    found = {sheet.name: Survey() for sheet in book.sheets()}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
                    found[sheet.name].faults[row, column] = error
                elif kind == xlrd.XL_CELL_NUMBER and (mask := by_style.get(sheet.cell_xf_index(row, column))):
                    found[sheet.name].note_code((row, column), masked(sheet.cell_value(row, column), mask))
    return found
