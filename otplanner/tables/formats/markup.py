"""Web pages and Excel 2003 XML, which report servers like to save under the name .xls."""

import email
import email.policy
import re
from datetime import datetime
from html.parser import HTMLParser
from xml.etree import ElementTree

from otplanner.tables.formats.faults import Fault
from otplanner.tables.formats.workbook import text_of_time
from otplanner.tables.grid import Grid, Snag, TableError, check_size
from otplanner.values.numbers import Exact

_SHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
WIDEST_SPAN = 1000


def is_markup(text: str) -> bool:
    return bool(
        re.match(r"\s*(<[?!]|<(html|table|head|body|div|meta|style|form|\w*:?workbook)\b|MIME-Version:)", text, re.I)
    )


def read_markup(text: str, notes: tuple[str, ...]) -> list[Grid]:
    if text.lstrip().startswith("MIME"):
        parts = email.message_from_bytes(text.lstrip().encode(), policy=email.policy.default).walk()
        text = "".join(part.get_content() for part in parts if part.get_content_type() == "text/html")
    if _SHEET[1:-1] in text[:5000] and re.search(r"<(\w+:)?Workbook\b", text[:5000]):
        return _read_spreadsheet_xml(text)
    page = _Page()
    page.feed(text)
    page.close()
    if not (tables := [rows for rows in page.tables if any(map(any, rows))]):
        raise TableError(Snag("", "This is a web page or XML with no table in it. Export it as .xlsx or CSV."))
    return [Grid(f"Table {n}" * (len(tables) > 1), rows, notes=notes) for n, rows in enumerate(tables, start=1)]


class _Table:
    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self._hanging: dict[int, tuple[int, str]] = {}  # by column: the row at which a tall cell ends, and its text
        self._open: tuple[int, int] | None = None
        self.pieces: list[str] = []

    def begin_row(self) -> None:
        self.end_cell()
        if self.rows:
            self._fill_hanging()
        self.rows.append([])

    def begin_cell(self, wide: int, tall: int) -> None:
        self.end_cell()
        if not self.rows:
            self.begin_row()
        self._fill_hanging()
        self._open, self.pieces = (wide, tall), []

    def end_cell(self) -> None:
        if self._open:
            (wide, tall), self._open = self._open, None
            text, cells = " ".join("".join(self.pieces).split()), self.rows[-1]
            is_amount = re.fullmatch(r"[\d.,]+", text) and not re.fullmatch(r"\d+\.\d+\.\d+", text)
            for offset in range(wide if tall > 1 else 0):  # an amount repeated in the rows below would count twice
                self._hanging[len(cells) + offset] = len(self.rows) + tall - 1, "" if offset or is_amount else text
            cells += [text, *[""] * (wide - 1)]
            check_size("", len(self.rows), len(cells))

    def _fill_hanging(self) -> None:
        cells = self.rows[-1]
        while (above := self._hanging.get(len(cells))) and above[0] >= len(self.rows):
            cells.append(above[1])


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._within: list[_Table] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self._within.append(_Table())
            self.tables.append(self._within[-1].rows)
        elif self._within and tag == "tr":
            self._within[-1].begin_row()
        elif self._within and tag in ("td", "th"):
            self._within[-1].begin_cell(*(_span(dict(attrs).get(name)) for name in ("colspan", "rowspan")))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self._within and tag in ("td", "th"):
            self._within[-1].end_cell()
        elif self._within and tag == "table":
            self._within.pop().begin_row()

    def handle_data(self, data: str) -> None:
        if self._within and self.cdata_elem is None:
            self._within[-1].pieces.append(data)

    def close(self) -> None:
        super().close()
        if self._within:
            raise TableError(Snag("", "The web page ends in the middle of its table. Export it again."))


def _span(text: str | None) -> int:
    return min(max(int(text[:6]), 1), WIDEST_SPAN) if text and text.isdecimal() else 1


def _read_spreadsheet_xml(text: str) -> list[Grid]:
    try:
        if "<!ENTITY" in text:  # which can swell without bound, and no spreadsheet writes
            raise ValueError("it declares entities")
        book = ElementTree.fromstring(text.lstrip())
        return [Grid(sheet.get(f"{_SHEET}Name", ""), _xml_rows(sheet)) for sheet in book.iter(f"{_SHEET}Worksheet")]
    except TableError:
        raise
    except (ElementTree.ParseError, ValueError) as error:
        raise TableError(Snag("", f"The XML workbook is damaged ({error}). Export it again.")) from None


def _xml_rows(sheet: ElementTree.Element) -> list[list[str]]:
    rows: list[list[str]] = []
    for row in sheet.iter(f"{_SHEET}Row"):
        number = int(row.get(f"{_SHEET}Index", len(rows) + 1))
        check_size("", number, 1)
        rows += [[] for _ in range(max(number - len(rows), 1))]
        for cell in row.iter(f"{_SHEET}Cell"):
            column, more = int(cell.get(f"{_SHEET}Index", len(rows[-1]) + 1)), int(cell.get(f"{_SHEET}MergeAcross", 0))
            check_size("", number, column + more)
            rows[-1] += [*[""] * (column - 1 - len(rows[-1])), _xml_text(cell.find(f"{_SHEET}Data")), *[""] * more]
    return rows


def _xml_text(data: ElementTree.Element | None) -> str:
    text, kind = ("", "") if data is None else ("".join(data.itertext()), data.get(f"{_SHEET}Type"))
    if not text.strip():
        return ""
    if kind == "DateTime":
        return text_of_time(datetime.fromisoformat(text))
    return Exact(float(text)) if kind == "Number" else Fault(text) if kind == "Error" else text
