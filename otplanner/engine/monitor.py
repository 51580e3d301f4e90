"""Progress and cancel hooks, handed down through the parts of a job."""

from collections.abc import Callable
from dataclasses import dataclass, replace

ProgressHook = Callable[[float], object]
CancelHook = Callable[[], bool]


class Cancelled(Exception):
    """The cancel hook returned true."""


@dataclass(frozen=True)
class Monitor:
    progress: ProgressHook | None = None
    cancelled: CancelHook | None = None
    start: float = 0.0
    width: float = 1.0

    def check(self) -> None:
        if self.cancelled and self.cancelled():
            raise Cancelled

    def report(self, done: float) -> None:
        self.check()
        if self.progress:
            self.progress(min(1.0, self.start + self.width * done))

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor for the share of this job between two fractions."""
        return replace(self, start=self.start + self.width * start, width=self.width * (end - start))

    def nth(self, index: int, count: int) -> "Monitor":
        return self.part(index / count, (index + 1) / count)
