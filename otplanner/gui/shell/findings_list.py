"""The plan's problems and warnings; choosing one goes to its cell."""

from PySide6.QtCore import QModelIndex, Qt, Signal, Slot
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle

from otplanner.editing.review import Finding
from otplanner.gui.document.live_solver import LiveSolver
from otplanner.gui.document.open_plan import Document

MOST_LISTED = 100
LINES = 6


class FindingsList(QListWidget):
    go_to = Signal(object)

    def __init__(self, document: Document, solver: LiveSolver) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self._findings: list[Finding] = []
        self.setAccessibleName("Problems and warnings")
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.hide()
        self.clicked.connect(self._on_chosen)
        self.activated.connect(self._on_chosen)
        solver.changed.connect(self._refresh)

    @Slot(QModelIndex)
    def _on_chosen(self, index: QModelIndex) -> None:
        if index.row() < len(self._findings):
            self.go_to.emit(self._findings[index.row()])

    @Slot()
    def _refresh(self) -> None:
        problems = self._document.findings or self._solver.refusal
        # The banner already shows a lone problem, and the first step of a new plan.
        findings = (
            (problems if len(problems) > 1 and self._document.data.get("machine") else [])
            if problems
            else self._solver.warnings
        )
        if findings == self._findings:
            return
        self._findings = findings
        icons = QStyle.StandardPixmap
        icon = self.style().standardIcon(icons.SP_MessageBoxCritical if problems else icons.SP_MessageBoxWarning)
        self.clear()
        for finding in findings[:MOST_LISTED]:
            self.addItem(QListWidgetItem(icon, str(finding)))
        if len(findings) > MOST_LISTED:
            self.addItem(f"and {len(findings) - MOST_LISTED:,} more")
        metrics, room = self.fontMetrics(), max(self.width() - 90, 300)
        lines = sum(1 + metrics.horizontalAdvance(str(f)) // room for f in findings[:LINES])
        self.setFixedHeight(min(LINES, lines) * (metrics.height() + 2) + 8)
        self.setVisible(bool(findings))
