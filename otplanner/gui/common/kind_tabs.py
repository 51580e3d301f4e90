"""Tabs, each for some kinds of plan."""

from collections.abc import Collection

from PySide6.QtWidgets import QTabWidget, QWidget


class KindTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self._kinds: list[Collection[str]] = []

    @property
    def shown(self) -> list[int]:
        return [index for index in range(self.count()) if self.isTabVisible(index)]

    def add_page(self, page: QWidget, title: str, kinds: Collection[str]) -> None:
        self._kinds.append(kinds)
        self.addTab(page, title)

    def show_kind(self, kind: str) -> None:
        current = self.currentIndex()
        for index, kinds in enumerate(self._kinds):
            self.setTabVisible(index, kind in kinds)
        self.setElideMode(self.elideMode())  # makes a hidden bar close the gaps
        self.setCurrentIndex(current if current in self.shown else self.shown[0])
