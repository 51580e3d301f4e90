"""Draws and edits the cells of a table."""

from PySide6.QtCore import QAbstractItemModel, QPoint, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem, QTableView, QWidget

from otplanner.gui.common.cells import CellPainter, Index
from otplanner.gui.common.theme import current_theme
from otplanner.gui.editors.entry import Entry
from otplanner.gui.editors.sheet_model import PROBLEM_ROLE, SheetModel


class CellDelegate(CellPainter):
    def __init__(self, model: SheetModel, view: QTableView) -> None:
        super().__init__(view, model.look, margin=4)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.columns[index.column()]
        assert column is not None
        editor = Entry(column.kind, self._model.document.context, parent)
        editor.setAccessibleName(column.heading)
        editor.setText(index.data(Qt.ItemDataRole.EditRole))
        editor.picked.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor got its text when it opened; a result arriving later must not undo the typing."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, Entry)
        model.setData(index, editor.text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        box, column = option.rect, self._model.columns[index.column()]  # type: ignore[attr-defined]
        needed = (
            editor.fontMetrics().horizontalAdvance(column.kind.sample) + 34 if column and not column.kind.numeric else 0
        )
        editor.setGeometry(box.adjusted(0, 0, max(0, needed - box.width()), 0))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        box, focused = option.rect, option.state & QStyle.StateFlag.State_HasFocus  # type: ignore[attr-defined]
        super().paint(painter, option, index)
        problem = self._model.data(index, PROBLEM_ROLE)
        if not (focused or problem):
            return
        painter.save()
        if focused:
            painter.setPen(QPen(current_theme().colour("accent"), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
        if problem:  # a flag in the corner, so that colour is not the only sign
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(current_theme().colour("error"))
            painter.drawPolygon([box.topLeft() + QPoint(*offset) for offset in ((0, 0), (9, 0), (0, 9))])
        painter.restore()
