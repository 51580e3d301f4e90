"""New, Open and Save."""

import re
from datetime import date
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Slot
from PySide6.QtWidgets import QWidget

from otplanner.editing import draft
from otplanner.files.errors import FileError
from otplanner.files.plan_file import SUFFIX
from otplanner.files.working_file import WorkingFile
from otplanner.gui.common import prompts
from otplanner.gui.common.notice import Notice
from otplanner.gui.common.prompts import CANCEL
from otplanner.gui.common.settings import Settings, local_zone
from otplanner.gui.document.open_plan import Document
from otplanner.plan.convert import PlanData
from otplanner.plan.problems import PlanError

PLANS = f"Plans (*{SUFFIX})"


class Filing(QObject):
    def __init__(self, document: Document, settings: Settings, notice: Notice, window: QWidget) -> None:
        super().__init__(window)
        self.document, self.settings, self._notice, self._window = document, settings, notice, window
        self._told_of: WorkingFile | None = None

    def new(self, kind: str = "schedule") -> None:
        if self.may_discard():
            self.document.load(draft.new_plan(date.today(), local_zone(), kind, QLocale().currencySymbol()), None)

    def choose_and_open(self) -> None:
        if path := prompts.file_to_open(self._window, "Open plan", self.settings.folder(), PLANS):
            self.open(path)

    def open(self, path: Path, *, as_copy: bool = False) -> None:
        """A copy has no file, so that saving an example or a backup asks for a name."""
        opened = self.read(path)
        if opened and self.may_discard():
            if opened[0].changed_on_disk():  # the answer was to save, and to this very file
                opened = self.read(path) or opened
            as_copy = as_copy or path.suffix.lower() == ".bak"
            self.document.load(opened[1], None if as_copy else opened[0])
            if not as_copy:
                self.settings.remember_file(opened[0].path)

    def read(self, path: Path) -> tuple[WorkingFile, PlanData] | None:
        try:
            return WorkingFile.open(path)
        except (PlanError, FileError) as error:
            backup = path.with_name(f"{path.name}.bak")
            choices = ["Open the backup", CANCEL] if backup.is_file() else ["OK"]
            if prompts.ask(self._window, f"{path.name} cannot be opened.", str(error), *choices) == "Open the backup":
                self.open(backup)
            return None

    def save(self) -> bool:
        self.document.flush_requested.emit()
        file = self.document.file
        if file is None:
            return self.save_as()
        if file.changed_on_disk():
            detail = (
                "Save yours under another name to keep both. If you overwrite it, their version becomes the backup."
            )
            headline = f"Someone else has changed {file.path.name} since you opened it."
            answer = prompts.ask(self._window, headline, detail, "Save As…", "Overwrite", CANCEL)
            if answer != "Overwrite":
                return answer != CANCEL and self.save_as()
        return self._write(file.path)

    def save_as(self) -> bool:
        self.document.flush_requested.emit()
        path = prompts.file_to_save(self._window, "Save plan", self.suggested_path(SUFFIX), PLANS)
        return path is not None and self._write(path)

    def suggested_path(self, suffix: str) -> Path:
        file = self.document.file
        name = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", self.document.title)[:100]
        return (file.path.parent if file else self.settings.folder()) / f"{name}{suffix}"

    def may_discard(self) -> bool:
        """Whether the open plan may go: it is saved, or the user gives it up."""
        self.document.flush_requested.emit()
        if not self.document.unsaved:
            return True
        headline = f'Save the changes to "{self.document.title}"?'
        answer = prompts.ask(self._window, headline, "If you do not, they are lost.", "Save", "Don't save", CANCEL)
        return answer == "Don't save" or (answer == "Save" and self.save())

    @Slot()
    def look_for_outside_change(self) -> None:
        file = self.document.file
        if file and file != self._told_of and file.changed_on_disk():
            self._told_of = file
            choices = {"Open their version": lambda: self.open(file.path), "Keep mine": None}
            self._notice.say(f"Someone else has changed {file.path.name} since you opened it.", choices)

    def _write(self, path: Path) -> bool:
        try:
            file = WorkingFile.save(path, self.document.data)
        except FileError as error:
            headline = "The plan was not saved. Your work is still in the window, and the old file is untouched."
            return prompts.ask(self._window, headline, str(error), "Save As…", CANCEL) != CANCEL and self.save_as()
        self.document.mark_saved(file)
        self.settings.remember_file(file.path)
        return True
