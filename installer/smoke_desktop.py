"""A virtual screen on which the smoke test can find a window and look at it."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from tools import run

T = TypeVar("T")
CURVE_COLOUR = "#0072B2"  # of the outlook's median line in the light theme


def wait_for(what: str, look: Callable[[], T | None], seconds: float = 120) -> T:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            sys.exit(f"FAILED: gave up waiting for {what}")
        time.sleep(1)
    return found


class Desktop:
    def __init__(self) -> None:
        reading, writing = os.pipe()
        command = ["Xvfb", "-displayfd", str(writing), "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
        self._server = subprocess.Popen(command, pass_fds=[writing], stderr=subprocess.DEVNULL)
        os.close(writing)
        with os.fdopen(reading) as number:
            self.display = f":{number.readline().strip()}"
        self.environment = {**os.environ, "DISPLAY": self.display, "LC_ALL": "C.UTF-8"}

    def __enter__(self) -> "Desktop":
        return self

    def __exit__(self, *_: object) -> None:
        self._server.terminate()
        self._server.wait()

    def window(self, title: str) -> str:
        command = ["xdotool", "search", "--onlyvisible", "--name", title]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, check=False).stdout.strip()

    def curve_pixels(self, picture: Path) -> int:
        """Saves the screen, and counts the curve's pixels where the chart is."""
        run("import", "-window", "root", picture, env=self.environment)
        only_curve = ["-fill", "black", "+opaque", CURVE_COLOUR, "-fill", "white", "-opaque", CURVE_COLOUR]
        return round(
            float(
                run("convert", picture, "-crop", "600x380+720+260", *only_curve, "-format", "%[fx:mean*w*h]", "info:")
            )
        )
