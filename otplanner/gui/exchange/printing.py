"""Lays a report out on pages, for a printer or a PDF file. Paper is always light."""

import html
import os
import re
import sys
import textwrap
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)
from PySide6.QtWidgets import QApplication

from otplanner.gui.charts.picture import picture_of
from otplanner.gui.charts.plot import Plot
from otplanner.gui.common.theme import LIGHT, shaded
from otplanner.plan.model import Plan
from otplanner.report.charts.spec import Chart
from otplanner.report.documents.paper import Block, NewPage, Paper, Text
from otplanner.report.wording.table import Cell, Table
from otplanner.version import __version__

PAPER_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
LETTER_ZONES = ("US/", "Canada/", "Mexico/", "America/")
MARGIN_MM = 13
# Pages are laid out in units of 1/96 inch, magnified so that text is not rounded to whole pixels.
UNIT = 4
FOOTER, GAP = 22 * UNIT, 3 * UNIT
CHART_WIDTH, CHART_HEIGHT, CHART_SCALE = 860, 400, 3
FRONT_SIZES = (1.15, 1.0, 0.9, 0.8, 0.7)
SPANNING_LETTERS = 60
NO_WRAP = "; white-space:nowrap"
TEXT_STYLES = {
    "title": (20, "font-weight:600; margin:0"),
    "heading": (15, f"font-weight:600; color:{LIGHT.accent}; margin-top:{12 * UNIT}px"),
    "subheading": (12, f"font-weight:600; margin:{11 * UNIT}px 0 0 0"),
    "lead": (13, "font-weight:600"),
    "body": (11, ""),
    "note": (10, f"color:{LIGHT.muted}"),
}


def usual_paper(plan: Plan | None) -> str:
    return "letter" if plan and plan.calendar and plan.calendar.timezone.startswith(LETTER_ZONES) else "a4"


def pdf_bytes(paper: Paper, size: str) -> bytes:
    """Needs no display, and no running application."""
    if QApplication.instance() is None:
        if sys.platform == "linux":  # on Windows the offscreen platform has no fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(["otplanner"])
    buffer = QBuffer()
    deque(write_pdf(paper, size, buffer), maxlen=0)
    return bytes(buffer.data().data())


def write_pdf(paper: Paper, size: str, buffer: QBuffer) -> Iterator[None]:
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(paper.title)
    writer.setCreator(f"otplanner {__version__}")
    set_up_page(writer, size)
    yield from Pages(paper).paint(writer)


def set_up_page(device: QPagedPaintDevice, size: str) -> None:
    device.setPageSize(QPageSize(PAPER_SIZES[size]))
    device.setPageMargins(QMarginsF(*[MARGIN_MM] * 4), QPageLayout.Unit.Millimeter)


class Pages:
    """Its methods go a step at a time, so that a window can stay alive between them."""

    def __init__(self, paper: Paper) -> None:
        self._paper = paper
        self._images: dict[int, QImage] = {}
        self._sheets: list[tuple[QTextDocument, int, float]] = []  # with the page of it, and its magnification
        self._size = 0.0, 0.0

    def lay_out(self, device: QPagedPaintDevice) -> Iterator[None]:
        scale = device.logicalDpiX() / 96 / UNIT
        width, height = device.width() / scale, device.height() / scale - FOOTER
        if (width, height) == self._size:
            return
        self._size, self._sheets = (width, height), []
        for block in self._paper.blocks:
            if isinstance(block, Chart) and id(block) not in self._images:
                yield from draw_chart(block, self._images)
        sections: list[tuple[bool, list[Block]]] = [(True, [])]
        for block in self._paper.blocks:
            if isinstance(block, NewPage):
                sections.append((block.fitted, []))
            else:
                sections[-1][1].append(block)
        for number, (fitted, blocks) in enumerate(section for section in sections if section[1]):
            section = Paper("", "", tuple(blocks)) if number else replace(self._paper, blocks=tuple(blocks))
            # On one page, in the largest type that allows it, unless that would be too small to read.
            for size in FRONT_SIZES[self._paper.opens_wide and not number :] if fitted else (1.0,):
                document = laid_out(section, width / size, self._images)
                yield
                document.setPageSize(QSizeF(width / size, height / size))
                pages = document.pageCount()
                yield
                if pages == 1 or (size <= 1 and pages > 2):
                    break
            self._sheets += [(document, page, size) for page in range(pages)]

    def paint(self, device: QPagedPaintDevice) -> Iterator[None]:
        yield from self.lay_out(device)
        wanted, count = device.pageRanges(), len(self._sheets)
        numbers = [number for number in range(1, count + 1) if wanted.isEmpty() or wanted.contains(number)]
        with QPainter(device) as painter:
            painter.scale(*[device.logicalDpiX() / 96 / UNIT] * 2)
            for number in numbers:
                if number != numbers[0]:
                    device.newPage()
                self._paint_page(painter, number)
                yield

    def _paint_page(self, painter: QPainter, number: int) -> None:
        (width, height), (document, page, size) = self._size, self._sheets[number - 1]
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, LIGHT.colour("ink"))  # type: ignore[attr-defined]
        area = context.clip = QRectF(0, page * height / size, width / size, height / size)  # type: ignore[attr-defined]
        painter.save()
        painter.scale(size, size)
        painter.translate(0, -area.top())
        painter.setClipRect(area)
        document.documentLayout().draw(painter, context)
        painter.restore()
        painter.setFont(_font(9))
        painter.setPen(LIGHT.colour("muted"))
        footer, bottom = QRectF(0, height, width, FOOTER), Qt.AlignmentFlag.AlignBottom
        title = f"{self._paper.title}. {self._paper.subtitle}"
        left = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideMiddle, int(0.75 * width))
        painter.drawText(footer, bottom, left)
        painter.drawText(footer, bottom | Qt.AlignmentFlag.AlignRight, f"Page {number} of {len(self._sheets)}")


def _font(pixels: int) -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(pixels * UNIT)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _escaped(text: str) -> str:
    """A number stays on the line of its unit."""
    return re.sub(r"(?<=\(run) |(?<=\d) (?=(h|min|pcs)\b)", "&nbsp;", html.escape(text).replace("\n", "<br>"))


def laid_out(paper: Paper, width: float, images: dict[int, QImage]) -> QTextDocument:
    """`images` holds the charts, by their ids."""
    document = QTextDocument()
    document.setDocumentMargin(0)
    document.setDefaultFont(_font(11))
    parts = [
        f'<p style="font-size:{20 * UNIT}px; font-weight:600; margin:0">{_escaped(paper.title)}</p>',
        f'<p style="color:{LIGHT.muted}; margin:0">{_escaped(paper.subtitle)}</p>',
    ] * bool(paper.title)
    for number, block in enumerate(paper.blocks):
        if isinstance(block, Text) and block.text:
            size, style = TEXT_STYLES[block.style]
            parts.append(f'<p style="font-size:{size * UNIT}px; margin:{GAP}px 0; {style}">{_escaped(block.text)}</p>')
        elif isinstance(block, Table):
            parts.append(_table(block))
        elif image := images.get(id(block)):
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"chart{number}"), image)
            size_attributes = f'width="{width - UNIT:.0f}" height="{width * image.height() / image.width():.0f}"'
            parts.append(f'<p style="margin-top:{10 * UNIT}px"><img src="chart{number}" {size_attributes}></p>')
    document.setHtml("".join(parts))
    document.setTextWidth(width)
    return document


def _table(table: Table) -> str:
    sides = ["right" if table.numeric(column) else "left" for column in range(len(table.headers))]
    style = f"font-size:{10 * UNIT}px; padding:{GAP}px {4 * UNIT}px; border-bottom:{UNIT // 2}px solid #c4cad3"
    head = "".join(
        f'<th align="{side}" bgcolor="#e8edf3" style="{style}">{_escaped(text)}</th>'
        for text, side in zip(table.headers, sides, strict=True)
    )

    def written(cell: Cell, side: str, columns_left: int) -> str:
        look = NO_WRAP * (cell.value is not None) + f"; color:{LIGHT.error}; font-weight:600" * cell.faulty
        look += f"; background-color:{shaded(LIGHT, cell.shade).name()}" * bool(cell.shade)
        span, text = columns_left if cell.spans else 1, _escaped(cell.text)
        if cell.spans:  # Qt shares a spanning cell's width out evenly, at the other rows' expense
            text = "<br>".join(map(_escaped, textwrap.wrap(cell.text, SPANNING_LETTERS)))
        return f'<td align="{side}" colspan="{span}" style="{style}{look}">{text}</td>'

    def line(row: Sequence[Cell]) -> str:
        last = next((number for number, cell in enumerate(row) if cell.spans), len(row))
        return "".join(written(cell, sides[n], len(row) - n) for n, cell in enumerate(row[: last + 1]))

    body = "".join(f"<tr>{line(row)}</tr>" for row in table.rows)
    frame = f'width="99.8%" cellspacing="0" style="border-collapse:collapse; margin-top:{5 * UNIT}px"'
    return f"<table {frame}><thead><tr>{head}</tr></thead>{body}</table>"


def draw_chart(chart: Chart, images: dict[int, QImage]) -> Iterator[None]:
    plot = Plot()
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.resize(CHART_WIDTH, CHART_HEIGHT)
    plot.show()
    yield
    theme = replace(LIGHT, pen_scale=CHART_SCALE)
    plot.show_chart(chart, theme, set(chart.hidden))
    yield
    plot.settle()
    yield
    image = picture_of(plot, theme, chart.hidden)
    plot.close()
    plot.deleteLater()
    image.setDevicePixelRatio(1)
    images[id(chart)] = image
    yield
