"""What the dialogs that search for a run list share: the job, its progress, and stopping it early."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from otplanner.analysis.scheduling.annealing import Budget
from otplanner.editing.review import locate
from otplanner.engine.monitor import Monitor
from otplanner.gui.common.jobs import JobRunner
from otplanner.gui.common.table_view import TableView
from otplanner.gui.common.widgets import button, label
from otplanner.gui.document.open_plan import Document
from otplanner.plan.model import Plan
from otplanner.plan.problems import PlanError
from otplanner.report.answers.answer import Answer


class SearchDialog(QDialog):
    seconds: float
    refusal: str  # the headline, if the plan allows no search

    def __init__(self, title: str, document: Document, plan: Plan, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self._document, self._plan, self._enough = document, plan, threading.Event()
        # Owned by the window, which sees the thread out if this dialog closes first.
        self._runner = JobRunner(parent.window())
        self.headline, self.figures = label(role="heading", wrap=True, scale=1.15), TableView("Old beside new")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.stop = button("Stop, and take the best so far", lambda: self._enough.set())
        self._runner.progressed.connect(self.progress.setValue)
        self._runner.succeeded.connect(self._on_found)
        self._runner.refused.connect(self._on_refusal)

    def done(self, result: int) -> None:
        self._runner.retire()
        super().done(result)

    def _search(self, job: Callable[[Budget, Monitor], tuple[Any, ...]]) -> None:
        """The job gives the arguments of `_show`."""
        self._enough = threading.Event()
        budget = Budget(self.seconds, None, self._enough.is_set)
        self._runner.start(lambda monitor: job(budget, monitor))
        self.progress.setValue(0)

    def _show(self, found: Any, answer: Answer) -> None:
        raise NotImplementedError

    @Slot(object)
    def _on_found(self, outcome: tuple[Any, ...]) -> None:
        self._show(*outcome)

    @Slot(object)
    def _on_refusal(self, error: PlanError) -> None:
        self._show(None, Answer(self.refusal, str(locate(self._document.context, error.problems)[0])))
