"""The advice and the headline figures, or the next thing to do."""

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from otplanner.gui.document import Document
from otplanner.gui.solver import LiveSolver
from otplanner.gui.widgets import STRETCH, button, column, label, restyle, row, tip
from otplanner.report.advice import Advice
from otplanner.report.guidance import Guidance, next_step
from otplanner.report.presentation import Figure

ROOM_FOR_BOTH_FIGURES = 1100
WIDEST_NOTE = 210


class _FigureView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._caption, self.value, self._note = (
            label(role="muted"),
            label(role="heading", scale=1.7),
            label(role="muted"),
        )
        layout = column(self._caption, self.value, self._note, STRETCH)
        layout.setSpacing(0)
        layout.setContentsMargins(18, 0, 0, 0)
        self.setLayout(layout)

    def show_figure(self, figure: Figure) -> None:
        self._caption.setText(figure.caption)
        self.value.setText(figure.value)
        restyle(self.value, "alarm", figure.alarm)
        self._note.setText(self.fontMetrics().elidedText(figure.note, Qt.TextElideMode.ElideMiddle, WIDEST_NOTE))
        self.setToolTip(tip(f"{figure.note}\n{figure.help}"))
        self.setAccessibleName(f"{figure.caption} {figure.value}, {figure.note}")


class Banner(QFrame):
    go_to = Signal(object)
    booked = Signal(str, object)

    def __init__(self, document: Document, solver: LiveSolver) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self._guidance: Guidance | None = None
        self.setProperty("role", "card")
        self.setAccessibleName("Advice")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.badge = label()
        self.badge.setProperty("tone", "step")
        self.sentence, self.detail = label(role="heading", wrap=True, scale=1.25), label(role="muted", wrap=True)
        for text in (self.sentence, self.detail):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            text.setMinimumWidth(200)
        self.show_me = button("Show me", self._show_place, primary=True)
        self.record = button(
            "I have booked it", self._record, "Enter this overtime as booked, and go on to the next decision."
        )
        self.figures = [_FigureView(), _FigureView()]
        words = column(self.sentence, self.detail, STRETCH)
        words.setSpacing(3)
        words.setContentsMargins(4, 0, 0, 0)
        # A steady height keeps the tables from jumping under the pointer as the advice changes.
        self.setMinimumHeight(2 * self.sentence.fontMetrics().height() + 2 * self.fontMetrics().height() + 27)
        self.setLayout(
            row(
                column(self.badge, STRETCH),
                words,
                column(self.show_me, self.record, STRETCH),
                *self.figures,
                grow=words,
                margin=10,
            )
        )
        solver.changed.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresh()

    def _record(self) -> None:
        if self._solver.current and self._solver.current.advice.booking:
            self.booked.emit(*self._solver.current.advice.booking)

    def _show_place(self) -> None:
        if self._guidance:
            self.go_to.emit(self._guidance.place)

    @Slot()
    def _refresh(self) -> None:
        solver, shown = self._solver, self._solver.shown
        self._guidance = next_step(self._document.data, self._document.findings or solver.refusal)
        if self._guidance:
            advice = self._guidance.advice
        elif shown:
            advice = shown.advice
        else:
            advice = Advice(
                "step", "", "Working out the advice…" if solver.solving else "No advice yet: press Solve.", ""
            )
        stale = not self._guidance and not solver.current
        self.badge.setText(("Updating" if solver.solving else "Out of date") if stale else advice.label)
        restyle(self.badge, "tone", "step" if stale else advice.tone)
        self.sentence.setText(advice.sentence)
        self.detail.setText(advice.detail)
        self.show_me.setVisible(bool(self._guidance))
        self.record.setVisible(advice.booking is not None)
        for widget in (self.sentence, self.detail, self.record, *self.figures):
            widget.setEnabled(not stale)
        figures = shown.figures if shown and not self._guidance else ()
        for index, view in enumerate(self.figures):
            view.setVisible(index < len(figures) and (not index or self.width() >= ROOM_FOR_BOTH_FIGURES))
            if index < len(figures):
                view.show_figure(figures[index])
