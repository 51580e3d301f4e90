"""The line in which any value is typed, with a list or a calendar where that helps."""

from collections.abc import Sequence

from PySide6.QtCore import QDate, QEvent, QLineF, QModelIndex, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QKeyEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QCalendarWidget, QCompleter, QFrame, QLineEdit, QListWidget, QListWidgetItem, QWidget

from otplanner.editing.cells.kinds import Context, Kind, Names, When, as_datetime
from otplanner.gui.common.theme import LIGHT
from otplanner.gui.common.widgets import column
from otplanner.values.notation import Unreadable

MOST_ROWS = 12


def _chevron() -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(LIGHT.colour("plain").lighter(115), 3, c=Qt.PenCapStyle.RoundCap))
        painter.drawLines([QLineF(8, 12, 16, 20), QLineF(16, 20, 24, 12)])
    return QIcon(picture)


class Entry(QLineEdit):
    picked = Signal()

    def __init__(self, kind: Kind, context: Context, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._kind, self._context = kind, context
        self._opener = QAction(_chevron(), "Choose (Alt+Down)", self)
        self._opener.triggered.connect(self.open_picker)
        self.addAction(self._opener, QLineEdit.ActionPosition.TrailingPosition)
        self.set_context(context)

    def set_context(self, context: Context) -> None:
        self._context = context
        self._opener.setVisible(context.dated if isinstance(self._kind, When) else self._kind.has_choices)

    def open_picker(self) -> None:
        popup = QFrame(self, Qt.WindowType.Popup)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        picker = self._calendar() if isinstance(self._kind, When) else self._list(self._kind.choices(self._context))
        picker.setAccessibleName(f"Choices for {self.accessibleName()}")
        popup.setLayout(column(picker))
        picker.ensurePolished()
        rows = min(picker.count(), MOST_ROWS) if isinstance(picker, QListWidget) else 0
        height = rows * (self.fontMetrics().height() + 8) + 6 if rows else picker.sizeHint().height() + 30
        popup.resize(max(self.width(), 180 if rows else picker.sizeHint().width() + 20), height)
        screen, corner = self.screen().availableGeometry(), self.mapToGlobal(QPoint(0, self.height()))
        if corner.y() + popup.height() > screen.bottom():
            corner.setY(corner.y() - self.height() - popup.height())
        popup.move(min(corner.x(), screen.right() - popup.width()), corner.y())
        popup.installEventFilter(self)
        popup.show()
        picker.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close and self.isModified():
            self.picked.emit()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            if self._opener.isVisible():
                self.open_picker()
            return
        if not self.completer() and self._kind.has_choices and self._kind.completes:
            # Shortest first, so that typing a whole name never turns into a longer one.
            completer = QCompleter(sorted(self._kind.choices(self._context), key=len), self)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            self.setCompleter(completer)
        super().keyPressEvent(event)

    def focusOutEvent(self, event: QEvent) -> None:
        super().focusOutEvent(event)  # type: ignore[arg-type]
        self.setCompleter(None)  # type: ignore[arg-type]

    def _take(self, text: str, picker: QWidget | None = None) -> None:
        self.setText(text)
        self.setModified(True)
        if picker:
            picker.window().close()

    def _value(self) -> object:
        try:
            return self._kind.read(self.text() or self.placeholderText(), self._context)
        except Unreadable:
            return None

    def _calendar(self) -> QWidget:
        old = as_datetime(self._value()) or self._context.present
        calendar = QCalendarWidget()
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        calendar.setSelectedDate(QDate(old.year, old.month, old.day))
        for chosen in (calendar.clicked, calendar.activated):
            chosen.connect(lambda day: self._take(f"{day.toPython()} {old:%H:%M}", calendar))
        return calendar

    def _list(self, choices: Sequence[str]) -> QWidget:
        options = QListWidget()
        options.addItems(choices)
        options.setMinimumHeight(20)
        options.setStyleSheet(f"QListWidget::item {{ height: {self.fontMetrics().height() + 8}px; }}")
        options.setCurrentRow(choices.index(self.text()) if self.text() in choices else 0)
        if not isinstance(self._kind, Names):
            for chosen in (options.clicked, options.activated):
                chosen.connect(lambda index: self._take(choices[QModelIndex(index).row()], options))
            return options
        ticked = self._value() if self.text() else []
        items = [options.item(row) for row in range(len(choices))]
        for item in items:
            on = isinstance(ticked, list) and item.text() in ticked
            item.setCheckState(Qt.CheckState.Checked if on else Qt.CheckState.Unchecked)

        def on_tick(_: QListWidgetItem) -> None:
            names = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
            self._take(self._kind.write(names, self._context) if names else "")

        options.itemChanged.connect(on_tick)
        options.activated.connect(lambda _: options.window().close())
        return options
