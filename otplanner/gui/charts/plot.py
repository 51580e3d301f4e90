"""The plotting surface: axes, items, zoom and hover."""

import html
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QResizeEvent

from otplanner.gui.charts.items import StripItem, graphics_item
from otplanner.gui.common.theme import LIGHT, Theme
from otplanner.gui.common.widgets import label
from otplanner.report.charts.spec import Chart, Hover, Item, Note, Scale

NEAR_PIXELS = 14
DEEPEST_ZOOM = 2000
MARGINS = 3, 9, 17, 3
PAN_KEYS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
ZOOM_KEYS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}


class _Axis(pg.AxisItem):
    def __init__(self, side: str, pixels_per_label: int) -> None:
        super().__init__(side)
        self._pixels = pixels_per_label
        self._scale: Scale | None = None
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=0, tickTextOffset=6, tickAlpha=110)

    def boundingRect(self) -> QRectF:
        return QRectF(super().boundingRect()).adjusted(-50, -12, 14, 12)  # pyqtgraph drops a label that sticks out

    def show_scale(self, scale: Scale, theme: Theme) -> None:
        self._scale = scale
        self.setPen(theme.faint)
        self.setTextPen(theme.muted)
        self.setLabel(html.escape(scale.title) or None, color=theme.muted)
        self.picture = None

    def labels(self, low: float, high: float, pixels: float) -> dict[float, str]:
        return dict(self._scale.ticks(low, high, max(2, int(pixels / self._pixels)))) if self._scale else {}

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        self._labels = self.labels(low, high, size)
        return [(1.0, list(self._labels))]

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        specs = super().generateDrawSpecs(painter)
        if specs is None or all(self._labels.values()):
            return specs
        axis, lines, texts = specs  # where there are ticks without a label, only they get a line
        return axis, [line for line, text in zip(lines, self._labels.values(), strict=False) if not text], texts

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._labels[value] for value in values]


class Plot(pg.GraphicsLayoutWidget):
    picked = Signal(str, int)

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self._theme = LIGHT
        self._hidden: set[str] = set()
        self._groups: dict[str, list[tuple[Item, Any]]] = {}
        self._zoomed = False
        self._across, self._up = _Axis("bottom", 85), _Axis("left", 27)
        # Not a PlotItem, which builds a menu of some sixty widgets even when told to have none.
        self._view, self._strip = pg.ViewBox(enableMenu=False), pg.ViewBox(enableMenu=False, enableMouse=False)
        for item, row, column in ((self._up, 0, 0), (self._view, 0, 1), (self._across, 1, 1), (self._strip, 2, 1)):
            self.addItem(item, row, column)
        for axis in (self._across, self._up):
            axis.linkToView(self._view)
            axis.setGrid(127)
            axis.setZValue(-1000)  # the grid belongs behind the data
        self._view.disableAutoRange()
        self._view.sigRangeChangedManually.connect(self._on_zoom)
        self._view.sigResized.connect(self._keep_notes_whole)
        self._strip.setXLink(self._view)
        self.ci.setContentsMargins(*MARGINS)
        self.ci.setSpacing(0)
        self._readout = label(role="readout")
        self._readout.setParent(self)
        self._readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._readout.hide()
        self.scene().sigMouseClicked.connect(self._on_click)
        self.setAntialiasing(True)
        self.setAcceptDrops(False)
        self.setMinimumHeight(170)

    def show_chart(self, chart: Chart, theme: Theme, hidden: set[str]) -> None:
        same_axes = self.chart and (self.chart.y.title, self.chart.x.range) == (chart.y.title, chart.x.range)
        self.chart, self._theme, self._hidden = chart, theme, hidden
        self.setBackground(theme.paper)
        self.setAccessibleName(f"{chart.title} chart")
        self._across.show_scale(chart.x, theme)
        self._up.show_scale(chart.y, theme)
        self._draw("chart", chart.items)
        self._draw("mark", ())
        self._end_hover()
        self._strip.clear()
        self._strip.setFixedHeight(self.fontMetrics().height() + 6 if chart.strip else 0)
        self._strip.addItem(StripItem(chart.strip, theme), ignoreBounds=True)
        if self._zoomed and same_axes:
            self._on_zoom()
        else:
            self.reset_zoom()

    def sizeHint(self) -> QSize:
        return QSize(300, self.minimumHeight())  # a scrolling page would otherwise grow to the default size

    def reset_zoom(self) -> None:
        if not self.chart:
            return
        (left, right), (bottom, top) = self.chart.x.range, self.chart.y.range
        width, height = right - left, top - bottom
        self._view.setLimits(
            xMin=left - width, xMax=right + width, minXRange=width / DEEPEST_ZOOM,
            yMin=bottom - 30 * height, yMax=top + 30 * height, minYRange=height / DEEPEST_ZOOM,
        )  # fmt: skip
        self._view.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        self._on_zoom()
        self._zoomed = False

    def settle(self) -> None:
        """Lay out now what would otherwise wait for the event loop."""
        self.ci.layout.activate()
        self.reset_zoom()
        self.scene().prepareForPaint()

    def hide_layers(self, hidden: set[str]) -> None:
        self._hidden = hidden
        for group in self._groups.values():
            for item, drawn in group:
                drawn.setVisible(item.layer not in hidden)
        self._draw_thinned()

    def mark(self, table: str, row: int) -> None:
        self._draw("mark", self.chart.mark(table, row) if self.chart and self.chart.mark and row >= 0 else ())

    def point_at(self, x: float, y: float) -> QPointF:
        """Where a point of the chart lies in this widget."""
        return QPointF(self.mapFromScene(self._view.mapViewToScene(QPointF(x, y))))

    def _draw(self, group: str, items: Sequence[Item]) -> None:
        for _, drawn in self._groups.pop(group, []):
            self._view.removeItem(drawn)
        self._groups[group] = [(item, graphics_item(item, self._theme)) for item in items]
        for item, drawn in self._groups[group]:
            drawn.setVisible(item.layer not in self._hidden)
            drawn.setZValue(1 if group == "chart" else 2)
            self._view.addItem(drawn)

    def _draw_thinned(self) -> None:
        thinned, (across, up) = self.chart and self.chart.thinned, self._view.viewRange()
        if thinned and thinned.sample.layer not in self._hidden:
            self._draw("view", [thinned.in_view(tuple(across), tuple(up))])
        else:
            self._draw("view", ())

    def _on_zoom(self, *_: object) -> None:
        self._zoomed = True
        self._draw_thinned()
        self._size_axes()
        self._keep_notes_whole()

    def _keep_notes_whole(self, *_: object) -> None:
        """A note with no room under its point goes over it, and one with none to its right moves left."""
        (left, right), (bottom, top) = self._view.viewRange()
        metrics = self.fontMetrics()
        for note, drawn in self._groups.get("chart", ()):
            if isinstance(note, Note):
                (across, down), width = note.anchor, metrics.horizontalAdvance(note.text) + 8
                below = (note.y - bottom) / (top - bottom) * self._view.height()
                beside = (right - note.x) / (right - left) * self._view.width()
                flips = down < 0 and below < (1 - down) * (metrics.height() + 4)
                drawn.setAnchor((max(across, 1 - max(beside, 0) / width), 1 - down if flips else down))

    def _size_axes(self) -> None:
        """pyqtgraph would do so only after painting them, which clips the first picture."""
        (left, right), (bottom, top) = self._view.viewRange()
        metrics = self.fontMetrics()
        lines = max((text.count("\n") + 1 for text in self._across.labels(left, right, 700).values()), default=1)
        self._across.setHeight(10 + metrics.height() * (lines + 1.2 * self._across.label.isVisible()))
        height = self.height() - MARGINS[1] - MARGINS[3] - self._across.maximumHeight() - self._strip.maximumHeight()
        # The ticks depend on the height, so allow for a few pixels either way.
        texts = [text for slack in (-6, 6) for text in self._up.labels(bottom, top, height + slack).values()]
        widest = max(map(metrics.horizontalAdvance, texts), default=0)
        title = self.chart.y.title if self.chart else ""
        self._up.showLabel(0 < metrics.horizontalAdvance(title) <= height + MARGINS[1])  # whole or not at all
        self._up.setWidth(widest + 14 + (metrics.height() + 12) * self._up.label.isVisible())

    def _hover_at(self, scene_point: QPointF) -> Hover | None:
        if not (self.chart and self.chart.hover and self._view.sceneBoundingRect().contains(scene_point)):
            return None
        point = self._view.mapSceneToView(scene_point)
        return self.chart.hover(point.x(), point.y(), NEAR_PIXELS * self._view.viewPixelSize()[0])

    def _end_hover(self) -> None:
        self._readout.hide()
        self._draw("hover", ())

    def _on_click(self, event: pg.GraphicsScene) -> None:
        hover = self._hover_at(event.scenePos())
        if event.double():
            self.reset_zoom()
        elif hover and hover.key and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(*hover.key)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        point = event.position().toPoint()
        hover = None if event.buttons() else self._hover_at(self.mapToScene(point))
        if not hover or not hover.text:
            self._end_hover()
            return
        self._draw("hover", hover.items)
        self._readout.setText(hover.text)
        self._readout.adjustSize()
        width, height = self._readout.width(), self._readout.height()
        y = point.y() - height - 24 if point.y() > height + 24 else point.y() + 24
        self._readout.move(max(0, min(point.x() - width // 2, self.width() - width)), y)
        self._readout.show()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event and self.chart and not self.closed:  # pyqtgraph also calls this while it builds or closes
            self._size_axes()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._end_hover()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, area = Qt.Key(event.key()), self._view.viewRect()
        if key in PAN_KEYS:
            self._view.translateBy(x=PAN_KEYS[key][0] * area.width() / 10, y=PAN_KEYS[key][1] * area.height() / 10)
        elif key in ZOOM_KEYS:
            self._view.scaleBy((ZOOM_KEYS[key],) * 2)
        elif key == Qt.Key.Key_Home:
            self.reset_zoom()
            return
        else:
            event.ignore()
            return
        self._on_zoom()
