"""The shop's overtime on one clock, and the crews that each path has in use."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from otplanner.analysis.solving.result import Result
from otplanner.engine.arrays import Mask
from otplanner.plan.fields import WEEKDAYS
from otplanner.plan.shop import Shop

DIGITS = 4
Key = tuple[int, int]  # a press, and one of its opportunities


@dataclass(frozen=True)
class Offered:
    """Times are in minutes on the shop's clock."""

    start: float
    lengths: tuple[float, ...]
    booked: float
    crews: int | None  # on the day of its start; None if there is no limit

    @property
    def end(self) -> float:
        return round(self.start + max(self.booked, *self.lengths), DIGITS)


def on_shop_clock(result: Result, minutes: float) -> float:
    return round(result.timeline.clock.local(0).timestamp() / 60 + minutes, DIGITS)


def offered_overtime(shop: Shop, results: Mapping[int, Result]) -> dict[Key, Offered]:
    """All that is booked or may still be, by its start."""
    found = {}
    for press, result in results.items():
        clock = result.timeline.clock
        for index in {span.opportunity for span in result.timeline.axis.spans if span.opportunity is not None}:
            row = result.plan.overtime[index]
            start = clock.minutes(row.start)
            found[press, index] = Offered(
                on_shop_clock(result, start),
                tuple(option.minutes for option in row.options),
                result.plan.status.overtime.get(row.id, 0.0),
                shop.crews_on(WEEKDAYS[clock.local(start).weekday()]),
            )
    return dict(sorted(found.items(), key=lambda item: (item[1].start, item[0])))


def slots_of(offered: Mapping[Key, Offered]) -> list[list[Key]]:
    """Overtime that overlaps in time, such as one night's."""
    slots, reached = list[list[Key]](), -np.inf
    for key, each in offered.items():
        if each.start >= reached:
            slots.append([])
        slots[-1].append(key)
        reached = max(reached, each.end)
    return slots


class CrewBook:
    """How many presses work in each stretch between two starts or ends, on each path."""

    def __init__(self, offered: Mapping[Key, Offered], paths: int, more_crews: int) -> None:
        self._offered, self._more = offered, more_crews
        ends = (round(each.start + n, DIGITS) for each in offered.values() for n in (0, each.booked, *each.lengths))
        self._edges = sorted(set(ends))
        self.working = np.zeros((len(self._edges), paths), dtype=np.int16)
        for key, each in offered.items():
            self.working[self.stretches(key, 0, each.booked)] += 1

    def stretches(self, key: Key, held: float, minutes: float) -> slice:
        start = self._offered[key].start
        return slice(*(bisect_left(self._edges, round(start + n, DIGITS)) for n in (held, minutes)))

    def is_free(self, key: Key, held: float, minutes: float, paths: np.ndarray) -> Mask:
        crews, working = self._offered[key].crews, self.working[self.stretches(key, held, minutes), paths]
        return np.asarray(working.max(axis=0, initial=0) < (np.inf if crews is None else crews + self._more))

    def book(self, key: Key, held: float, minutes: float, paths: np.ndarray) -> None:
        self.working[self.stretches(key, held, minutes), paths] += 1
