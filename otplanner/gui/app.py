"""Starts the window."""

from pathlib import Path

from PySide6.QtWidgets import QApplication

from otplanner.files.resources import examples
from otplanner.gui.theme import LIGHT, apply_theme
from otplanner.gui.window import MainWindow


def run(path: Path | None) -> int:
    application = QApplication(["otplanner"])
    apply_theme(LIGHT)
    window = MainWindow()
    window.open(path or examples()[0])
    window.show()
    return application.exec()
