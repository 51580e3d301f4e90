"""Print, preview, PDF and workbook, from the window."""

from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QObject, Qt
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QWidget

from otplanner.analysis.solving.delivery import DeliveryResult
from otplanner.analysis.solving.result import Result
from otplanner.files.disk import write_bytes
from otplanner.files.errors import FileError
from otplanner.gui.common import prompts
from otplanner.gui.common.turns import Steps, Turns, in_background
from otplanner.gui.document.filing import Filing
from otplanner.gui.document.live_solver import LiveSolver
from otplanner.gui.exchange.printing import Pages, set_up_page, usual_paper, write_pdf
from otplanner.report.documents.paper import Paper, paper_for, run_list_paper
from otplanner.report.documents.workbook import workbook_bytes

Solved = Result | DeliveryResult


class Exports(QObject):
    def __init__(self, solver: LiveSolver, filing: Filing, window: QWidget) -> None:
        super().__init__(window)
        self._solver, self._filing, self._window = solver, filing, window
        self._document, self._settings = filing.document, filing.settings
        self._waiting: Callable[[Solved], Steps] | None = None
        solver.changed.connect(self._go_on, Qt.ConnectionType.QueuedConnection)

    def print(self) -> None:
        self._when_solved(partial(self._print, paper_for))

    def print_run_list(self) -> None:
        self._when_solved(partial(self._print, run_list_paper))

    def preview(self) -> None:
        self._when_solved(self._preview)

    def save_pdf(self) -> None:
        self._when_solved(self._save_pdf)

    def save_workbook(self) -> None:
        self._when_solved(self._save_workbook)

    def _when_solved(self, then: Callable[[Solved], Steps]) -> None:
        """Paper must never carry the result of an earlier plan."""
        self._document.flush_requested.emit()
        self._waiting = then
        self._solver.solve_now()

    def _go_on(self) -> None:
        if self._waiting and not self._solver.solving:
            then, self._waiting = self._waiting, None
            if self._solver.current:
                Turns(self, then(self._solver.current.solved))
            else:
                self._document.noted.emit("There is no advice to report yet. Complete the plan and let it solve.")

    def _size(self, result: Solved) -> str:
        chosen = self._settings.value("paper")
        return str(chosen) if chosen in ("a4", "letter") else usual_paper(result.plan)

    def _printer(self, result: Solved) -> QPrinter:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(self._document.title)
        set_up_page(printer, self._size(result))
        return printer

    def _print(self, write: Callable[[Any], Paper], result: Solved) -> Steps:
        printer = self._printer(result)
        if QPrintDialog(printer, self._window).exec():
            paper = yield from in_background(self, partial(write, result))
            yield from Pages(paper).paint(printer)

    def _preview(self, result: Solved) -> Steps:
        printer, pages = self._printer(result), Pages((yield from in_background(self, partial(paper_for, result))))
        yield from pages.lay_out(printer)
        dialog = QPrintPreviewDialog(printer, self._window)
        dialog.paintRequested.connect(lambda device: deque(pages.paint(device), maxlen=0))
        dialog.resize(self._window.size() * 0.9)
        dialog.exec()
        dialog.deleteLater()

    def _save_pdf(self, result: Solved) -> Steps:
        if path := self._choose(".pdf", "PDF files"):
            buffer, paper = QBuffer(), (yield from in_background(self, partial(paper_for, result)))
            yield from write_pdf(paper, self._size(result), buffer)
            content = bytes(buffer.data().data())
            yield from self._save(path, lambda: content)

    def _save_workbook(self, result: Solved) -> Steps:
        if path := self._choose(".xlsx", "Excel workbooks"):
            yield from self._save(path, partial(workbook_bytes, result))

    def _choose(self, suffix: str, kinds: str) -> Path | None:
        suggested = self._filing.suggested_path(suffix)
        return prompts.file_to_save(self._window, "Save report", suggested, f"{kinds} (*{suffix})")

    def _save(self, path: Path, content: Callable[[], bytes]) -> Steps:
        try:
            yield from in_background(self, lambda: write_bytes(path, content()))
        except FileError as error:
            prompts.ask(self._window, "The report was not saved.", str(error), "OK")
        else:
            self._document.noted.emit(f"Saved {path}")
