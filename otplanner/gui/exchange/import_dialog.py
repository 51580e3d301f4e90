"""Importing a table, with a preview."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from otplanner.editing.cells import table_edits
from otplanner.gui.common.table_view import TableView
from otplanner.gui.common.widgets import holding, refill, restyle, row
from otplanner.gui.document.open_plan import Document
from otplanner.gui.exchange.table_dialog import Reading, TableDialog
from otplanner.report.previews.imports import import_preview, offered_fields
from otplanner.report.wording import words
from otplanner.tables.grid import Grid
from otplanner.tables.layouts.plan_table import import_fields
from otplanner.tables.plan_rows.cells import Choices
from otplanner.tables.plan_rows.importing import LONGEST_SHEET, TABLES, TABLES_BY_KIND, Imported, import_table

ANYTHING = "Anything"


class ImportDialog(TableDialog):
    most_rows = LONGEST_SHEET

    def __init__(self, document: Document, source: Path | Grid, table: str, parent: QWidget) -> None:
        super().__init__(document, source, "Import", parent)
        self.setWindowTitle(f"Import {source.name}" if isinstance(source, Path) else "Paste")
        self.table = self.choice("Into", {TABLES[name].title: name for name in TABLES_BY_KIND[document.kind]})
        self.table.setCurrentIndex(max(0, self.table.findData(table)))
        self.table.activated.connect(self._forget_columns)
        self.mode = self.choice("Rows", {"Replace those in the plan": False, "Add to those in the plan": True})
        self.mode.setCurrentIndex(isinstance(source, Grid))
        for combo in (self.mode, self.table):
            caption = self.form.labelForField(combo)
            self.form.takeRow(combo)
            self.form.insertRow(0, caption, combo)
        self.cumulative = self.choice(
            "Quantities", {"As the file shows": None, "Each shipment alone": False, "Cumulative": True}
        )
        self.only = self.choice("Only rows with", {ANYTHING: None})
        self.time = QLineEdit(placeholderText="for dates without one")
        self.time.textChanged.connect(self.changed)
        self.form.addRow("Time of day", self.time)
        self.defaults: dict[str, QLineEdit] = {}
        self._filters: dict[str, tuple[str, str]] = {}
        self.rows = TableView("Preview")
        self.anyway = QCheckBox("Import anyway, and mark these in the plan")
        self.anyway.toggled.connect(lambda: self.show_outcome(self.outcome))
        self.anyway.hide()
        self.preview.addWidget(self.rows, 1)
        self.preview.addWidget(self.anyway)

    def reading(self) -> Reading:
        data, table, append = self.document.data, self.table.currentData(), self.mode.currentData()
        defaults = {name: entry.text() for name, entry in self.defaults.items() if entry.text().strip()}
        choices = Choices(
            sheet=self.sheet.currentData(),
            notation=self.notation,
            columns=dict(self.columns),
            defaults=defaults,
            time=self.time.text().strip() or None,
            cumulative=self.cumulative.currentData(),
            duration_unit=self.unit.currentData(),
            only=[pair] if (pair := self._filters.get(self.only.currentText())) else [],
        )
        return lambda grids: import_table(grids, data, table, choices, append=append)

    def mapping_row(self, name: str, picker: QComboBox) -> QWidget:
        entry = self.defaults[name] = QLineEdit(placeholderText="if blank")
        entry.setAccessibleName(f"{picker.accessibleName()}, if blank")
        entry.setFixedWidth(5 * self.fontMetrics().height())
        entry.textChanged.connect(self.changed)
        entry.setEnabled(not name.endswith("_time"))
        return holding(row(picker, entry, grow=picker))

    def show_outcome(self, outcome: Imported | None) -> None:
        sheet, context = TABLES[self.table.currentData()], self.document.context
        self.form.setRowVisible(self.cumulative, sheet.name == "demands")
        self.form.setRowVisible(self.time, sheet.name in ("demands", "overtime") and context.dated)
        self.form.setRowVisible(self.unit, sheet.name != "demands")
        self._filters = outcome.filters if outcome else {}
        refill(self.only, [ANYTHING, *self._filters])
        self.form.setRowVisible(self.only, bool(self._filters))
        self.anyway.setVisible(bool(outcome and outcome.conflicts))
        self.rows.show_table(import_preview(sheet, context, outcome))
        if outcome is None:
            return
        snags, layout = outcome.snags, outcome.layout
        self.confirm.setEnabled(not snags and (not outcome.conflicts or self.anyway.isChecked()))
        fields = offered_fields(import_fields(sheet, context), layout)
        self.defaults = {
            name: entry
            for name, entry in self.defaults.items()
            if self.column_pickers.keys() == fields.keys() and layout.headings == self._headings
        }
        self.show_columns(layout.headings, fields, layout.columns, sheet.name)
        for name, entry in self.defaults.items():
            restyle(entry, "bad", any(snag.subject == name and snag.question == "default" for snag in snags))
            restyle(
                self.column_pickers[name],
                "bad",
                any(snag.subject == name and snag.question == "column" for snag in snags)
                or (name in ("due_time", "start_time") and any(snag.question == "time" for snag in snags)),
            )
        for question, widget in (("time", self.time), ("cumulative", self.cumulative), ("filter", self.only)):
            restyle(widget, "bad", any(snag.question == question for snag in snags))
        if snags:
            summary = f"{words.count(len(snags), 'thing')} to settle first, on the left or in the file."
        else:
            summary = f"{words.count(len(outcome.rows), 'row')} read" + (
                f", with {words.count(len(outcome.conflicts), 'conflict')} with the plan." if outcome.conflicts else "."
            )
        self.say(summary, snags or outcome.conflicts, outcome.notes)

    def accept(self) -> None:
        if self.outcome and self.confirm.isEnabled():
            self.document.edit(f"import {TABLES[self.table.currentData()].title}", self.outcome.data)
            if table_edits.unknown_parts(self.outcome.data):
                self.document.noted.emit(
                    "Some parts are not in the plan yet. Add them with the button beside the tabs."
                )
            super().accept()

    def _forget_columns(self) -> None:
        self.columns, self.defaults, self._headings = {}, {}, []
