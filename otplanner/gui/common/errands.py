"""File access off the window's thread. A stalled share cannot be interrupted, so nothing ever waits for one."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Slot

T = TypeVar("T")
LOOK_MS = 15


def run_aside(work: Callable[[], T]) -> Future[T]:
    """On a thread that does not hold up the program's exit."""
    outcome = Future[T]()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="errand", daemon=True).start()
    return outcome


class Errand(QObject):
    """One piece of work at a time. Its finished Future is handed back on the window's thread."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pending: tuple[Future[Any], Callable[[Future[Any]], object]] | None = None
        self._timer = QTimer(self, interval=LOOK_MS)
        self._timer.timeout.connect(self._look)

    @property
    def busy(self) -> bool:
        return self._pending is not None

    def start(self, work: Callable[[], T], then: Callable[[Future[T]], object]) -> None:
        """Any earlier work is forgotten."""
        self._pending = run_aside(work), then
        self._timer.start()

    def forget(self) -> None:
        self._pending = None
        self._timer.stop()

    @Slot()
    def _look(self) -> None:
        if self._pending and self._pending[0].done():
            outcome, then = self._pending
            self.forget()
            then(outcome)
