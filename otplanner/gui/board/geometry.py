"""Where the parts of the board lie on the screen."""

from bisect import bisect_right
from dataclasses import dataclass
from statistics import median

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetrics

from otplanner.report.board.board import Board
from otplanner.report.board.runs import Bar

WIDEST_NAMES = 150


@dataclass(frozen=True)
class Geometry:
    """The names stay at the left and the runs at the top, while the rest scrolls."""

    board: Board
    line: int  # the height of a line of text
    names: int  # the width of the names
    scale: float  # pixels to a length of the board
    scrolled: QPointF

    @classmethod
    def fitting(cls, board: Board, metrics: QFontMetrics, width: int, zoom: float, scrolled: QPointF) -> "Geometry":
        """All of it, unless a usual run or day would be too narrow to read."""
        names = min(
            WIDEST_NAMES, 14 + max(map(metrics.horizontalAdvance, ["Stock", *(n for _, n in board.parts[:300])]))
        )
        usual_run = median([bar.right - bar.left for bar in board.bars] or [0]) or board.usual_day
        least = max(
            1.55 * metrics.height() / usual_run, 1.25 * metrics.horizontalAdvance("Wed 28 May") / board.usual_day
        )
        whole = (width - names - 6) / max(board.width, 1e-6)
        return cls(board, metrics.height(), names, max(whole, max(whole, least) * zoom), scrolled)

    @property
    def bars_top(self) -> float:
        return 2 * self.line + 8

    @property
    def bars_bottom(self) -> float:
        return self.bars_top + 6 * self.line

    @property
    def stock_top(self) -> float:
        return self.bars_bottom + self.line + 22

    @property
    def row_height(self) -> int:
        return self.line + 6

    def x(self, length: float) -> float:
        return self.names + length * self.scale - self.scrolled.x()

    def length(self, x: float) -> float:
        return (x - self.names + self.scrolled.x()) / self.scale

    def box(self, left: float, right: float, top: float, bottom: float) -> QRectF:
        return QRectF(self.x(left), top, (right - left) * self.scale, bottom - top)

    def row_top(self, row: int) -> float:
        return self.stock_top + row * self.row_height - self.scrolled.y()

    def bar_at(self, point: QPointF) -> Bar | None:
        length = self.length(point.x())
        if point.x() < self.names or not self.bars_top <= point.y() <= self.bars_bottom:
            return None
        return next((bar for bar in self.board.bars if bar.left <= length <= bar.right), None)

    def cell_at(self, point: QPointF) -> tuple[int, int] | None:
        row = int((point.y() - self.row_top(0)) // self.row_height)
        day = bisect_right([day.right for day in self.board.days], self.length(point.x()))
        inside = point.y() >= self.stock_top and point.x() >= self.names
        return (row, day) if inside and row < len(self.board.parts) and day < len(self.board.days) else None
