"""Choosing the status file that a plan follows, and how it is read."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from otplanner.editing import draft
from otplanner.editing.time.floor_status import Reading as FloorReading
from otplanner.gui.common.table_view import TableView
from otplanner.gui.common.widgets import STRETCH, button, restyle, row
from otplanner.gui.document.open_plan import Document
from otplanner.gui.exchange.table_dialog import Reading, TableDialog
from otplanner.plan.convert import to_data
from otplanner.plan.model import Plan, StatusFile
from otplanner.report.previews.status_file import FIELD_TITLES, reading_words, status_preview
from otplanner.tables.grid import Grid, TableError
from otplanner.tables.logs.columns import LogLayout
from otplanner.tables.logs.status_file import find_status, latest_reading

Outcome = tuple[LogLayout, FloorReading | TableError]
MOST_MACHINES = 200


class StatusDialog(TableDialog):
    def __init__(self, document: Document, plan: Plan, path: Path, parent: QWidget) -> None:
        super().__init__(document, path, "Follow it", parent)
        self.setWindowTitle(f"Status from {path.name}")
        self._plan, known = plan, plan.status_file or StatusFile(path=str(path))
        self._path, self.columns = known.path, dict(known.columns)
        self.machine, self.running = (
            self.choice("Machine", {"Not said": None}),
            self.entry("Running is", "as the file shows"),
        )
        self.running.setText(", ".join(known.running))
        for combo, value in ((self.sheet, known.sheet), (self.machine, known.machine)):
            if value is not None:
                combo.addItem(value, value)
                combo.setCurrentIndex(1)
        for combo, answer in ((self.dates, known.day_first), (self.decimal, known.decimal)):
            combo.setCurrentIndex(max(0, combo.findData(answer)))
        self.form.setRowVisible(self.unit, False)
        self.rows, self.stop = TableView("Its last rows"), button("Stop following it", self._stop)
        self.preview.addWidget(self.rows, 1)
        self.preview.addLayout(row(self.stop, STRETCH))
        self.stop.setVisible(plan.status_file is not None)

    @property
    def source(self) -> StatusFile:
        return StatusFile.model_construct(
            path=self._path,
            sheet=self.sheet.currentData(),
            columns=dict(self.columns),
            machine=self.machine.currentData(),
            day_first=self.notation.day_first,
            decimal=self.notation.decimal,
            running=tuple(value[:200] for value in map(str.strip, self.running.text().split(",")) if value),
        )

    def memory_name(self) -> str:
        return "status"

    def reading(self) -> Reading:
        source, calendar = self.source, self._plan.calendar
        assert calendar is not None

        def read(grids: Sequence[Grid]) -> Outcome:
            layout = find_status(grids, source)
            try:
                return layout, latest_reading(layout, source, calendar)
            except TableError as error:
                return layout, error

        return read

    def show_outcome(self, outcome: Outcome | None) -> None:
        self.form.setRowVisible(self.encoding, False)
        if outcome is None:
            return
        layout, found = outcome
        for name in (
            name for name in list(layout.values("machine"))[:MOST_MACHINES] if self.machine.findData(name) < 0
        ):
            self.machine.addItem(name, name)
        self.form.setRowVisible(self.machine, self.machine.count() > 2 or bool(self.machine.currentIndex()))
        self.show_columns(layout.headings, FIELD_TITLES, layout.columns)
        self.rows.show_table(status_preview(layout))
        self.confirm.setEnabled(not isinstance(found, TableError))
        snags = found.snags if isinstance(found, TableError) else ()
        for question, widget in (("filter", self.machine), ("running", self.running)):
            restyle(widget, "bad", any(snag.question == question for snag in snags))
        summary = "The file cannot be read yet." if isinstance(found, TableError) else reading_words(found, self._plan)
        self.say(summary, snags, layout.notes)

    def accept(self) -> None:
        if self.confirm.isEnabled():
            self.document.edit("follow a status file", self.document.data | {"status_file": to_data(self.source)})
            super().accept()

    def _stop(self) -> None:
        self.document.edit("stop following", draft.put(self.document.data, ("status_file",), draft.ABSENT))
        self.reject()
