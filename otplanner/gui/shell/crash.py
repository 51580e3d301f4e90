"""What happens on a bug: a log, a rescue copy and an apology."""

import faulthandler
import logging
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import qInstallMessageHandler

from otplanner.files.home import home
from otplanner.files.recovery import write_rescue_copy
from otplanner.gui.shell.window import MainWindow
from otplanner.version import __version__


def log_path() -> Path:
    return home() / "otplanner.log"


def start_log() -> None:
    """To a file, since a windowed program on Windows has no standard error."""
    with suppress(OSError):
        home().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8")
        logging.basicConfig(
            handlers=[handler], format=f"%(asctime)s {__version__} %(levelname)s %(message)s", force=True
        )
        if handler.stream:
            faulthandler.enable(handler.stream)
    qInstallMessageHandler(lambda _kind, _where, message: logging.warning("Qt: %s", message))


def guard(window: MainWindow) -> None:
    rescued: list[object] = [None, None]  # the data last rescued, and its file

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        logging.error("Unexpected error", exc_info=(kind, error, trace))
        data = window.document.data
        if data and data is not rescued[0]:  # a fault in painting repeats many times a second
            rescued[:] = data, write_rescue_copy(data)
        copy = f" A copy of your plan is in {rescued[1]}." if data and rescued[1] else ""
        text = f"Sorry, something went wrong in otplanner.{copy} Save your work and restart. The log is {log_path()}."
        if window.notice.isHidden() or window.notice.text.text() != text:
            window.notice.say(text)

    sys.excepthook = report
