"""What came true, against the bands that were forecast."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from otplanner.report.charts.scales import number_scale, spaced
from otplanner.report.charts.spec import Boxes, Chart, Hover, Item, Line, Marks, Scale, Ticks, floats, padded, segments


def bands_chart(across: str, up: str, labels: Sequence[str], rows: ArrayLike, say: Callable[[float], str]) -> Chart:
    """Each row has the low, the middle and the high end of a band, then the real value."""
    low, median, high, real = floats(rows).T
    x, outside = np.arange(len(labels)), (real < low - 1e-6) | (real > high + 1e-6)
    items: list[Item] = [
        Boxes(
            np.column_stack([x - 0.36, x + 0.36, low, high]), layer="Forecast, 9 in 10", colour="policy", opacity=0.25
        ),
        Line(*segments(x - 0.36, median, x + 0.36, median), 1.5, layer="Forecast, 9 in 10", colour="policy"),
        Marks(x[~outside], real[~outside], size=7, layer="Real"),
        Marks(x[outside], real[outside], "diamond", 11, layer="Real, outside the band", colour="down"),
    ]

    def ticks(start: float, end: float, most: int) -> Ticks:
        return spaced(((float(n), label) for n, label in enumerate(labels)), start, end, max(2, most // 2))

    def hover(at: float, _: float, near: float) -> Hover:
        n = int(np.clip(round(at), 0, len(labels) - 1))
        return Hover(f"{labels[n]}\nForecast {say(low[n])} to {say(high[n])}\nReal {say(real[n])}")

    scales = (
        Scale(across, (-0.8, len(labels) - 0.2), ticks),
        number_scale(up, padded([*low, *high, *real], 0.1, 0.02), say),
    )
    return Chart(up, *scales, items, hover)
