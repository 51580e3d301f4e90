"""Whether a log's forecasts would have come true."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from otplanner.analysis.reliability.fitting import Fit
from otplanner.analysis.reliability.replay import Replay
from otplanner.report.answers.answer import View
from otplanner.report.charts.bands import bands_chart
from otplanner.report.wording import words
from otplanner.report.wording.table import Cell, Table, chance_cell


def replay_words(fit: Fit) -> Iterator[str]:
    if not (found := fit.replay):
        if "mtbf" in fit.machine:
            yield "The log is too short to show whether its forecasts would have come true."
        return
    yield (
        f"Replayed, real output fell inside the 90% forecast band in {round(found.inside * found.stretches)} of "
        f"{found.stretches} stretches of {words.duration(found.stretch_minutes)} ({found.inside:.0%})."
    )
    if found.too_sure:
        yield (
            f"Warning: the model is too sure of this machine. Output was under the band {found.below:.0%} of the time "
            f"and over it {found.above:.0%}, where 5% each would be right. Take small miss chances as too small."
        )
    if found.drifted_since:
        yield (
            f"Warning: the machine has drifted. It ran {found.uptime_lately:.0%} of the time lately, and "
            f"{found.uptime_before:.0%} before. Use only the stops since {found.drifted_since}."
        )


def replay_view(found: Replay) -> View:
    rows = np.array([astuple(point) for point in found.points]) / found.stretch_minutes
    across = f"Stretches of {words.duration(found.stretch_minutes)}, in order"
    chart = bands_chart(across, "Time running", [str(n + 1) for n in range(len(rows))], rows, words.percent)
    shares = {"One kind": found.inside_with_one_kind, "Two kinds": found.inside_with_two_kinds}
    cells = [[Cell(name), chance_cell(share), chance_cell(0.9)] for name, share in shares.items()]
    return View("Replay", chart, Table("The log replayed", ["Fit", "Inside the band", "Should be"], cells))
