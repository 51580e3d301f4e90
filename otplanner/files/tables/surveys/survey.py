"""The findings on one sheet."""

from dataclasses import dataclass, field

Place = tuple[int, int]  # row and column, from 0


@dataclass(frozen=True)
class Survey:
    faults: dict[Place, str] = field(default_factory=dict)
    codes: dict[Place, str] = field(default_factory=dict)  # whole numbers as shown, such as 0042 for 42
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last cell

    def note_code(self, place: Place, shown: str | None) -> None:
        if shown:
            self.codes[place] = shown
