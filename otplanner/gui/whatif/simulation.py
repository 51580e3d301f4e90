"""The Simulate tab."""

from typing import Any

from PySide6.QtWidgets import QSpinBox

from otplanner.analysis.delivery import DeliveryResult
from otplanner.analysis.floor import REPAIRS
from otplanner.analysis.result import Result
from otplanner.analysis.simulation import USUAL_PATHS, simulate
from otplanner.engine.monitor import Monitor
from otplanner.gui.solver import LiveSolver
from otplanner.gui.whatif.page import AnswerPage, Question
from otplanner.gui.widgets import holding, label, picker, row, tip
from otplanner.report.answers.answer import Answer
from otplanner.report.answers.simulation import simulation_answer

PATH_COUNTS = (1_000, USUAL_PATHS, 100_000)


class SimulationPage(AnswerPage):
    def __init__(self, solver: LiveSolver) -> None:
        super().__init__(solver)
        self.setContentsMargins(8, 8, 8, 8)
        self.paths, paths = picker("Paths", 5)
        self.paths.addItems([f"{count:,}" for count in PATH_COUNTS])
        self.paths.setCurrentIndex(1)
        self.paths.setToolTip(tip("How many times the plan is played through, each with its own breakdowns."))
        self.repairs, repairs = picker("Repairs", 8)
        self.repairs.addItems([name.title() for name in REPAIRS])
        self.repairs.setToolTip(tip(
            "The advice assumes exponential repair times. Lognormal ones vary more, and fixed ones not at all; "
            "the mean stays the same."
        ))  # fmt: skip
        self.seed = QSpinBox(minimum=0, maximum=9999, value=1)
        self.seed.setKeyboardTracking(False)
        self.seed.setAccessibleName("Seed")
        self.seed.setToolTip(tip("The same seed gives the same breakdowns."))
        for tool in (paths, repairs, holding(row(label("Seed"), self.seed))):
            self.tools.addWidget(tool)
        for changed in (self.paths.activated, self.repairs.activated, self.seed.valueChanged):
            changed.connect(lambda: self.ask())

    def question(self) -> Question:
        paths, seed, repairs = (
            PATH_COUNTS[self.paths.currentIndex()],
            self.seed.value(),
            REPAIRS[self.repairs.currentIndex()],
        )

        def ask(result: Result | DeliveryResult, monitor: Monitor) -> tuple[Any, Answer]:
            found = simulate(result, monitor, paths, seed, repairs)
            return found, simulation_answer(result, found)

        return ask
