"""What the program remembers between starts."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from tzlocal import get_localzone_name

from otplanner.files.home import home

MOST_RECENT = 8


class Settings(QSettings):
    def __init__(self) -> None:
        super().__init__(str(home() / "settings.ini"), QSettings.Format.IniFormat)

    def recent_files(self) -> list[Path]:
        names = self.value("recent") or []
        return [Path(name) for name in (names if isinstance(names, list) else [names]) if isinstance(name, str)]

    def remember_file(self, path: Path, *, keep: bool = True) -> None:
        others = [other for other in self.recent_files() if other != path]
        self.setValue("recent", [str(each) for each in ([path] * keep + others)[:MOST_RECENT]])

    def folder(self) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return next((path.parent for path in self.recent_files()), Path(documents))


def local_zone() -> str:
    try:
        return get_localzone_name() or "UTC"
    except (KeyError, ValueError, OSError):
        return "UTC"
