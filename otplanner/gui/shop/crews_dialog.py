"""The shop's name, and how many presses can work overtime at once."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from otplanner.gui.common.widgets import column, label
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.shop import Shop
from otplanner.values.calendar_words import DAY_NAMES

NO_LIMIT = -1


class CrewsDialog(QDialog):
    def __init__(self, shop: Shop, changed: Callable[[Shop], object], parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Crews")
        self._shop, self._changed = shop, changed
        self.name, self.every_day, form = QLineEdit(shop.name, maxLength=200), _spin_box(), QFormLayout()
        self.days = {day: _spin_box(shop.crews_on(day)) for day in WEEKDAYS}
        self.every_day.setValue(self.days["mon"].value())
        form.addRow("Shop name", self.name)
        form.addRow("Every day", self.every_day)
        for name, box in zip(DAY_NAMES, self.days.values(), strict=True):
            form.addRow(f"    {name.title()}", box)
            self.every_day.valueChanged.connect(box.setValue)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        heading = label("How many presses can work overtime at once?", "heading")
        self.setLayout(
            column(heading, label("Overtime counts on the day that it starts.", "muted"), form, buttons, margin=12)
        )
        self.every_day.setFocus()

    def accept(self) -> None:
        crews = {day: None if box.value() == NO_LIMIT else box.value() for day, box in self.days.items()}
        super().accept()
        self._changed(self._shop.with_crews(crews).model_copy(update={"name": self.name.text().strip()}))


def _spin_box(crews: int | None = None) -> QSpinBox:
    box = QSpinBox(minimum=NO_LIMIT, maximum=1_000_000)
    box.setSpecialValueText("no limit")
    box.setValue(NO_LIMIT if crews is None else crews)
    return box
