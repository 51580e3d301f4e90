"""A plot as a picture, with its title and a legend of the layers that are shown."""

from collections.abc import Collection

from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtWidgets import QWidget

from otplanner.gui.charts.legend import layers_of, paint_swatch
from otplanner.gui.charts.plot import Plot
from otplanner.gui.common.theme import Theme

LINE, INSET = 20, 4


def picture_of(plot: Plot, theme: Theme, hidden: Collection[str]) -> QImage:
    """Magnified by the theme's pen scale, with which the plot must have been drawn."""
    assert plot.chart is not None
    width, scale = plot.width(), int(theme.pen_scale)
    metrics, places, x, y = plot.fontMetrics(), [], INSET, plot.height() + LINE + 4
    for name, items in ((name, items) for name, items in layers_of(plot.chart).items() if name not in hidden):
        needed = 42 + metrics.horizontalAdvance(name)
        x, y = (INSET, y + LINE) if x > INSET and x + needed > width else (x, y)
        places.append((name, items, x, y))
        x += needed
    image = QImage(width * scale, (y + LINE) * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    image.fill(theme.colour("paper"))
    with QPainter(image) as painter:
        QWidget.render(plot, painter, QPoint(0, LINE))
        for name, items, x, y in places:
            paint_swatch(painter, QRectF(x, y + 3, 20, 12), items, theme)
            painter.setPen(theme.colour("ink"))
            painter.drawText(QRectF(x + 25, y, width, 18), Qt.AlignmentFlag.AlignVCenter, name)
        title = QFont(plot.font())
        title.setPixelSize(17)
        title.setWeight(QFont.Weight.DemiBold)
        painter.setFont(title)
        painter.setPen(theme.colour("accent"))
        painter.drawText(INSET, 17, plot.chart.title)
    return image
