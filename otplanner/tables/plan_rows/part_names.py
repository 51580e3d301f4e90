"""Part numbers, which spreadsheets like to turn into numbers and dates."""

import re

from otplanner.editing.cells import sheets
from otplanner.editing.cells.kinds import Context
from otplanner.plan.problems import quoted
from otplanner.tables.formats.workbook import DateOnly
from otplanner.tables.grid import Grid
from otplanner.values.notation import Unreadable
from otplanner.values.numbers import Exact

_ROUNDED = re.compile(r"\d[.,]\d+e\+\d\d", re.IGNORECASE)
_CODE_FIRST = re.compile(r"\s*\[(.+?)\] ")  # as in [A100] Bracket
AS_TEXT = "Format the column as Text, and enter the part number again."


def unwrapped(text: str) -> str:
    """Exports keep 0042 as text by writing ="0042"."""
    return match[1] if (match := re.fullmatch(r'\s*="(.*)"\s*', text)) else text


class PartNames:
    def __init__(self, context: Context, grid: Grid, notes: list[str]) -> None:
        self._context, self._from_text_file, self._notes = context, bool(grid.delimiter), notes
        self._known = sheets.PART.kind.choices(context)
        self._found: dict[tuple[str, bool], str] = {}

    def existing(self, text: str) -> str:
        """The plan's name for the part that a run or a shipment means."""
        if text not in self._known and (coded := _CODE_FIRST.match(text)) and coded[1] in self._known:
            return coded[1]
        key = text, isinstance(text, Exact)
        if key not in self._found:
            self._found[key] = (
                self._same_number(text)
                if isinstance(text, Exact)
                else sheets.PART.kind.read(unwrapped(text), self._context)
            )
        return self._found[key]

    def new(self, text: str) -> str:
        """A name for the Parts table, where there is nothing to check a garbled one against."""
        if text.strip() in self._known:
            return str(text.strip())
        if isinstance(text, DateOnly):
            raise Unreadable(f"The spreadsheet holds the date {quoted(text)} here.", AS_TEXT)
        if (self._from_text_file or isinstance(text, Exact)) and _ROUNDED.fullmatch(text.strip()):
            raise Unreadable(f"{quoted(text)} has lost digits by being stored as a number.", AS_TEXT)
        if isinstance(text, Exact) and text == text.plain:
            return self._same_number(text)
        return str(unwrapped(text).strip())

    def _same_number(self, text: Exact) -> str:
        """Excel makes the number 42 of a typed 0042."""
        alike = [name for name in self._known if name.lstrip("0") == text.plain]
        if text in self._known or len(alike) != 1:
            return str(text)
        self._notes.append(f"The number {text} was taken as the plan's part {quoted(alike[0])}.")
        return alike[0]
