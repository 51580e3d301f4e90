"""Cut short or get ahead."""

from typing import Any

from PySide6.QtCore import Slot

from otplanner.analysis.solving.result import Result
from otplanner.analysis.whatif.run_sizes import (
    Improvement,
    Move,
    Rescheduling,
    apply_move,
    improve_schedule,
    rank_moves,
)
from otplanner.engine.monitor import Monitor
from otplanner.gui.common.widgets import button
from otplanner.gui.document.live_solver import LiveSolver
from otplanner.gui.document.open_plan import Document
from otplanner.gui.whatif.page import AnswerPage
from otplanner.plan.convert import to_json_value
from otplanner.plan.model import Plan
from otplanner.report.answers.answer import Answer
from otplanner.report.answers.run_sizes import improvement_answer, move_chart, moves_answer
from otplanner.report.wording.money import Money


def _rank(result: Result, monitor: Monitor) -> tuple[Any, Answer]:
    found = rank_moves(result, monitor)
    return found, moves_answer(found, Money.of(result.plan))


def _improve(result: Result, monitor: Monitor) -> tuple[Any, Answer]:
    found = improve_schedule(result, monitor)
    return found, improvement_answer(found)


class MovesPage(AnswerPage):
    def __init__(self, document: Document, solver: LiveSolver) -> None:
        super().__init__(solver, _rank)
        self._document = document
        self.apply = button("Apply this move", self._apply, "Change the runs. Ctrl+Z takes it back.", primary=True)
        self.improve = button(
            "Improve schedule", lambda: self.ask(_improve), "Find every move that pays, and show the changes."
        )
        self.back = button("Back to the moves", self.ask)
        for tool in (self.apply, self.improve, self.back):
            self.tools.addWidget(tool)
        self.table.chosen.connect(self._show_move)

    def update_tools(self) -> None:
        improved, move = isinstance(self.found, Improvement), self._move()
        self.apply.setText("Apply these changes" if improved else "Apply this move")
        self.apply.setEnabled(self.is_current and bool(self.found.changes if improved else move and move.best_pieces))
        self.improve.setVisible(not improved)
        self.improve.setEnabled(self.solver.current is not None)
        self.back.setVisible(improved)

    def _move(self) -> Move | None:
        return (
            self.found.moves[self.table.key or 0] if isinstance(self.found, Rescheduling) and self.found.moves else None
        )

    def _apply(self) -> None:
        plan: Plan | None = self._document.plan
        if plan and self.is_current:
            self.setFocus()
            move = self._move()
            changed = apply_move(plan, move) if move else self.found.plan
            self._document.edit(
                "move pieces" if move else "improve schedule",
                self._document.data | {"runs": to_json_value(changed.runs)},
            )

    @Slot(int)
    def _show_move(self, _: int) -> None:
        if (move := self._move()) and self.solver.shown:
            self.chart.show_chart(move_chart(move, self.found.expected_cost, Money.of(self.solver.shown.solved.plan)))
            self.update_tools()
