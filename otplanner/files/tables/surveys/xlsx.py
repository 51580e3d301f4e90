"""Workbooks of Excel 2007 and later."""

import posixpath
import re
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from otplanner.files.tables.faults import Fault
from otplanner.files.tables.grid import check_size
from otplanner.files.tables.surveys.formats import Meaning, meaning_of
from otplanner.files.tables.surveys.survey import Survey

BOOK, STYLES = "xl/workbook.xml", "xl/styles.xml"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_ERROR_OR_FORMULA = re.compile(rb"""\st=["']e["']|<(?:\w+:)?f[\s>]""")


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    sheets = {}
    for sheet in ElementTree.fromstring(archive.read(BOOK)).iterfind(".//{*}sheet"):
        if sheet.get("state", "visible") == "visible":
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            name = sheet.get("name", "")
            xml = sheets[name] = archive.read(posixpath.join("/xl", target).lstrip("/"))
            _check_extent(name, xml)
    meanings = _meanings(archive)
    return {name: _Scan(meanings).of(xml) for name, xml in sheets.items() if meanings or _ERROR_OR_FORMULA.search(xml)}


def _check_extent(name: str, xml: bytes) -> None:
    """The reader would fill memory for one far-off cell."""
    check_size(name, xml.count(b"</row>"), 1)
    if cells := _FILLED_CELL.findall(xml):
        last_column = max(_column_number(letters.decode()) for letters in {letters for letters, _ in cells})
        check_size(name, int(cells[-1][1]), last_column + 1)


def _meanings(archive: ZipFile) -> dict[str, Meaning]:
    """By the number of the cell style."""
    if STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(STYLES))
    formats = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    meanings = (meaning_of(formats.get(style.get("numFmtId"), "")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): meaning for number, meaning in enumerate(meanings) if meaning}


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


class _Scan:
    def __init__(self, meanings: dict[str, Meaning]) -> None:
        self._meanings, self._survey = meanings, Survey()
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._texts: dict[str, str] = {}  # of the cell's formula and value, by tag
        self._open_tag = ""

    def of(self, xml: bytes) -> Survey:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)
        return self._survey

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = self._open_tag = name.rpartition(":")[2]
        # A row or cell that does not give its place follows the one before.
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "c":
            self._cell, self._texts, self._column = attributes, {}, self._column + 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self._row, self._column = int(place[len(letters) :]) - 1, _column_number(letters)
        elif tag in ("f", "v"):
            self._texts[tag] = ""

    def _text(self, text: str) -> None:
        if self._open_tag in self._texts:
            self._texts[self._open_tag] += text

    def _end(self, name: str) -> None:
        self._open_tag = ""
        if name.rpartition(":")[2] != "c":
            return
        place, kind, value = (self._row, self._column), self._cell.get("t", "n"), self._texts.get("v", "").strip()
        if kind == "e":
            self._survey.note(place, Fault(value or "#VALUE!"))
        elif "f" in self._texts and not value and (kind == "n" or (kind == "str" and "v" not in self._texts)):
            self._survey.note(place, Fault(f"={self._texts['f']}"))
        elif kind == "n" and value and (meaning := self._meanings.get(self._cell.get("s", "0"))):
            self._survey.note(place, meaning(float(value)))
