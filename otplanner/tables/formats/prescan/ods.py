"""OpenDocument spreadsheets, which store each cell's text as it is shown."""

from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from otplanner.tables.formats.faults import ERROR_VALUE, Fault
from otplanner.tables.formats.prescan.findings import HIDDEN, STRUCK, Survey
from otplanner.tables.formats.prescan.number_formats import meant_by
from otplanner.tables.grid import check_size

CONTENT = "content.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    scan, parser = _Scan(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.text
    with archive.open(CONTENT) as content:
        parser.ParseFile(content)
    return scan.surveys


class _Scan:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._name, self._shown = "", ""
        self._rows = self._columns = range(0)  # one element may stand for several rows or cells
        self._widest, self._hidden = 0, False
        self._style, self._struck = "", set[str]()
        self._cell: dict[str, str] = {}
        self._in_text = self._in_note = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            count = int(attributes.get("table:number-columns-repeated", 1))
            self._columns = range(self._columns.stop, self._columns.stop + count)
            self._cell, self._shown = attributes, ""
        elif tag == "text:p":
            self._in_text = not self._in_note
        elif tag == "table:table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._columns = range(self._rows.stop, self._rows.stop + count), range(0)
            self._hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:text-properties" and attributes.get("style:text-line-through-style", "none") != "none":
            self._struck.add(self._style)
        elif tag == "office:annotation":
            self._in_note = True
        elif tag == "table:table":
            self._name, self._rows, self._widest = attributes.get("table:name", ""), range(0), 0
            self.surveys[self._name] = Survey()

    def text(self, text: str) -> None:
        if self._in_text:
            self._shown += text

    def end(self, tag: str) -> None:
        if tag == "text:p":
            self._in_text = False
        elif tag == "office:annotation":
            self._in_note = False
        elif tag in _CELLS and (self._shown or "office:value-type" in self._cell or "table:formula" in self._cell):
            self._widest = max(self._widest, self._columns.stop)
            check_size(self._name, self._rows.stop, self._widest)  # the reader would fill memory for a far-off cell
            self._note_cell(self.surveys[self._name], self._shown.strip())

    def _note_cell(self, survey: Survey, shown: str) -> None:
        cell, places = self._cell, product(self._rows, self._columns)
        kind, formula = cell.get("office:value-type"), cell.get("table:formula", "")
        # Some programs mark an error. Others store it as the number 0, and only its text tells.
        if "error" in (kind, cell.get("calcext:value-type")) or (formula and ERROR_VALUE.fullmatch(shown)):
            survey.cells.update(dict.fromkeys(places, Fault(shown or "#VALUE!")))
        elif kind in ("float", "currency", "percentage") and (
            text := meant_by(shown, float(cell.get("office:value", 0)))
        ):
            survey.cells.update(dict.fromkeys(places, text))
        if (struck := cell.get("table:style-name") in self._struck) or self._hidden:
            survey.marked_rows.update(dict.fromkeys(self._rows, STRUCK if struck else HIDDEN))
        if (rows := int(cell.get("table:number-rows-spanned", 1))) > 1:
            top, left, columns = self._rows[0], self._columns[0], int(cell.get("table:number-columns-spanned", 1))
            survey.merged.append(((top, left), (top + rows - 1, left + columns - 1)))
