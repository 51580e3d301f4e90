"""Loads what the first plan will need once the window is up, in steps too short to notice."""

import gc
import importlib
import time
from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer, Slot

from otplanner.engine.monitor import Monitor
from otplanner.gui.common.jobs import JobRunner
from otplanner.gui.shell.window import MainWindow
from otplanner.plan.model import Plan

GAP_MS, TURN_SECONDS = 2, 0.01
QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg", "QtOpenGL", "QtOpenGLWidgets")  # as pyqtgraph uses


def _load_charts(_: Monitor) -> None:
    importlib.import_module("otplanner.gui.panels.catalogue")


class WarmUp(QObject):
    def __init__(self, window: MainWindow, delay_ms: int) -> None:
        super().__init__(window)
        self._window, self._runner = window, JobRunner(self)
        self._steps = self._all_steps()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._take_turn)
        self._runner.settled.connect(self._take_turn)
        window.results.hold_back(True)
        self._timer.start(delay_ms)

    @Slot()
    def _take_turn(self) -> None:
        end = time.perf_counter() + TURN_SECONDS
        for _ in self._steps:
            if self._runner.running:
                return
            if time.perf_counter() > end:
                self._timer.start(GAP_MS)
                return

    def _all_steps(self) -> Iterator[None]:
        Plan.model_rebuild()
        yield
        # PySide makes each class on first use, and pyqtgraph touches them all. Two threads must not both do so.
        for module in (importlib.import_module(f"PySide6.{name}") for name in QT_MODULES):
            for name in dir(module):
                getattr(module, name)
                yield
        self._runner.start(_load_charts)
        yield
        gc.freeze()
        pages = self._window.results.build_pages()
        yield next(pages)
        self._window.results.hold_back(False)
        yield
        yield from pages
