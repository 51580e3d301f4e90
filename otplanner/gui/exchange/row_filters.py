"""For each column that sorts a file's rows into kinds, which of them count."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from otplanner.gui.common.widgets import label, restyle
from otplanner.report.charts.scales import shortened

ALL, ONLY, NOT = "all", "only", "not"


class RowFilters(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.chosen: dict[str, list[str]] = {}  # by column: how, and the value
        self.pickers: dict[str, QComboBox] = {}
        self._offered: Mapping[str, list[str]] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)

    def pairs(self, how: str) -> list[tuple[str, str]]:
        return [(name, value) for name, (kind, value) in self.chosen.items() if kind == how]

    def offer(self, columns: Mapping[str, list[str]], asked: Collection[str]) -> None:
        if columns != self._offered:
            self._offered, self.pickers = columns, {}
            while self._form.rowCount():
                self._form.removeRow(0)
            for name, values in columns.items():
                self._form.addRow(label(shortened(name, 18)), self._picker(name, values))
        for name, picker in self.pickers.items():
            picker.setCurrentIndex(max(0, picker.findData(self.chosen.get(name))))
            restyle(picker, "bad", name in asked)

    def _picker(self, name: str, values: list[str]) -> QComboBox:
        picker = self.pickers[name] = QComboBox()
        picker.setAccessibleName(f"Rows by {name}")
        picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        picker.addItem("As the file shows", None)
        picker.addItem("All rows count", [ALL, ""])
        for how in (ONLY, NOT):
            for value in values:
                picker.addItem(f"{how.title()} {value or '(blank)'}", [how, value])
        picker.activated.connect(lambda: self._choose(name))
        return picker

    def _choose(self, name: str) -> None:
        choice = self.pickers[name].currentData()
        self.chosen = {key: value for key, value in (self.chosen | {name: choice}).items() if value}
        self.changed.emit()
