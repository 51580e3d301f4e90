"""The plan's record of what was forecast and what came of it. Progress is in minutes of the schedule."""

from typing import Annotated

from pydantic import Field

from otplanner.plan.fields import Amount, Count, Instant, Name, Number, Record
from otplanner.plan.size_limits import MAX_DEMANDS, MAX_JOURNAL_ROWS

Chance = Annotated[float, Field(strict=True, ge=0, le=1)]


class ShipmentRisk(Record):
    part: Name
    due: Instant
    chance: Chance


class Forecast(Record):
    """The one that is still to be judged."""

    time: Instant
    run: Annotated[int, Field(strict=True, ge=1)]
    part: Name
    minutes_into_run: Number
    band: Annotated[tuple[tuple[Amount, Amount, Amount, Amount], ...], Field(min_length=1)]  # worked, then 5, 50, 95%
    risks: Annotated[tuple[ShipmentRisk, ...], Field(max_length=MAX_DEMANDS)] = ()  # the others have next to none


class ShortShipment(Record):
    part: Name
    due: Instant
    pieces: Amount


class Stretch(Record):
    """From one count to the next."""

    until: Instant
    part: Name
    counter: Amount
    worked: Amount
    progress: Number
    band: tuple[Amount, Amount, Amount]
    shipments: Count = 0
    expected_misses: Amount = 0.0
    short: tuple[ShortShipment, ...] = ()


class OvertimeRecord(Record):
    id: Name
    start: Instant
    chance: Chance  # of being advised, when last forecast
    advised: Amount
    booked: Amount | None = None  # None while it is still to decide


class Journal(Record):
    forecast: Forecast | None = None
    stretches: Annotated[tuple[Stretch, ...], Field(max_length=MAX_JOURNAL_ROWS)] = ()
    overtime: Annotated[tuple[OvertimeRecord, ...], Field(max_length=MAX_JOURNAL_ROWS)] = ()
