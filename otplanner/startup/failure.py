"""A start that fails leaves a message and a log, even with no console and no Qt."""

import ctypes
import os
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from otplanner.version import __version__

FAILED = 1
_ERROR_ICON = 0x10


def guarded(start: Callable[[], int]) -> int:
    try:
        return start()
    except Exception as error:
        log = _logged(traceback.format_exc())
        cause = f"otplanner could not start: {type(error).__name__}: {error}"
        tell(f"{cause}\n\nInstall it again, or ask your IT staff.{f' The log is {log}.' * bool(log)}")
        return FAILED


def tell(message: str) -> None:
    if sys.stderr is not None:
        print(message, file=sys.stderr)
    if sys.platform == "win32" and (sys.stderr is None or Path(sys.executable).stem == "pythonw"):  # no console
        ctypes.windll.user32.MessageBoxW(None, message, "otplanner", _ERROR_ICON)


def _logged(text: str) -> Path | None:
    for folder in (_home(), Path(tempfile.gettempdir())):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / "otplanner.log").open("a", encoding="utf-8", errors="backslashreplace") as log:
                log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} {__version__} ERROR Could not start\n{text}")
            return folder / "otplanner.log"
    return None


def _home() -> Path:
    """As files.home finds it, which needs a library that may be the broken one."""
    shared = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_DATA_HOME")
    return Path(os.environ.get("OTPLANNER_HOME") or Path(shared or os.path.expanduser("~/.local/share")) / "otplanner")  # noqa: PTH111
