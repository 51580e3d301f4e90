"""Repaints a window a moment late, so that input is heard between a change and its painting."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Slot
from PySide6.QtWidgets import QWidget

DELAY_MS = 2  # also time for layouts to settle, which would otherwise paint a chart two or three times
_REQUEST = QEvent.Type.UpdateRequest


class LatePaint(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._due = False
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._paint)
        window.installEventFilter(self)

    def eventFilter(self, window: QObject, event: QEvent) -> bool:
        if event.type() != _REQUEST or self._due:
            return False
        if not self._timer.isActive():
            self._timer.start()
        return True

    @Slot()
    def _paint(self) -> None:
        self._due = True
        try:
            QCoreApplication.sendEvent(self.parent(), QEvent(_REQUEST))
        finally:
            self._due = False
