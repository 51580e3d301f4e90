"""Print, preview, PDF and workbook, from the window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QWidget

from otplanner.analysis.solving.delivery import DeliveryResult
from otplanner.analysis.solving.result import Result
from otplanner.files.disk import write_bytes
from otplanner.files.errors import FileError
from otplanner.gui.common import prompts
from otplanner.gui.common.settings import Settings
from otplanner.gui.document.filing import Filing
from otplanner.gui.document.live_solver import LiveSolver
from otplanner.gui.document.open_plan import Document
from otplanner.gui.exchange.printing import paint_pages, pdf_bytes, set_up_page, usual_paper
from otplanner.report.documents.paper import paper_for
from otplanner.report.documents.workbook import workbook_bytes

Solved = Result | DeliveryResult


class Exports(QObject):
    def __init__(
        self, document: Document, solver: LiveSolver, filing: Filing, settings: Settings, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._solver, self._filing, self._settings, self._window = (
            document,
            solver,
            filing,
            settings,
            window,
        )
        self._waiting: Callable[[Solved], None] | None = None
        solver.changed.connect(self._go_on, Qt.ConnectionType.QueuedConnection)

    def print(self) -> None:
        self._when_solved(self._print)

    def preview(self) -> None:
        self._when_solved(self._preview)

    def save_pdf(self) -> None:
        self._when_solved(
            lambda result: self._save(".pdf", "PDF files", lambda: pdf_bytes(paper_for(result), self._size(result)))
        )

    def save_workbook(self) -> None:
        self._when_solved(lambda result: self._save(".xlsx", "Excel workbooks", lambda: workbook_bytes(result)))

    def _when_solved(self, then: Callable[[Solved], None]) -> None:
        """Paper must never carry the result of an earlier plan."""
        self._document.flush_requested.emit()
        self._waiting = then
        self._solver.solve_now()

    def _go_on(self) -> None:
        if self._waiting and not self._solver.solving:
            then, self._waiting = self._waiting, None
            if self._solver.current:
                then(self._solver.current.solved)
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

    def _print(self, result: Solved) -> None:
        printer = self._printer(result)
        if QPrintDialog(printer, self._window).exec():
            paint_pages(paper_for(result), printer)

    def _preview(self, result: Solved) -> None:
        printer = self._printer(result)
        dialog = QPrintPreviewDialog(printer, self._window)
        dialog.paintRequested.connect(partial(paint_pages, paper_for(result)))
        dialog.resize(self._window.size() * 0.9)
        dialog.exec()
        dialog.deleteLater()

    def _save(self, suffix: str, kinds: str, content: Callable[[], bytes]) -> None:
        path = prompts.file_to_save(
            self._window, "Save report", self._filing.suggested_path(suffix), f"{kinds} (*{suffix})"
        )
        if path is None:
            return
        try:
            write_bytes(path, content())
        except FileError as error:
            prompts.ask(self._window, "The report was not saved.", str(error), "OK")
        else:
            self._document.noted.emit(f"Saved {path}")
