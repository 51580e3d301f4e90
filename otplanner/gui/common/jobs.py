"""Background work in a QThread, of which only the latest request counts."""

import threading
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QThread, QTimer, Signal, Slot

from otplanner.engine.monitor import Cancelled, Monitor
from otplanner.files.errors import FileError
from otplanner.plan.problems import PlanError

Job = Callable[[Monitor], object]  # must close over frozen data only
BEAT_MS = 3
BUSY_SECONDS = (0.006, 0.2)  # since the last beat; after longer, the window is waiting for something else


class _Worker(QThread):
    progressed = Signal(int)

    def __init__(self, job: Job, parent: QObject) -> None:
        super().__init__(parent)
        self.stop = threading.Event()
        self.outcome: object = None
        self._job, self._percent = job, 0
        self._last_beat = time.perf_counter() - BUSY_SECONDS[0]
        heart = QTimer(self, timerType=Qt.TimerType.PreciseTimer)  # it beats on the window's thread
        heart.timeout.connect(self._beat)
        heart.start(BEAT_MS)

    def run(self) -> None:
        try:
            self.outcome = self._job(Monitor(self._report, self._give_way))
        except Cancelled:
            self.stop.set()
        except Exception as error:  # raised again on the window's thread
            self.outcome = error

    @Slot()
    def _beat(self) -> None:
        self._last_beat = time.perf_counter()

    def _give_way(self) -> bool:
        """Waits while the window is busy: sharing Python with this thread would double its pause. True to stop."""
        while BUSY_SECONDS[0] <= time.perf_counter() - self._last_beat < BUSY_SECONDS[1]:
            if self.stop.wait(0.001):
                break
        return self.stop.is_set()

    def _report(self, done: float) -> None:
        if int(100 * done) >= self._percent + 2:
            self._percent = int(100 * done)
            self.progressed.emit(self._percent)


class JobRunner(QObject):
    """Owns at most one thread. A new job cancels the running one and starts when that has stopped."""

    progressed = Signal(int)
    succeeded = Signal(object)
    refused = Signal(object)  # a PlanError or a FileError
    settled = Signal()  # no thread runs any more

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker: _Worker | None = None
        self._waiting: Job | None = None

    @property
    def running(self) -> bool:
        """Whether a thread exists, even one that is stopping."""
        return self._worker is not None

    @property
    def busy(self) -> bool:
        """Whether a result is still to come."""
        return self._waiting is not None or (self._worker is not None and not self._worker.stop.is_set())

    def start(self, job: Job) -> None:
        self.cancel()
        if self._worker:
            self._waiting = job
            return
        self._worker = _Worker(job, self)
        self._worker.progressed.connect(self._on_progress)
        self._worker.finished.connect(self._on_finished)
        self._worker.start()

    def cancel(self) -> None:
        self._waiting = None
        if self._worker:
            self._worker.stop.set()

    def retire(self) -> None:
        """Cancel, and go away once the thread has stopped."""
        self.cancel()
        if self._worker:
            self.settled.connect(self.deleteLater)
        else:
            self.deleteLater()

    def stop_and_wait(self) -> None:
        """For the program's exit, when no event loop is left to hear `settled`."""
        self.cancel()
        if self._worker:
            self._worker.wait()

    @Slot(int)
    def _on_progress(self, percent: int) -> None:
        if self._worker and not self._worker.stop.is_set():
            self.progressed.emit(percent)

    @Slot()
    def _on_finished(self) -> None:
        worker, self._worker = self._worker, None
        assert worker is not None
        worker.wait()
        worker.deleteLater()
        outcome, worker.outcome = worker.outcome, None
        if self._waiting:
            self.start(self._waiting)
            return
        try:
            if worker.stop.is_set():
                return
            if isinstance(outcome, PlanError | FileError):
                self.refused.emit(outcome)
            elif isinstance(outcome, Exception):
                raise outcome
            else:
                self.succeeded.emit(outcome)
        finally:
            self.settled.emit()
