"""The few questions that must be answered before anything else happens."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

CANCEL = "Cancel"
MOST_LINES = 8


def ask(parent: QWidget, headline: str, detail: str, *choices: str) -> str:
    """The first choice is the default and the last is what Escape gives."""
    box = QMessageBox(QMessageBox.Icon.Warning, "otplanner", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    lines = detail.splitlines()
    box.setText("\n".join([headline, "", *lines[:MOST_LINES]]))
    if len(lines) > MOST_LINES:
        box.setDetailedText(detail)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.ActionRole) for choice in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    answer = next(
        (choice for choice, button in zip(choices, buttons, strict=True) if button is box.clickedButton()), choices[-1]
    )
    box.deleteLater()
    return answer


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{kinds};;All files (*)")
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggested: Path, kinds: str) -> Path | None:
    """The name gets the suggested ending if it lacks it."""
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggested), kinds)
    if not name or name.lower().endswith(suggested.suffix):
        return Path(name) if name else None
    path = Path(name + suggested.suffix)
    if path.exists() and ask(parent, f"{path.name} already exists.", "Replace it?", "Replace", CANCEL) == CANCEL:
        return None
    return path
