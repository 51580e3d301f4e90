"""The Overtime tab: weekly patterns, single days and limits. A table that the plan does not use is out of sight."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QMenu, QPushButton, QSplitter, QWidget

from otplanner.editing.cells import sheets
from otplanner.editing.review import Finding
from otplanner.editing.time import single_days, status
from otplanner.gui.common.widgets import action, button, menu_text, tip
from otplanner.gui.document.open_plan import Document
from otplanner.gui.editors.pattern_dialog import PatternDialog

TableMaker = Callable[..., QWidget]


class OvertimePage(QSplitter):
    wants_editor = Signal(object)

    def __init__(self, document: Document, table: TableMaker) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        self._document, self._days_asked_for = document, False
        hint = "Offer the same overtime each week."
        self.pattern = button("Weekly pattern…", self.open_pattern, hint)
        self.one_day = QPushButton("One day")
        self.one_day.setToolTip(tip("Strike out or change a single day, or add one."))
        self.one_day.setMenu(QMenu(self.one_day))
        self.one_day.menu().aboutToShow.connect(self._list_days)
        self._patterns = table(
            sheets.PATTERNS, button("Add…", self.open_pattern, hint), self.one_day, heading="Every week"
        )
        self._days = table(sheets.OVERTIME, self.pattern)
        for each in (self._patterns, self._days, table(sheets.LIMITS, heading="Limits")):
            self.addWidget(each)
        self.setSizes([2500, 3100, 1900])
        document.changed.connect(self._refresh)
        document.replaced.connect(self._forget)

    def open_pattern(self) -> None:
        self._document.flush_requested.emit()
        PatternDialog(self._document, self).open()

    def bring_out(self, place: Finding) -> None:
        self._days_asked_for |= place.sheet is sheets.OVERTIME
        self._refresh()

    def strike_out(self, name: str, struck: bool) -> None:
        text = "strike out a day" if struck else "put a day back"
        self._document.edit(text, status.with_booking(self._document.data, name, 0 if struck else None))

    def change(self, name: str | None) -> None:
        """With no name, a day is to be added."""
        row = len(sheets.OVERTIME.rows(self._document.data))
        if name:
            self._document.edit("change one day", single_days.with_own_row(self._document.data, name))
        self.wants_editor.emit(Finding("", sheets.OVERTIME, row, sheets.OVERTIME_COLUMNS[1]))

    @Slot()
    def _list_days(self) -> None:
        menu = self.one_day.menu()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        menu.clear()
        menu.addAction(action(menu, "Add another day", partial(self.change, None)))
        menu.addSeparator()
        for name, text, struck in single_days.coming_days(self._document.data):
            choices = menu.addMenu(menu_text(text + " (struck out)" * struck))
            choices.addAction(
                action(
                    choices, "Put it back" if struck else "Strike it out", partial(self.strike_out, name, not struck)
                )
            )
            choices.addAction(action(choices, "Change it", partial(self.change, name)))

    @Slot()
    def _forget(self) -> None:
        self._days_asked_for = False

    @Slot()
    def _refresh(self) -> None:
        standing = bool(sheets.PATTERNS.rows(self._document.data))
        self._patterns.setVisible(standing)
        self._days.setVisible(not standing or self._days_asked_for or bool(sheets.OVERTIME.rows(self._document.data)))
        self.pattern.setVisible(not standing)
        self.pattern.setEnabled(self._document.context.dated)
