"""Cells in which a spreadsheet has no value to give."""

import re

from otplanner.plan.problems import quoted
from otplanner.values.notation import Unreadable

# As a text file has them, in the languages of Excel and LibreOffice.
ERROR_VALUE = re.compile(r"#[¡¿]?[^\W\d][\w/.]{1,14}[!?]|#N[/.]?[ABDV]|#Н/Д|##+|(Err|Fehler|Erreur) ?:\d{3}")  # noqa: RUF001


class Fault(str):
    """A workbook's error value, or a formula that was saved without its result."""


def is_fault(text: str) -> bool:
    return isinstance(text, Fault) or bool(ERROR_VALUE.fullmatch(text.strip()))


def fault_error(text: str) -> Unreadable:
    if isinstance(text, Fault) and text.startswith("="):
        return Unreadable(
            f"The formula {quoted(text)} was saved without its result.", "Open the file in Excel and save it again."
        )
    return Unreadable(f"The cell holds the error {quoted(text)}.", "Mend it in the spreadsheet.")


def refuse_fault(text: str) -> None:
    if is_fault(text):
        raise fault_error(text)
