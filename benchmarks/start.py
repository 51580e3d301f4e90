"""From the start of Python to the first window, beside a bare plot: python benchmarks/start.py"""

import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial

from common import CASES, seconds

BARE = """
import numpy, pyqtgraph
from PySide6.QtWidgets import QApplication
application = QApplication([])
window = pyqtgraph.PlotWidget()
window.show()
"""
OURS = """
import otplanner.cli
from otplanner.gui.app import start
application, window = start(None)
"""
SHOWN = """
while not window.windowHandle().isExposed():
    application.processEvents()
window.repaint()
import os; os._exit(0)
"""
CHART = """
import os, sys, time, otplanner.cli
from pathlib import Path
from otplanner.gui.app import start
application, window = start(Path(sys.argv[1]))
while not (window.solver.current and window.results.tabs.isVisible()):
    application.processEvents()
    time.sleep(0.001)
window.repaint()
os._exit(0)
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        run = partial(subprocess.run, check=True, env=os.environ | {"OTPLANNER_HOME": home})
        pairs = [
            [seconds(partial(run, [sys.executable, "-c", code + SHOWN])) for code in (OURS, BARE)] for _ in range(9)
        ]
        run = partial(run, env=os.environ | {"OTPLANNER_HOME": home, "NUMBA_CACHE_DIR": home, "NUMBA_OPT": "1"})
        first, *later = (seconds(partial(run, [sys.executable, "-c", CHART, CASES / "plant.otplan"])) for _ in range(6))
    print(f"first chart of plant {statistics.median(later):.2f} s; on the very first start {first:.1f} s")
    ours, bare = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"first window {ours:.2f} s, bare plot {bare:.2f} s: {statistics.median(a / b for a, b in pairs):.2f} times")


if __name__ == "__main__":
    main()
