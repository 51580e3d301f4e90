"""The result tabs, and the signs that they are empty or out of date."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

from otplanner.gui.document import Document
from otplanner.gui.kind_tabs import KindTabs
from otplanner.gui.panels.outlook import OutlookPanel
from otplanner.gui.panels.policy import PolicyPanel
from otplanner.gui.panels.risks import RisksPanel
from otplanner.gui.panels.view import ViewPanel
from otplanner.gui.solver import LiveSolver
from otplanner.gui.whatif.simulation import SimulationPage
from otplanner.gui.whatif.tab import WhatIfTab
from otplanner.gui.widgets import label


class _Page(QScrollArea):
    """Builds its panel when first seen, which keeps the start quick."""

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__(widgetResizable=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._build = build

    def showEvent(self, event: QShowEvent) -> None:
        if self.widget() is None:
            self.setWidget(self._build())
        super().showEvent(event)


class Results(QStackedWidget):
    def __init__(self, document: Document, solver: LiveSolver) -> None:
        super().__init__()
        self._solver = solver
        self.tabs = KindTabs()
        self.tabs.setAccessibleName("Results")
        timed, delivery = ("schedule", "single-part"), ("single-delivery",)
        pages: list[tuple[str, tuple[str, ...], Callable[[], QWidget]]] = [
            ("O&utlook", timed, lambda: OutlookPanel(solver)),
            ("Polic&y", timed, lambda: PolicyPanel(solver)),
            ("Ris&ks", timed, lambda: RisksPanel(solver)),
            ("&Quantities", delivery, lambda: ViewPanel(solver, 0)),
            ("Stop c&urves", delivery, lambda: ViewPanel(solver, 1)),
            ("Cos&t of overtime", delivery, lambda: ViewPanel(solver, 2)),
            ("&What if", ("schedule",), lambda: WhatIfTab(document, solver)),
            ("Si&mulate", timed + delivery, lambda: SimulationPage(solver)),
        ]
        for title, kinds, build in pages:
            self.tabs.add_page(_Page(build), title, kinds)
        self._document = document
        document.loaded.connect(self._on_loaded)
        self.stale = label("Out of date")
        self.stale.setProperty("tone", "step")
        self.tabs.setCornerWidget(self.stale)
        self._empty = label("The charts appear here when the plan is complete.", "muted", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self._empty)
        self.addWidget(self.tabs)
        solver.changed.connect(self._refresh)

    @property
    def panel(self) -> Any:
        """That of the tab in front."""
        page = self.tabs.currentWidget()
        assert isinstance(page, _Page)
        return page.widget()

    def ask(self, question: int) -> None:
        self.tabs.setCurrentIndex(self.tabs.count() - 2)
        if isinstance(self.panel, WhatIfTab):
            self.panel.question.setCurrentIndex(question)

    @Slot()
    def _on_loaded(self) -> None:
        self.tabs.show_kind(self._document.kind)
        self.tabs.setCurrentIndex(self.tabs.shown[0])

    @Slot()
    def _refresh(self) -> None:
        shown = self._solver.shown
        has_content = shown and (
            shown.solved.plan.demands or shown.solved.plan.runs or (shown.solved.plan.parts and len(shown.views) > 1)
        )
        self.setCurrentWidget(self.tabs if has_content else self._empty)
        self.stale.setVisible(not self._solver.current)
