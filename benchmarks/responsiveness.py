"""The window's longest pause while it is used and solving: python benchmarks/responsiveness.py [PLAN]"""

import os
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer

from otplanner.gui.app import start

PLAN = Path(__file__).resolve().parent.parent / "tests" / "cases" / "plant-rules.otplan"


class Watch:
    """Measures the gaps between the ticks of a 1 ms timer on the window's thread."""

    def __init__(self, window):
        self.window = window

    def __call__(self, act, least_seconds=0.3):
        """The longest pause, and the seconds until the result is in."""
        loop, timer, ticks, done = QEventLoop(), QTimer(timerType=Qt.TimerType.PreciseTimer), [time.perf_counter()], []

        def tick():
            ticks.append(time.perf_counter())
            if len(ticks) == 2:
                act()
            elif self.window.solver.current:
                done.append(ticks[-1] - ticks[1])
                if len(done) > 2 and done[-1] > done[0] + least_seconds:
                    loop.quit()

        timer.timeout.connect(tick)
        timer.start(1)
        loop.exec()
        timer.stop()
        return max(b - a for a, b in pairwise(ticks)), done[1]


def edit_a_run(window):
    cells = window.editors.views["runs"].model()
    cells.setData(cells.index(3, 1), str(float(cells.index(3, 1).data()) + 10))


def main(path):
    _, window = start(None)
    window.resize(1366, 728)
    watch = Watch(window)
    pauses = {"open": watch(lambda: window.filing.open(path, as_copy=True))[0]}
    for index in range(window.results.tabs.count()):
        name = window.results.tabs.tabText(index).replace("&", "")
        pauses[f"switch to {name}"] = watch(lambda index=index: window.results.tabs.setCurrentIndex(index))[0]
        pauses[f"edit and solve on {name}"] = max(watch(lambda: edit_a_run(window))[0] for _ in range(3))
    for index in range(1, window.editors.count()):
        name = window.editors.tabText(index).replace("&", "")
        pauses[f"switch to {name}"] = watch(lambda index=index: window.editors.setCurrentIndex(index))[0]
    for name, pause in pauses.items():
        print(f"{name:28} {1000 * pause:5.0f} ms")
    window.document.history.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["OTPLANNER_HOME"] = home
        main(Path(sys.argv[1]) if sys.argv[1:] else PLAN)
