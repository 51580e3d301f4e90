"""A legend whose entries switch the chart's layers."""

from collections.abc import Sequence

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QCheckBox, QWidget

from otplanner.gui.charts.items import DASHES, SYMBOLS
from otplanner.gui.common.theme import Theme
from otplanner.gui.common.widgets import Flow, menu_text
from otplanner.report.charts.spec import Area, Boxes, Chart, Item, Line, Marks

SWATCH = QSize(20, 14)


def layers_of(chart: Chart) -> dict[str, list[Item]]:
    layers: dict[str, list[Item]] = {}
    for item in [*chart.items, *([chart.thinned.sample] if chart.thinned else ())]:
        if item.layer:
            layers.setdefault(item.layer, []).append(item)
    return layers


def paint_swatch(painter: QPainter, box: QRectF, items: Sequence[Item], theme: Theme) -> None:
    """One sample of each sort of item in a layer, fills first."""
    samples = {type(item): item for item in reversed(items)}
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for item in (samples[sort] for sort in (Area, Boxes, Line, Marks) if sort in samples):
        colour = theme.colour(item.colour, item.opacity)
        if isinstance(item, Line):
            pen = pg.mkPen(colour, width=item.width, style=DASHES[item.dash], cosmetic=False)
            painter.setPen(pen)
            painter.drawLine(QPointF(box.left(), box.center().y()), QPointF(box.right(), box.center().y()))
        elif isinstance(item, Marks):
            painter.save()
            painter.translate(box.center())
            fill = pg.mkBrush(theme.paper if item.hollow else colour)
            drawSymbol(painter, SYMBOLS[item.symbol], min(item.size + 1, 11), pg.mkPen(colour, width=1.5), fill)
            painter.restore()
        else:
            painter.fillRect(box, theme.colour(item.colour, item.opacity * (0.4 if Marks in samples else 1)))


class Legend(QWidget):
    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._flow = Flow(gap=10)
        self.setLayout(self._flow)
        self.boxes: dict[str, QCheckBox] = {}
        self._chosen: dict[str, bool] = {}  # outlives the chart, so that a new result keeps the choice

    @property
    def hidden(self) -> set[str]:
        return {name for name, box in self.boxes.items() if not box.isChecked()}

    def show_chart(self, chart: Chart, theme: Theme) -> None:
        layers = layers_of(chart)
        if list(layers) != list(self.boxes):
            for box in self.boxes.values():
                box.hide()
                box.deleteLater()
            self.boxes = {name: self._box(name, name not in chart.hidden) for name in layers}
        for name, items in layers.items():
            swatch = QPixmap(SWATCH * 2)
            swatch.setDevicePixelRatio(2)
            swatch.fill(Qt.GlobalColor.transparent)
            with QPainter(swatch) as painter:
                paint_swatch(painter, QRectF(0, 1, SWATCH.width(), SWATCH.height() - 2), items, theme)
            self.boxes[name].setIcon(QIcon(swatch))

    def _box(self, name: str, usual: bool) -> QCheckBox:
        box = QCheckBox(menu_text(name))
        box.setIconSize(SWATCH)
        box.setChecked(self._chosen.get(name, usual))
        box.clicked.connect(self._on_click)
        self._flow.addWidget(box)
        box.show()  # now, so that the height of the legend can be asked for
        return box

    def _on_click(self) -> None:
        self._chosen.update({name: box.isChecked() for name, box in self.boxes.items()})
        self.switched.emit()
