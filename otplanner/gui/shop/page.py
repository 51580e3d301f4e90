"""The shop on one page."""

from pathlib import Path

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from otplanner.gui.common.figure_view import FigureView
from otplanner.gui.common.table_view import TableView
from otplanner.gui.common.widgets import STRETCH, ClippedLabel, button, column, holding, label, row, stacked
from otplanner.gui.document.open_shop import OpenShop, WorkedOut
from otplanner.gui.shop.crews_dialog import CrewsDialog
from otplanner.gui.shop.shop_filing import ShopFiling
from otplanner.report.wording.table import Table

EMPTY = (
    "Add the plans of the presses.",
    "Choose them, or drop their files on this window. Each stays a file of its own.",
)
MARGIN = 10
NO_TABLE = Table("", [], [])


class ShopPage(QWidget):
    open_requested = Signal(object)  # the path of a press
    print_requested = Signal()

    def __init__(self, shop: OpenShop, filing: ShopFiling) -> None:
        super().__init__()
        self._open, self._filing = shop, filing
        self._drawn: WorkedOut | None = None
        self.title, self.progress = label(role="heading", scale=1.15), QProgressBar(textVisible=False)
        self.progress.setFixedWidth(120)
        self.progress.setAccessibleName("Progress")
        self.open = button("Open press", self._open_press, "Or double-click its row.")
        self.add = button("Add presses…", filing.choose_presses)
        self.remove = button("Remove", self._remove, "Take the press out of the shop. Its file stays.")
        self.crews = button("Crews…", self._set_crews, "How many presses can work overtime at once.")
        self.report = button("Print…", self.print_requested.emit, "This page, then each press's card.")
        self.headline, self.detail = ClippedLabel("heading", scale=1.25), ClippedLabel("muted")
        self.figures, card = [FigureView(), FigureView()], QFrame()
        card.setProperty("role", "card")
        text = column(self.headline, self.detail, grow=self.detail)
        text.setSpacing(1)
        card.setLayout(row(text, *self.figures, grow=text, margin=MARGIN))
        card.setFixedHeight(5 * self.fontMetrics().height() + 2 * MARGIN)
        self.presses, self.nights = TableView("Presses"), TableView("Coming overtime")
        self._nights_title = label(role="heading")
        self._lower = holding(column(self._nights_title, self.nights, grow=self.nights))
        self._tables = stacked(self.presses, self._lower, 0.5)
        tools = row(self.title, self.progress, STRETCH, self.open, self.add, self.remove, self.crews, self.report)
        self.setLayout(column(tools, card, self._tables, grow=self._tables))
        self.presses.activated.connect(self._open_press)
        self.presses.chosen.connect(self._enable)
        self.nights.chosen.connect(self.presses.select_key)
        shop.changed.connect(self._refresh)
        shop.runner.progressed.connect(self.progress.setValue)

    @property
    def chosen(self) -> Path | None:
        key = self.presses.key
        return self._drawn.presses[key].path if self._drawn and key is not None else None

    @Slot()
    def _open_press(self) -> None:
        if self.chosen:
            self.open_requested.emit(self.chosen)

    def _remove(self) -> None:
        if self.chosen:
            self._filing.remove(self.chosen)

    def _set_crews(self) -> None:
        if self._open.shop:
            CrewsDialog(self._open.shop, self._filing.change, self).open()

    @Slot()
    def _enable(self) -> None:
        for each in (self.open, self.remove):
            each.setEnabled(self.chosen is not None)
        self.report.setEnabled(bool(self._open.paths))

    @Slot()
    def _refresh(self) -> None:
        shown = self._open.shown
        self.title.setText(self._open.title)
        self.progress.setVisible(self._open.busy)
        if shown is not self._drawn or not shown:
            self._draw(shown)
        for each in (self.headline, self.detail, self.nights, *self.figures):
            each.setEnabled(not self._open.busy)
        self._enable()

    def _draw(self, shown: WorkedOut | None) -> None:
        chosen, self._drawn = self.chosen, shown
        overview = shown.overview if shown and shown.presses else None
        waiting = ("Reading the plans…", "") if self._open.paths else EMPTY
        for each, text in zip(
            (self.headline, self.detail), (overview.headline, overview.detail) if overview else waiting, strict=True
        ):
            each.setText(text)
        self.presses.show_table(overview.presses_table if overview else NO_TABLE)
        if shown and overview:
            paths = [press.path for press in shown.presses]
            self.presses.select_key(paths.index(chosen) if chosen in paths else overview.presses_table.keys[0])
        if shown and overview and shown.sharing is None:
            return  # the nights and the costs stay, greyed, until the new ones come
        self.nights.show_table(overview.nights_table if overview else NO_TABLE)
        self._nights_title.setText(overview.nights_table.title if overview else "")
        self._lower.setVisible(bool(overview and overview.nights_table.rows))
        for number, view in enumerate(self.figures):
            view.setVisible(bool(overview and number < len(overview.figures)))
            if overview and number < len(overview.figures):
                view.show_figure(overview.figures[number])
