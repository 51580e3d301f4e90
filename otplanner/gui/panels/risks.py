"""The Risks tab."""

from PySide6.QtCore import Slot

from otplanner.gui.panels.panel import Panel, Switch, picture_button
from otplanner.gui.panels.table_view import TableView
from otplanner.gui.solver import LiveSolver
from otplanner.gui.widgets import STRETCH, column, row, stacked
from otplanner.report.charts.risks import finishes_chart, risks_chart
from otplanner.report.presentation import Presentation
from otplanner.report.tables import finishes_table, ranked_demands, risks_table

TABLES = ("demands", "runs")


class RisksPanel(Panel):
    def __init__(self, solver: LiveSolver) -> None:
        super().__init__(solver)
        self.view = Switch(
            {"Shipments": "Ranked by the expected cost of shortage.", "Run finishes": "When each run ends."}
        )
        self.view.group.idClicked.connect(self.redraw)
        self.table = TableView("Risks")
        self.table.chosen.connect(self._on_chosen)
        body = stacked(self.chart, self.table)
        self.setLayout(column(row(self.view, STRETCH, picture_button(self.chart)), body, grow=body, margin=8))

    def draw(self, shown: Presentation) -> None:
        self.view.setVisible(shown.result.case.rises_only)
        if not shown.result.case.rises_only:
            self.view.buttons[0].setChecked(True)
        result, runs = shown.result, bool(self.view.index)
        self.chart.show_chart(finishes_chart(result) if runs else risks_chart(result))
        self.table.show_table(finishes_table(result) if runs else risks_table(result, ranked_demands(result)))

    def follow(self, table: str, row: int) -> None:
        super().follow(table, row)
        if table == TABLES[self.view.index]:
            self.table.select_key(row)

    @Slot(int)
    def _on_chosen(self, key: int) -> None:
        if self.drawn is self.solver.current and self.solver.selection != (TABLES[self.view.index], key):
            self.solver.selected.emit(TABLES[self.view.index], key)
