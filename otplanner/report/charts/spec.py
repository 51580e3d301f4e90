"""The description of a chart. Colours are roles, which the light and dark themes fill in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from otplanner.engine.arrays import Floats

Colour = Literal["policy", "plain", "up", "down", "major", "penalty", "ink", "faint", "accent", "offer"]
Dash = Literal["solid", "dashed", "dotted"]
Symbol = Literal["circle", "up", "down", "diamond", "star", "square"]
SERIES: tuple[tuple[Colour, Dash], ...] = (
    ("policy", "solid"),
    ("down", "dashed"),
    ("up", "dotted"),
    ("major", "solid"),
    ("plain", "dashed"),
    ("offer", "dotted"),
)
Range = tuple[float, float]
Ticks = list[tuple[float, str]]


@dataclass(frozen=True, kw_only=True)
class Drawn:
    layer: str = ""  # its name in the legend; unnamed items are always shown
    colour: Colour = "ink"
    opacity: float = 1.0


@dataclass(frozen=True)
class Line(Drawn):
    """NaN breaks the line."""

    x: ArrayLike
    y: ArrayLike
    width: float = 2.0
    dash: Dash = "solid"


@dataclass(frozen=True)
class Area(Drawn):
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike


@dataclass(frozen=True)
class Boxes(Drawn):
    """Rectangles, widened by `pixels` to the left and right so that one of no width is a column."""

    corners: ArrayLike  # [box]: left, right, bottom, top
    pixels: Range = (0.0, 0.0)
    strengths: ArrayLike | None = None  # [box]: factors on the opacity


@dataclass(frozen=True)
class Marks(Drawn):
    x: ArrayLike
    y: ArrayLike
    symbol: Symbol = "circle"
    size: float = 9.0
    hollow: bool = False


@dataclass(frozen=True)
class Note(Drawn):
    x: float
    y: float
    text: str
    anchor: Range = (0.0, 1.0)  # the point of the text's box, from its top left, that stands at x, y


Item = Line | Area | Boxes | Marks | Note


@dataclass(frozen=True)
class Scale:
    title: str
    range: Range
    ticks: Callable[[float, float, int], Ticks]  # from, to, the most that fit


@dataclass(frozen=True)
class Hover:
    text: str
    items: Sequence[Item] = ()
    key: tuple[str, int] | None = None  # the table and row that a click here selects


@dataclass(frozen=True)
class Thinned:
    """A layer too dense to draw whole."""

    sample: Item  # for the legend
    in_view: Callable[[Range, Range], Item]


@dataclass(frozen=True)
class Chart:
    title: str
    x: Scale
    y: Scale
    items: Sequence[Item]
    hover: Callable[[float, float, float], Hover] | None = None  # x, y, and how far in x counts as near
    thinned: Thinned | None = None
    mark: Callable[[str, int], Sequence[Item]] | None = None  # highlights a table's row
    strip: Sequence[tuple[float, float, str, str]] = ()  # stretches of x under the chart, with a name and a short one
    hidden: frozenset[str] = frozenset()  # layers that start switched off


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float)


def unzipped(points: ArrayLike) -> tuple[Floats, Floats]:
    x, y = floats(points).reshape(-1, 2).T
    return x, y


def padded(values: ArrayLike, share: float = 0.06, least: float = 1e-6) -> Range:
    """The range of some values, with room around them."""
    finite = floats(values)[np.isfinite(floats(values))]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    room = max(share * (high - low), (least - (high - low)) / 2)
    return low - room, high + room


def segments(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> tuple[Floats, Floats]:
    """Separate strokes as the points of one Line."""
    ends = np.broadcast_arrays(floats(x0), floats(x1), np.nan, floats(y0), floats(y1), np.nan)
    return np.stack(ends[:3], axis=-1).ravel(), np.stack(ends[3:], axis=-1).ravel()
