"""Workbooks of Excel 2007 and later."""

import posixpath
import re
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from otplanner.tables.formats.faults import Fault
from otplanner.tables.formats.prescan.findings import HIDDEN, STRUCK, Survey, Surveyor
from otplanner.tables.formats.prescan.number_formats import Meaning, meaning_of
from otplanner.tables.grid import check_size

BOOK, STYLES = "xl/workbook.xml", "xl/styles.xml"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
BUILT_IN_FORMATS: dict[str | None, str] = {"2": "0.00", "9": "0%", "10": "0.00%"}  # those that mean something
YES = ("1", "true")
_NOTABLE = re.compile(rb"""\st=["']e["']|\shidden=["'][1t]|<(?:\w+:)?f[\s>]""")


def xlsx_surveyor(archive: ZipFile) -> Surveyor:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    sheets = {}
    for sheet in ElementTree.fromstring(archive.read(BOOK)).iterfind(".//{*}sheet"):
        if sheet.get("state", "visible") == "visible":
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            name = sheet.get("name", "")
            xml = sheets[name] = archive.read(posixpath.join("/xl", target).lstrip("/"))
            _check_extent(name, xml)
    meanings, struck = _styles(archive)

    def survey(name: str) -> Survey:
        return (
            _Scan(meanings, struck).of(sheets[name])
            if meanings or struck or _NOTABLE.search(sheets[name])
            else Survey()
        )

    return survey


def _check_extent(name: str, xml: bytes) -> None:
    """The reader would fill memory for one far-off cell."""
    check_size(name, xml.count(b"</row>"), 1)
    if cells := _FILLED_CELL.findall(xml):
        last_column = max(_column_number(letters.decode()) for letters in {letters for letters, _ in cells})
        check_size(name, int(cells[-1][1]), last_column + 1)


def _styles(archive: ZipFile) -> tuple[dict[str, Meaning], set[str]]:
    """By the number of a cell style: what its format means, and whether it is struck through."""
    if STYLES not in archive.namelist():
        return {}, set()
    root = ElementTree.fromstring(archive.read(STYLES))
    formats: dict[str | None, str] = BUILT_IN_FORMATS.copy()
    formats |= {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    fonts = {
        str(number)
        for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(mark.get("val", "1") in YES for mark in font.iterfind("{*}strike"))
    }
    styles = {str(number): style for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))}
    meanings = {number: meaning_of(formats.get(style.get("numFmtId"), "")) for number, style in styles.items()}
    struck = {number for number, style in styles.items() if style.get("fontId") in fonts}
    return {number: meaning for number, meaning in meanings.items() if meaning}, struck


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


class _Scan:
    def __init__(self, meanings: dict[str, Meaning], struck: set[str]) -> None:
        self._meanings, self._struck, self._survey = meanings, struck, Survey()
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
            if attributes.get("hidden") in YES:
                self._survey.marked_rows[self._row] = HIDDEN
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
        if self._cell.get("s") in self._struck and (value or kind == "inlineStr"):
            self._survey.marked_rows[self._row] = STRUCK
        if kind == "e":
            self._survey.cells[place] = Fault(value or "#VALUE!")
        elif "f" in self._texts and not value and (kind == "n" or (kind == "str" and "v" not in self._texts)):
            self._survey.cells[place] = Fault(f"={self._texts['f']}")
        elif kind == "n" and value and (meaning := self._meanings.get(self._cell.get("s", "0"))):
            self._survey.cells[place] = meaning(float(value))
