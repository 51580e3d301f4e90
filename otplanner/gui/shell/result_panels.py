"""How each result tab is built."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from otplanner.gui.board.panel import BoardPanel
from otplanner.gui.document.live_solver import LiveSolver
from otplanner.gui.document.open_plan import Document
from otplanner.gui.panels.outlook import OutlookPanel
from otplanner.gui.panels.policy import PolicyPanel
from otplanner.gui.panels.risks import RisksPanel
from otplanner.gui.panels.view import ViewPanel
from otplanner.gui.whatif.simulation import SimulationPage
from otplanner.gui.whatif.tab import WhatIfTab


def panels(document: Document, solver: LiveSolver) -> list[Callable[[], QWidget]]:
    """In the order of the tabs."""
    return [
        partial(BoardPanel, document, solver),
        *(partial(panel, solver) for panel in (OutlookPanel, PolicyPanel, RisksPanel)),
        *(partial(ViewPanel, solver, index) for index in range(3)),
        partial(WhatIfTab, document, solver),
        partial(SimulationPage, solver),
    ]
