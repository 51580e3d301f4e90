"""The open shop: its file, its presses as their files stand, and the page that they make."""

import time
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from otplanner.analysis.shop.presses import Press, solve_presses
from otplanner.analysis.shop.sharing import Sharing, share_crews
from otplanner.engine.monitor import Monitor
from otplanner.files import shop_file
from otplanner.files.errors import FileError
from otplanner.files.working_file import WorkingFile
from otplanner.gui.common.errands import Errand
from otplanner.gui.common.jobs import JobRunner
from otplanner.gui.document.live_solver import LiveSolver
from otplanner.gui.document.open_plan import Document
from otplanner.plan.problems import PlanError
from otplanner.plan.shop import Shop
from otplanner.report.advice.headline import Advice
from otplanner.report.shop.overview import Overview, overview_of
from otplanner.report.shop.rows import advice_in_shop

POLL_MS, GATHER_MS = 4000, 60
SLOW_SECONDS, REDRAW_SECONDS = 3.0, 60.0


@dataclass(frozen=True)
class WorkedOut:
    given: list[Press]
    presses: list[Press]  # solved
    sharing: Sharing | None
    overview: Overview
    advice: dict[Path, Advice | None]


def _worked_out(shop: Shop, given: list[Press], known: WorkedOut | None, monitor: Monitor) -> WorkedOut:
    """First the rows alone, and then, given those, the crews."""
    presses, sharing = known.presses if known else solve_presses(given, monitor), None
    if known:
        sharing = known.sharing or share_crews(shop, presses, monitor)
    advice = {
        press.path: advice_in_shop(presses, n, sharing, relative=True) for n, press in enumerate(presses) if sharing
    }
    return WorkedOut(given, presses, sharing, overview_of(shop, presses, sharing, datetime.now().astimezone()), advice)


class OpenShop(QObject):
    changed = Signal()

    def __init__(self, document: Document, solver: LiveSolver, parent: QObject) -> None:
        super().__init__(parent)
        self.shop: Shop | None = None
        self.file: WorkingFile | None = None
        self.folder, self.unsaved = Path(), False  # that the presses are relative to
        self.shown: WorkedOut | None = None
        self.runner = JobRunner(self)
        self._document, self._solver, self._lookout = document, solver, Errand(self)
        self._presses: dict[Path, Press] = {}
        self._reads: dict[Path, tuple[Errand, float]] = {}
        self._live: Press | None = None
        self._shown_at, self._is_current = 0.0, False
        self._poll, self._gather = QTimer(self, interval=POLL_MS), QTimer(self, singleShot=True, interval=GATHER_MS)
        self._poll.timeout.connect(self.look_at_files)
        self._gather.timeout.connect(self._work_out)
        self.runner.succeeded.connect(self._on_worked_out)
        self.runner.refused.connect(self._on_refusal)
        self.runner.settled.connect(self.changed)
        solver.changed.connect(self._follow_window)

    @property
    def title(self) -> str:
        return (self.shop.name if self.shop else "") or (self.file.path.stem if self.file else "New shop")

    @property
    def paths(self) -> list[Path]:
        return shop_file.press_paths(self.shop, self.folder) if self.shop else []

    @property
    def busy(self) -> bool:
        return self._gather.isActive() or self.runner.busy

    @property
    def open_press(self) -> Path | None:
        """The plan in the window, if it is one of the shop's."""
        path = self._document.file and self._document.data and shop_file.plain_path(self._document.file.path)
        return path if isinstance(path, Path) and path in self._presses else None

    @property
    def advice(self) -> Advice | None:
        """For the open press. None until the crews are worked out for the plan as it stands."""
        live, shown = self._live, self.shown
        return shown.advice.get(live.path) if live and shown and live in shown.given and self._is_current else None

    def load(self, shop: Shop | None, file: WorkingFile | None, folder: Path, *, unsaved: bool = False) -> None:
        """With no shop, it is closed. Presses that stay are not solved again."""
        self.shop, self.file, self.folder, self.unsaved = shop, file, folder, unsaved
        self._lookout.forget()
        self._presses = {path: self._presses.get(path) or Press(path, None) for path in self.paths}
        for path in self._reads.keys() - self._presses.keys():
            errand = self._reads.pop(path)[0]
            errand.forget()
            errand.deleteLater()
        if shop is None:
            self.stop()
            self.shown = self._live = None
        else:
            self._poll.start()
            self._read_presses()
            self._start_again()
        self.changed.emit()

    def stop(self) -> None:
        self._poll.stop()
        self._gather.stop()
        self.runner.cancel()

    @Slot()
    def look_at_files(self) -> None:
        if self.file and not (self.unsaved or self._lookout.busy):
            self._lookout.start(partial(shop_file.open_shop, self.file.path), self._on_shop_read)
        self._read_presses()
        if self.shop and self.shown and not self.busy and time.monotonic() - self._shown_at > REDRAW_SECONDS:
            self.runner.start(partial(_worked_out, self.shop, self.shown.given, self.shown))  # the statuses have aged

    def _read_presses(self) -> None:
        for path, known in self._presses.items():
            errand, began = self._reads.get(path) or (Errand(self), 0.0)
            if not errand.busy:
                self._reads[path] = errand, time.monotonic()
                errand.start(
                    partial(shop_file.read_press, path, known), lambda read: self._on_press_read(read.result())
                )
            elif time.monotonic() - began > SLOW_SECONDS and known.problem != shop_file.NO_ANSWER:
                self._on_press_read(Press(path, None, shop_file.NO_ANSWER))

    def _on_shop_read(self, read: Future[tuple[WorkingFile, Shop]]) -> None:
        """A file that cannot be read just now leaves the shop as it is."""
        if not isinstance(read.exception(), PlanError | FileError) and read.result()[0] != self.file:
            self.load(read.result()[1], read.result()[0], self.folder)

    def _on_press_read(self, press: Press) -> None:
        known = self._presses[press.path]
        if press is not known and not (press.fingerprint and press.fingerprint == known.fingerprint):
            self._presses[press.path] = press
            if not (self._live and self._live.path == press.path):
                self._start_again()

    @Slot()
    def _follow_window(self) -> None:
        path, current, live = self.open_press, self._solver.current, self._live
        if path and current and (live is None or live.solved is not current.solved):
            self._live = Press(path, current.solved.given, solved=current.solved)
        elif path is None:
            self._live = None
        if self._live is not live and self.shop:
            self._read_presses()
            self._start_again()

    def _start_again(self) -> None:
        self._is_current = False
        self.runner.cancel()
        self._gather.start()
        self.changed.emit()

    @Slot()
    def _work_out(self) -> None:
        if self.shop:
            given = [self._live if self._live and self._live.path == p else press for p, press in self._presses.items()]
            self.runner.start(partial(_worked_out, self.shop, given, None))

    @Slot(object)
    def _on_worked_out(self, found: WorkedOut) -> None:
        for given, solved in zip(found.given, found.presses, strict=True):
            if self._presses.get(given.path) is given:
                self._presses[given.path] = solved
        self.shown, self._shown_at, self._is_current = found, time.monotonic(), True
        if self.shop and found.sharing is None:
            self.runner.start(partial(_worked_out, self.shop, found.given, found))
        self.changed.emit()

    @Slot(object)
    def _on_refusal(self, error: PlanError) -> None:
        self._document.noted.emit(f"The crews cannot be worked out. {error.problems[0].message}")
