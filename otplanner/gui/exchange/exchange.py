"""The window's doors to other programs. What lies behind them is loaded on first use, to keep the start quick."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Slot

from otplanner.gui.common import prompts

if TYPE_CHECKING:
    from otplanner.gui.exchange.exports import Exports
    from otplanner.gui.shell.window import MainWindow

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
TABLE_FILES = f"Tables ({' '.join(f'*{suffix}' for suffix in TABLE_SUFFIXES)})"


class Exchange(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    @cached_property
    def exports(self) -> Exports:
        from otplanner.gui.exchange.exports import Exports

        window = self._window
        return Exports(window.document, window.solver, window.filing, window.settings, window)

    def import_table(self, table: str = "", path: Path | None = None) -> None:
        from otplanner.gui.exchange.import_dialog import ImportDialog

        if path := path or self._choose("Import a table"):
            ImportDialog(self._window.document, path, table or self._window.editors.current_table, self._window).open()

    @Slot(str, str)
    def import_pasted(self, table: str, text: str) -> None:
        from otplanner.editing.cells.clipboard import read_block
        from otplanner.gui.exchange.import_dialog import ImportDialog
        from otplanner.tables.grid import Grid

        ImportDialog(self._window.document, Grid("", read_block(text)), table, self._window).open()

    def fit_stop_log(self) -> None:
        from otplanner.gui.exchange.fit_dialog import FitDialog

        if path := self._choose("Open a stop log"):
            FitDialog(self._window.document, path, self._window).open()

    def _choose(self, title: str) -> Path | None:
        self._window.document.flush_requested.emit()
        settings = self._window.settings
        path = prompts.file_to_open(
            self._window, title, Path(str(settings.value("tables") or settings.folder())), TABLE_FILES
        )
        if path:
            settings.setValue("tables", str(path.parent))
        return path
