"""The findings on one sheet."""

from collections.abc import Callable
from dataclasses import dataclass, field

Place = tuple[int, int]  # row and column, from 0
HIDDEN, STRUCK = "hidden", "struck through"


@dataclass(frozen=True)
class Survey:
    cells: dict[Place, str] = field(default_factory=dict)  # in place of what the reader gives
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last cell
    marked_rows: dict[int, str] = field(default_factory=dict)


Surveyor = Callable[[str], Survey]  # given the sheet's name
