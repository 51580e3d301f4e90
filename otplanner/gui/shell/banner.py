"""The advice and the headline figures, or the next thing to do."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from otplanner.editing import counter
from otplanner.editing.time import status
from otplanner.gui.common.figure_view import FigureView
from otplanner.gui.common.widgets import (
    STRETCH,
    ClippedLabel,
    button,
    column,
    holding,
    label,
    menu_text,
    restyle,
    row,
    tip,
)
from otplanner.gui.document.live_solver import LiveSolver
from otplanner.gui.document.open_plan import Document
from otplanner.gui.document.open_shop import OpenShop
from otplanner.gui.document.repair_finder import RepairFinder
from otplanner.report.advice.count_first import CHECK_PROGRESS
from otplanner.report.advice.guidance import Guidance, next_step, waiting_advice
from otplanner.report.advice.headline import Reply

ROOM_FOR_BOTH_FIGURES = 1200
MARGIN = 10
SHOW = " Show ›"


class Banner(QFrame):
    """Its height and the places of its buttons never change, so nothing moves under the pointer."""

    go_to = Signal(object)
    schedule_requested = Signal()
    repairs_requested = Signal()

    def __init__(self, document: Document, solver: LiveSolver, repairs: RepairFinder, shop: OpenShop) -> None:
        super().__init__()
        self._document, self._solver, self._repairs, self._shop = document, solver, repairs, shop
        self._guidance: Guidance | None = None
        self.setProperty("role", "card")
        self.setAccessibleName("Advice")
        self.badge = label()
        self.badge.setProperty("tone", "step")
        self.badge.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.badge.setFixedWidth(self.fontMetrics().horizontalAdvance(CHECK_PROGRESS) + 34)
        self.sentence, self.detail = ClippedLabel("heading", scale=1.25), ClippedLabel("muted")
        self.show_me = button("Show me", self._show_place, primary=True)
        self.confirm = button("It is right", self._confirm, "The run and its count are as they stand on the floor.")
        self.book, self.decline = button("", partial(self._reply, True)), button("", partial(self._reply, False))
        self.make = button("Make schedule…", self._make_schedule, primary=True)
        self.repair = button("", self.repairs_requested.emit, "Show this and other small changes.")
        self.repair.setProperty("link", "tight")
        self.repair.setCursor(Qt.CursorShape.PointingHandCursor)
        self.repair.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        buttons = holding(column(self.make, self.show_me, self.confirm, self.book, self.decline, STRETCH))
        for each in (self.make, self.show_me, self.confirm, self.book, self.decline):
            each.installEventFilter(self)
        buttons.setFixedWidth(self.fontMetrics().horizontalAdvance("Go on to 1 h 30 min") + 14)
        self.figures = [FigureView(), FigureView()]
        words = column(self.sentence, self.detail, self.repair, grow=self.detail)
        words.setSpacing(1)
        words.setContentsMargins(4, 0, 4, 0)
        self.setFixedHeight(self.sentence.fontMetrics().height() + 3 * self.fontMetrics().height() + 2 * MARGIN + 10)
        self.setLayout(row(column(self.badge, STRETCH), words, buttons, *self.figures, grow=words, margin=MARGIN))
        solver.changed.connect(self._refresh)
        repairs.changed.connect(self._refresh)
        shop.changed.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """By the second click of a double click, the button may stand for the next deadline."""
        return event.type() == QEvent.Type.MouseButtonDblClick

    def _make_schedule(self) -> None:
        self.setFocus()  # or it would pass to Book when this button goes
        self.schedule_requested.emit()

    def _reply(self, books: bool) -> None:
        current = self._solver.current
        advice = current and (self._shop.advice or current.advice)
        if reply := advice and (advice.book if books else advice.decline):
            self.setFocus()  # or a second Enter would settle the next deadline too
            data = status.with_decision(self._document.data, reply.minutes, reply.stopped)
            self._document.edit("book overtime" if books else "decline overtime", data)
            self._document.mentioned.emit(f"Recorded {reply.what}. Ctrl+Z takes it back.")
            self._solver.solve_now()

    def _confirm(self) -> None:
        self.setFocus()
        self._document.edit("confirm the count", counter.confirmed(self._document.data))
        self._solver.solve_now()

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
            advice = self._shop.advice or shown.advice
        else:
            advice = waiting_advice(solving=solver.solving)
        for_crews = self._shop.open_press is not None and self._shop.busy and self._shop.advice is None
        stale = not self._guidance and (for_crews or not solver.current)
        self.badge.setText(("Updating" if solver.solving or for_crews else "Out of date") if stale else advice.label)
        restyle(self.badge, "tone", "step" if stale else advice.tone)
        self.sentence.setText(advice.sentence)
        self.detail.setText(advice.detail)
        self.show_me.setVisible(bool(self._guidance))
        self.make.setVisible(bool(self._guidance and self._guidance.offers_schedule))
        restyle(self.show_me, "primary", not (self._guidance and self._guidance.offers_schedule))
        room = self.sentence.width() - self.fontMetrics().horizontalAdvance(SHOW) - MARGIN
        hint = self.fontMetrics().elidedText(self._repairs.hint, Qt.TextElideMode.ElideRight, room)
        self.repair.setText(menu_text(hint + SHOW))
        self.repair.setVisible(bool(self._repairs.hint and not self._guidance and advice.label != CHECK_PROGRESS))
        self.confirm.setVisible(advice.label == CHECK_PROGRESS)
        _show_reply(self.book, advice.book)
        _show_reply(self.decline, advice.decline)
        for widget in (self.sentence, self.detail, self.confirm, self.book, self.decline, *self.figures):
            widget.setEnabled(not stale)
        figures = shown.figures if shown and not self._guidance else ()
        for index, view in enumerate(self.figures):
            view.setVisible(index < len(figures) and (not index or self.width() >= ROOM_FOR_BOTH_FIGURES))
            if index < len(figures):
                view.show_figure(figures[index])


def _show_reply(target: QPushButton, reply: Reply | None) -> None:
    target.setVisible(reply is not None)
    if reply:
        target.setText(reply.label)
        target.setToolTip(tip(f"Record {reply.what}. Ctrl+Z takes it back."))
        restyle(target, "primary", reply.advised)
