"""Make schedule: the search, its falling cost, and the new list beside the old."""

import math
import time

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QStackedWidget, QWidget

from otplanner.analysis.scheduling.annealing import Budget
from otplanner.analysis.scheduling.search import USUAL_SECONDS, NewSchedule, Scope, search
from otplanner.engine.monitor import Monitor
from otplanner.gui.charts.view import ChartView
from otplanner.gui.common.table_view import TableView
from otplanner.gui.common.widgets import STRETCH, button, column, holding, label, restyle, row, tip
from otplanner.gui.document.open_plan import Document
from otplanner.gui.document.search_dialog import SearchDialog
from otplanner.plan.model import Plan
from otplanner.report.answers.answer import Answer
from otplanner.report.answers.schedule import falling_cost_chart, schedule_answer
from otplanner.report.wording.money import Money

SCOPES: dict[Scope, tuple[str, str]] = {
    "sizes": ("Order and si&zes", "Reorder, resize, split and merge the runs. Each part's total stays."),
    "order": ("&Order only", "Every run keeps its size."),
    "demand": ("&From the shipments", "Work out afresh how much of each part to make."),
}
REDRAW_MS = 250


class ScheduleDialog(SearchDialog):
    seconds, refusal = USUAL_SECONDS, "There is no schedule to make yet."

    def __init__(self, document: Document, plan: Plan, cost: float | None, parent: QWidget) -> None:
        super().__init__("Make schedule", document, plan, parent)
        self.found: NewSchedule | None = None
        self._cost, self._costs, self._seed = cost if plan.runs else None, list[tuple[float, float]](), 0
        self._redraw = QTimer(self, interval=REDRAW_MS)
        self.scopes = QButtonGroup(self)
        for number, (text, hint) in enumerate(SCOPES.values()):
            self.scopes.addButton(choice := QRadioButton(text), number)
            choice.setToolTip(tip(hint))
            choice.setChecked(not number if plan.runs else number == 2)
        self.detail, self._chart, self.changes = label(role="muted", wrap=True), ChartView(), TableView("What changes")
        self._pages = QStackedWidget()
        self._pages.addWidget(holding(column(self.progress, self._chart, grow=self._chart)))
        self._pages.addWidget(holding(column(self.figures, self.changes, grow=self.changes)))
        self.again = button("Search again", self._start, "Another search may find another list.")
        self.use = button("Use this list", self.accept, "Ctrl+Z takes it back.", primary=True)
        buttons = row(self.stop, self.again, STRETCH, self.use, button("Cancel", self.reject))
        top = holding(row(*self.scopes.buttons(), STRETCH))
        self.setLayout(column(top, self.headline, self.detail, self._pages, buttons, grow=self._pages, margin=12))
        top.setVisible(bool(plan.runs))
        self.resize(680, min(560, parent.window().height() - 20))
        self.scopes.idClicked.connect(self._start)
        self._redraw.timeout.connect(self._draw_costs)
        self._start()

    @property
    def lowest_cost(self) -> float:
        return min((cost for _, cost in list(self._costs)), default=math.inf)

    def accept(self) -> None:
        if self.found and self._document.plan is self._plan:
            self._document.take_runs("make schedule", self.found.plan)
        elif self.found:
            self._document.noted.emit("The plan changed during the search, so the new list was not used.")
        super().accept()

    def _start(self) -> None:
        self._costs, self._seed = [], self._seed + 1
        plan, scope, seed, costs = self._plan, list(SCOPES)[self.scopes.checkedId()], self._seed, self._costs

        def job(budget: Budget, monitor: Monitor) -> tuple[NewSchedule, Answer]:
            def note(cost: float) -> None:
                costs.append((time.monotonic() - budget.began, cost))

            found = search(plan, scope, budget, seed, monitor, on_cost=note)
            return found, schedule_answer(found)

        self._search(job)
        self._show(None, Answer("Looking for the run list with the least expected cost…", ""), searching=True)

    def _show(self, found: NewSchedule | None, answer: Answer, *, searching: bool = False) -> None:
        self.found = found
        self.headline.setText(answer.headline)
        self.detail.setText(answer.detail)
        self.detail.setVisible(bool(answer.detail))
        restyle(self.detail, "alarm", bool(found and found.broken_rules))
        self._pages.setCurrentIndex(int(not searching))
        self.stop.setVisible(searching)
        self.again.setVisible(found is not None)
        self.use.setEnabled(bool(found and found.after is not found.before))
        (self._redraw.start if searching else self._redraw.stop)()
        for number, table in enumerate((self.figures, self.changes)):
            table.setVisible(bool(answer.views and answer.views[number].table.rows))
            if answer.views:
                table.show_table(answer.views[number].table)
        self.figures.setFixedHeight(self.figures.height_for_rows() - 10)
        if self.use.isEnabled():
            self.use.setFocus()

    @Slot()
    def _draw_costs(self) -> None:
        if points := list(self._costs):
            seconds, costs = zip(*points, strict=True)
            self.headline.setText(
                f"Looking for a better list. The best so far costs about {Money.of(self._plan)(self.lowest_cost)}."
            )
            self._chart.show_chart(falling_cost_chart(seconds, costs, self._cost, Money.of(self._plan)))
