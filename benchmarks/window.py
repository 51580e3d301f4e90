"""The window's longest pause and its time to redraw: python benchmarks/window.py"""

import os
import tempfile
import time
from functools import partial
from itertools import pairwise
from statistics import median

from common import case, seconds, ten_times, yardstick
from PySide6.QtCore import QEventLoop, Qt, QTimer

from otplanner.gui.app import start
from otplanner.gui.jobs import JobRunner
from otplanner.gui.solver import TYPING_PAUSE_MS
from otplanner.plan.convert import to_data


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


def pauses(window, watch, plan):
    """The longest pause in seconds, by what was done."""
    data, found = to_data(plan), {}
    found["open"] = watch(lambda: window.document.load(data, None))[0]
    for tabs in (window.results.tabs, window.editors):
        for index in tabs.shown:
            name = tabs.tabText(index).replace("&", "")
            found[f"show {name}"] = watch(partial(tabs.setCurrentIndex, index), 0.8)[0]
            found[f"edit and solve on {name}"] = watch(partial(edit_a_run, window), 1.5)[0]
        tabs.setCurrentIndex(tabs.shown[0])
    return found


def main():
    _, window = start(None)
    window.resize(1366, 728)
    watch = Watch(window)
    watch(lambda: window.document.load(to_data(case("truck")), None))
    watch(lambda: window.document.load(to_data(case("plant")), None), 2)
    turns = [(watch(partial(edit_a_run, window))[1] - TYPING_PAUSE_MS / 1000, seconds(yardstick)) for _ in range(7)]
    took, sticks = median(took for took, _ in turns), median(took / stick for took, stick in turns)
    print(f"plant, from the typing pause to the redrawn chart: {1000 * took:.0f} ms, {sticks:.2f} yardsticks")
    for name, plan in (("plant-rules", case("plant-rules")), ("ten times plant", ten_times(case("plant")))):
        rounds = [pauses(window, watch, plan) for _ in range(3)]
        found = {act: median(each[act] for each in rounds) for act in rounds[0]}
        print(
            f"{name}, longest pause in any of three rounds: {1000 * max(max(each.values()) for each in rounds):.0f} ms"
        )
        worst = sorted(found, key=found.get, reverse=True)[:3]
        print("  longest medians: " + ", ".join(f"{1000 * found[act]:.0f} ms ({act})" for act in worst))
    window.document.history.setClean()
    window.close()
    for runner in window.findChildren(JobRunner):
        runner.stop_and_wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["OTPLANNER_HOME"] = home
        main()
