"""The one way in which the next decision is most likely to differ from its headline."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from otplanner.analysis.solving.deadlines import Booking, Deadline
from otplanner.engine.arrays import UP
from otplanner.report.wording.places import Places

WORTH_SAYING = 0.005
NEGLIGIBLE = 0.001  # a chance for which a condition need not be hedged
SECOND_STATE = 0.2  # of the first state's loss


@dataclass(frozen=True)
class Departure:
    """In one machine state, a range of progress in which the headline is not the best."""

    state: int
    low: float
    high: float
    bookings: tuple[Booking, ...]  # the likeliest first
    chance: float
    loss: float

    @property
    def shape(self) -> tuple[bool, bool]:
        return math.isfinite(self.low), math.isfinite(self.high)


@dataclass(frozen=True)
class Exceptional:
    bookings: tuple[Booking, ...]
    condition: str
    chance: float


def likeliest_exception(deadline: Deadline, headline: Booking, places: Places) -> Exceptional | None:
    departures = [each for state in range(deadline.states) for each in _departures(deadline, headline, state)]
    likely = [each for each in departures if each.chance >= WORTH_SAYING]
    if not likely:
        return None
    first = max(likely, key=lambda each: each.loss)
    akin = [each for each in likely if each.state != first.state and each.shape in (first.shape, (False, False))]
    second = max(akin, key=lambda each: each.loss, default=None)
    if second and second.state == UP and second.shape == first.shape:
        first, second = second, first  # the running machine is the usual case, so it reads best first
    elif second and second.loss < SECOND_STATE * first.loss:
        second = None
    others = [state for state in range(deadline.states) if state != first.state]
    any_state = all(_chance_of_headline(deadline, headline, first, state) < NEGLIGIBLE for state in others)
    condition = _condition(first, places, with_state=not any_state)
    chance = deadline.chance(first.low, first.high, None if any_state else first.state)
    if not second or (more := second.chance - any_state * deadline.chance(first.low, first.high, second.state)) <= 0:
        return Exceptional(first.bookings, condition, chance)
    if first.shape == second.shape == (False, True) and any_state and places.same_run(first.high, second.high):
        condition += f", or {places.count(second.high)} if the machine is {places.state_name(second.state)}"
    else:
        condition += f", or if {_condition(second, places, with_state=True)}"
    return Exceptional(tuple(dict.fromkeys(first.bookings + second.bookings)), condition, chance + more)


def _departures(deadline: Deadline, headline: Booking, state: int) -> Iterator[Departure]:
    for departs, group in groupby(deadline.bands(0, state), lambda band: band.booking != headline):
        bands = list(group)
        low, high = bands[0].low, bands[-1].high
        if not departs or not (chance := deadline.chance(low, high, state)):
            continue
        chances: dict[Booking, float] = {}
        for band in bands:
            chances[band.booking] = chances.get(band.booking, 0.0) + deadline.chance(band.low, band.high, state)
        ranked = sorted(chances, key=chances.__getitem__, reverse=True)
        yield Departure(
            state,
            low if deadline.chance(high=low, state=state) >= NEGLIGIBLE else -math.inf,
            high if deadline.chance(low=high, state=state) >= NEGLIGIBLE else math.inf,
            (ranked[0], *(booking for booking in ranked[1:] if chances[booking] >= WORTH_SAYING)),
            chance,
            deadline.expected_loss(headline, low, high, state),
        )


def _chance_of_headline(deadline: Deadline, headline: Booking, within: Departure, state: int) -> float:
    return sum(
        deadline.chance(max(band.low, within.low), min(band.high, within.high), state)
        for band in deadline.bands(0, state)
        if band.booking == headline
    )


def _condition(departure: Departure, places: Places, *, with_state: bool) -> str:
    has_low, has_high = departure.shape
    parts = [f"the machine is {places.state_name(departure.state)}"] * (with_state or not (has_low or has_high))
    if has_low and has_high:
        parts.append(places.between(departure.low, departure.high))
    elif has_low or has_high:
        parts.append(places.reached(departure.low) if has_low else places.short_of(departure.high))
    return " and ".join(parts)
