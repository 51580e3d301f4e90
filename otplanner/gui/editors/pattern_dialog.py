"""The dialog that makes a weekly pattern of overtime."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from otplanner.editing.time.pattern import Generated, generate
from otplanner.editing.time.pattern_form import PATTERN_FIELDS, read_pattern, suggested_texts
from otplanner.gui.common.table_view import TableView
from otplanner.gui.common.widgets import column, label, restyle, row, tip
from otplanner.gui.document.open_plan import Document
from otplanner.gui.editors.entry import Entry
from otplanner.report.previews.patterns import preview_note, preview_table
from otplanner.values.notation import Unreadable


class PatternDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Overtime from a weekly pattern")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document = document
        self._generated: Generated | None = None
        self.entries: dict[str, Entry] = {}
        fields, suggested = QFormLayout(), suggested_texts(document.context)
        for field in PATTERN_FIELDS:
            entry = self.entries[str(field.key[0])] = Entry(field.kind, document.context)
            entry.setText(suggested.get(str(field.key[0]), ""))
            entry.setPlaceholderText(field.placeholder(document.context))
            entry.setToolTip(tip(field.help))
            entry.setAccessibleName(field.heading)
            entry.textChanged.connect(self._preview)
            fields.addRow(label(field.caption(document.data)), entry)
        self.table, self.note = TableView("Preview"), label(wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._add = self.buttons.addButton("Add to plan", QDialogButtonBox.ButtonRole.AcceptRole)
        self._add.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        preview = column(self.table, self.note, grow=self.table)
        self.setLayout(column(row(fields, preview, grow=preview), self.buttons, margin=12))
        self.resize(880, 470)
        self._preview()

    def accept(self) -> None:
        if self._generated:
            self._document.edit("add overtime pattern", self._generated.data)
        super().accept()

    @Slot()
    def _preview(self) -> None:
        context = self._document.context
        try:
            texts = {key: entry.text() for key, entry in self.entries.items()}
            self._generated = generate(context.data, read_pattern(texts, context))
            self.note.setText(preview_note(self._generated))
        except Unreadable as error:
            self._generated = None
            self.note.setText(str(error))
        rows = self._generated.rows if self._generated else []
        restyle(self.note, "role", "muted" if rows else "error")
        self.table.show_table(preview_table(rows, context))
        self._add.setEnabled(bool(rows))
