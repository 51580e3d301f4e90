"""The Outlook tab."""

from PySide6.QtCore import Slot

from otplanner.gui.panels.panel import Panel, Switch, picture_button
from otplanner.gui.solver import LiveSolver
from otplanner.gui.widgets import STRETCH, column, row
from otplanner.report.charts.outlook import OutlookChart
from otplanner.report.presentation import Presentation


class OutlookPanel(Panel):
    def __init__(self, solver: LiveSolver) -> None:
        super().__init__(solver)
        self.view = Switch({
            "Progress": "How far through the schedule the machine will be.",
            "Ahead / behind": "The same, measured from the progress expected without overtime.",
        })  # fmt: skip
        self._chosen_for: bool | None = None  # the default that the user overrode
        self.view.group.idClicked.connect(self._on_switch)
        self.setLayout(
            column(row(self.view, STRETCH, picture_button(self.chart)), self.chart, grow=self.chart, margin=8)
        )

    def draw(self, shown: Presentation) -> None:
        if self._chosen_for != shown.relative:
            self._chosen_for = None
            self.view.buttons[shown.relative].setChecked(True)
        relative = bool(self.view.index)
        same = relative == shown.relative
        self.chart.show_chart(shown.outlook if same else OutlookChart(shown.result, relative=relative).build())

    @Slot()
    def _on_switch(self) -> None:
        self._chosen_for = self.drawn.relative if self.drawn else None
        self.redraw()
