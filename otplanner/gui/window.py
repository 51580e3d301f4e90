"""The main window."""

from pathlib import Path

from PySide6.QtCore import Slot
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow

from otplanner.analysis.result import Result
from otplanner.analysis.solution import solve_watched
from otplanner.files.plan_file import load
from otplanner.gui.charts.view import ChartView
from otplanner.gui.jobs import JobRunner
from otplanner.gui.widgets import column, holding, label
from otplanner.report.advice import Adviser
from otplanner.report.charts.outlook import OutlookChart, bands_are_thin


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.advice, self.chart, self.runner = label(wrap=True, scale=1.3), ChartView(), JobRunner(self)
        self.setCentralWidget(holding(column(self.advice, self.chart, grow=self.chart, margin=10)))
        self.runner.succeeded.connect(self._show)
        self.runner.refused.connect(self._show)
        self.resize(1100, 700)

    def open(self, path: Path) -> None:
        self.runner.start(lambda monitor: solve_watched(load(path), monitor))

    @Slot(object)
    def _show(self, result: Result | Exception) -> None:
        if isinstance(result, Exception):
            self.advice.setText(str(result))
            return
        self.advice.setText(Adviser(result).next_advice().sentence)
        self.chart.show_chart(OutlookChart(result, relative=bands_are_thin(result)).build())

    def closeEvent(self, event: QCloseEvent) -> None:
        self.runner.stop_and_wait()
