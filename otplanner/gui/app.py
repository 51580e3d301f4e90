"""Starts the window."""

import ctypes
import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from otplanner.files.resources import RESOURCES
from otplanner.gui.crash import guard, start_log
from otplanner.gui.jobs import JobRunner
from otplanner.gui.settings import Settings
from otplanner.gui.theme import apply_look
from otplanner.gui.window import MainWindow
from otplanner.plan.model import Plan

COLLECT_MS = 1000


def collect_on_this_thread(application: QApplication) -> None:
    """Left alone, Python's collector could free a widget on the solver's thread."""

    def collect() -> None:
        counts, thresholds = gc.get_count(), gc.get_threshold()
        gc.collect(max(age for age in range(3) if not age or counts[age] > thresholds[age]))

    gc.disable()
    gc.freeze()  # what the start has made stays, so a full collection need not visit it
    timer = QTimer(application)
    timer.timeout.connect(collect)
    timer.start(COLLECT_MS)


def start(path: Path | None) -> tuple[QApplication, MainWindow]:
    if sys.platform == "win32":  # or the taskbar would show Python's icon
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("otplanner")
    gc.disable()
    application = QApplication(["otplanner"])
    application.setApplicationName("otplanner")
    application.setDesktopFileName("otplanner")
    start_log()
    settings = Settings()
    apply_look(str(settings.value("look", "system")))
    application.styleHints().colorSchemeChanged.connect(lambda: apply_look(str(settings.value("look", "system"))))
    window = MainWindow()
    application.setWindowIcon(window.windowIcon())
    guard(window)
    window.show()
    collect_on_this_thread(application)
    QTimer.singleShot(0, Plan.model_rebuild)  # slow the first time, so not left until a plan opens
    if path:
        QTimer.singleShot(0, window, lambda: window.filing.open(path, as_copy=path.resolve().is_relative_to(RESOURCES)))
    return application, window


def run(path: Path | None) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C in a terminal ends it; the recovery copy stays
    application, window = start(path)
    status = application.exec()
    for runner in window.findChildren(JobRunner):
        runner.stop_and_wait()
    return status
