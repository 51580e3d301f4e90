"""Small files as a plant might send them."""

import xlsxwriter


def workbook(path, **sheets):
    """A cell given as a tuple is a formula and its stored result."""
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm", "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    if isinstance(value, tuple):
                        page.write_formula(r, c, value[0], None, value[1])
                    elif value is not None:
                        page.write(r, c, value)
    return path


def text_file(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path
