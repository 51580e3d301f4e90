"""Progress as runs, parts and pieces."""

import math
from collections import Counter
from dataclasses import dataclass

from otplanner.engine.case import Case
from otplanner.report import words


@dataclass(frozen=True)
class Place:
    run: int
    pieces: float
    changeover_left: float
    finished: bool


def _minutes(minutes: float) -> str:
    return words.duration(math.floor(minutes) if minutes >= 3 else minutes)


class Places:
    def __init__(self, case: Case) -> None:
        self._runs, self._route = case.plan.runs, case.route
        self._runs_of = Counter(run.part for run in self._runs)

    def at(self, progress: float) -> Place:
        segment = self._route.segment_at(progress)
        run = segment // 2
        beyond = max(progress, 0.0) - float(self._route.edges[2 * run + 1])
        made = max(beyond, 0.0) * float(self._route.pieces_per_minute[run])
        return Place(run, made, max(-beyond, 0.0), progress >= self._route.length - 1e-7)

    def run_name(self, run: int) -> str:
        part = self._runs[run].part
        return part if self._runs_of[part] == 1 else f"{part} (run {run + 1})"

    def mark(self, progress: float) -> str:
        """A threshold, to stand in a table or after "before"."""
        place = self.at(progress)
        if place.finished:
            return "the end of the schedule"
        if place.changeover_left:
            return f"{_minutes(place.changeover_left)} before {self.run_name(place.run)} starts"
        return f"{words.whole_pieces_above(place.pieces):,} pcs of {self.run_name(place.run)}"

    def under(self, progress: float) -> str:
        """The condition of being below a threshold, in few words."""
        place = self.at(progress)
        return self.short_of(progress) if place.finished or place.changeover_left else f"under {self.mark(progress)}"

    def reading(self, progress: float) -> str:
        """Where the machine stands."""
        place = self.at(progress)
        if place.finished:
            return "schedule finished"
        if place.changeover_left:
            return f"changeover to {self.run_name(place.run)}, {words.duration(place.changeover_left)} left"
        return f"{self.run_name(place.run)}, {words.pieces(place.pieces)} pcs made"

    def short_of(self, progress: float, after: float | None = None) -> str:
        """The condition of being below a threshold. It is brief if it follows one in the same run."""
        place = self.at(progress)
        if place.finished:
            return "the schedule is not finished"
        name, count = self.run_name(place.run), words.whole_pieces_above(place.pieces)
        if place.changeover_left:
            return f"the changeover to {name} has more than {_minutes(place.changeover_left)} to go"
        if after is not None and self.same_run(progress, after):
            return f"{count:,}"
        return f"fewer than {count:,} pcs of {name} are made"

    def same_run(self, one: float, other: float) -> bool:
        places = self.at(one), self.at(other)
        return places[0].run == places[1].run and not any(p.changeover_left or p.finished for p in places)


class StockPlaces(Places):
    """For a single part, whose progress is its stock."""

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._top = case.bounds[1]

    def mark(self, progress: float) -> str:
        return "any stock" if progress >= self._top else f"a stock of {words.whole_pieces_above(progress):,}"

    def reading(self, progress: float) -> str:
        return f"{words.pieces(abs(progress))} pcs {'owed' if progress < 0 else 'in stock'}"

    def short_of(self, progress: float, after: float | None = None) -> str:
        count = f"{words.whole_pieces_above(progress):,}"
        if progress >= self._top:
            return "the stock is at any level"
        return count if after is not None and self.same_run(progress, after) else f"the stock is under {count} pcs"

    def under(self, progress: float) -> str:
        return self.short_of(progress)

    def same_run(self, one: float, other: float) -> bool:
        return max(one, other) < self._top


def places_of(case: Case) -> Places:
    return Places(case) if case.rises_only else StockPlaces(case)
