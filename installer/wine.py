"""A private Wine, for running Windows programs during the build and the smoke test."""

import os
import subprocess
from pathlib import Path

from tools import fresh_folder

OVERRIDES = "mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe="


def windows_path(path: Path) -> str:
    return "Z:" + str(path.resolve()).replace("/", "\\")


class Wine:
    def __init__(self, prefix: Path, display: str | None = None) -> None:
        self.drive = fresh_folder(prefix) / "drive_c"
        inherited = {
            key: value
            for key, value in os.environ.items()
            if key not in ("DISPLAY", "QT_QPA_PLATFORM", "OTPLANNER_HOME")
        }
        own = {
            "WINEPREFIX": str(prefix),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": OVERRIDES,
            "LC_ALL": "C.UTF-8",
        }
        self.environment = inherited | own | ({"DISPLAY": display} if display else {})
        # Wine's services inherit the first program's output, and would hold a pipe open for ever.
        self._quietly("wineserver", "--persistent")
        self._quietly("wine", "wineboot", "--init")
        self._quietly("wine", "winecfg", "-v", "win10")

    def __enter__(self) -> "Wine":
        return self

    def __exit__(self, *_: object) -> None:
        self._quietly("wineserver", "--kill")  # ends this prefix's programs, and no others

    def run(self, *command: object, seconds: float = 600) -> subprocess.CompletedProcess[str]:
        words = ["wine", *map(str, command)]
        return subprocess.run(
            words,
            env=self.environment,
            input="",
            capture_output=True,
            text=True,
            errors="replace",
            timeout=seconds,
            check=False,
        )

    def start(self, *command: object) -> None:
        """For a program that leaves another running."""
        self._quietly("wine", *map(str, command))

    def _quietly(self, *command: str) -> None:
        null = subprocess.DEVNULL
        subprocess.run(command, env=self.environment, stdin=null, stdout=null, stderr=null, timeout=600, check=False)
