"""The result tabs, and the signs that they are empty or out of date."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QTabWidget, QWidget

from otplanner.gui.panels.outlook import OutlookPanel
from otplanner.gui.panels.policy import PolicyPanel
from otplanner.gui.panels.risks import RisksPanel
from otplanner.gui.solver import LiveSolver
from otplanner.gui.widgets import label


class Results(QStackedWidget):
    def __init__(self, solver: LiveSolver) -> None:
        super().__init__()
        self._solver = solver
        self.outlook, self.policy, self.risks = OutlookPanel(solver), PolicyPanel(solver), RisksPanel(solver)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Results")
        for title, panel in (("O&utlook", self.outlook), ("Polic&y", self.policy), ("Ris&ks", self.risks)):
            self._add(title, panel)
        self.stale = label("Out of date")
        self.stale.setProperty("tone", "step")
        self.tabs.setCornerWidget(self.stale)
        self._empty = label("The charts appear here when the plan is complete.", "muted", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self._empty)
        self.addWidget(self.tabs)
        solver.changed.connect(self._refresh)

    def _add(self, title: str, panel: QWidget) -> None:
        page = QScrollArea(widgetResizable=True)
        page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        page.setWidget(panel)
        self.tabs.addTab(page, title)

    @Slot()
    def _refresh(self) -> None:
        shown = self._solver.shown
        self.setCurrentWidget(
            self.tabs if shown and shown.result.case.plan.demands + shown.result.case.plan.runs else self._empty
        )
        self.stale.setVisible(not self._solver.current)
