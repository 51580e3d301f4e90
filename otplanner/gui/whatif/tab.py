"""The What if tab: one question at a time."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QStackedLayout, QWidget

from otplanner.analysis.horizon import check_horizon
from otplanner.analysis.prices import find_prices
from otplanner.analysis.sweeps import sweep_figures
from otplanner.gui.document import Document
from otplanner.gui.solver import LiveSolver
from otplanner.gui.whatif.moves import MovesPage
from otplanner.gui.whatif.page import AnswerPage
from otplanner.gui.whatif.scenarios import ScenariosPage
from otplanner.gui.whatif.static import StaticPage
from otplanner.gui.widgets import STRETCH, column, picker, row
from otplanner.report.answers.horizon import horizon_answer
from otplanner.report.answers.prices import prices_answer
from otplanner.report.answers.sweeps import sweeps_answer
from otplanner.report.words import QUESTIONS


class WhatIfTab(QWidget):
    def __init__(self, document: Document, solver: LiveSolver) -> None:
        super().__init__()
        self.question, question = picker("Question", 22)
        self.question.addItems(QUESTIONS)
        self.question.currentIndexChanged.connect(self._show_page)
        self._builders = (
            lambda: StaticPage(solver),
            lambda: MovesPage(document, solver),
            lambda: AnswerPage(solver, lambda result, monitor: (None, prices_answer(find_prices(result, monitor)))),
            lambda: AnswerPage(
                solver, lambda result, monitor: (None, sweeps_answer(result, sweep_figures(result, monitor)))
            ),
            lambda: ScenariosPage(document, solver),
            lambda: AnswerPage(
                solver, lambda result, monitor: (None, horizon_answer(result, check_horizon(result, monitor)))
            ),
        )
        self._pages: dict[int, AnswerPage] = {}
        self._stack = QStackedLayout()
        self.setLayout(column(row(question, STRETCH), self._stack, grow=self._stack, margin=8))
        self._show_page(0)

    @property
    def page(self) -> AnswerPage:
        return self._pages[self.question.currentIndex()]

    @Slot(int)
    def _show_page(self, index: int) -> None:
        if index not in self._pages:
            self._pages[index] = self._builders[index]()
            self._stack.addWidget(self._pages[index])
        self._stack.setCurrentWidget(self._pages[index])
