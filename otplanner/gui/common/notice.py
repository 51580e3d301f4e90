"""A line of news with its choices, in place of a box that would block the window."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton

from otplanner.gui.common.widgets import button, label, row


class Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.setAccessibleName("Notice")
        self.text = label(wrap=True)
        self.buttons: dict[str, QPushButton] = {}
        self._row = row(self.text, grow=self.text, margin=6)
        self.setLayout(self._row)
        self.hide()

    def say(self, text: str, choices: Mapping[str, Callable[[], object] | None] | None = None) -> None:
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        self.text.setText(text)
        self.buttons = {
            name: button(name, partial(self._choose, then)) for name, then in (choices or {"OK": None}).items()
        }
        for each in self.buttons.values():
            self._row.addWidget(each)
        self.show()

    def _choose(self, then: Callable[[], object] | None) -> None:
        self.hide()
        if then:
            then()
