"""The kinds of value that a plan holds, and how each is read from JSON."""

import math
import re
from contextlib import suppress
from datetime import date, datetime
from functools import cache
from typing import Annotated, Literal, get_args
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainValidator
from pydantic_core import PydanticCustomError

from otplanner.plan.problems import did_you_mean, quoted
from otplanner.plan.size_limits import MAX_NUMBER

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
MachineState = Literal["up", "down", "major"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
MACHINE_STATES: tuple[MachineState, ...] = get_args(MachineState)
NEVER = math.inf  # the MTBF of a machine that never fails: null in a file
YEARS = range(1970, 2200)


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def gives(self, key: str) -> bool:
        """Whether the key is written out, even at its default."""
        return key in self.model_fields_set


def refusal(cause: str, remedy: str) -> PydanticCustomError:
    return PydanticCustomError("worded", "", {"cause": cause, "remedy": remedy})


def read_instant(value: object) -> float | datetime:
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= MAX_NUMBER:
        return float(value)
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", value):
        try:
            value = datetime.fromisoformat(value)
        except ValueError:
            raise refusal(f"{quoted(value)} is no real date and time.", "Check the day and the hour.") from None
    if value == {}:
        raise refusal("This is missing.", "Fill it in.")
    if not isinstance(value, datetime):
        raise refusal(
            f"{quoted(value)} is not a time.",
            "Give a date and time such as 2027-04-05T06:00, or working minutes if the plan has no calendar.",
        )
    if value.year not in YEARS:
        raise refusal(f"The year {value.year} is out of range.", f"Give a year from {YEARS[0]} to {YEARS[-1]}.")
    return value


def _read_time_of_day(value: object) -> str:
    if isinstance(value, str) and re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00", value):
        return value.zfill(5)
    raise refusal(f"{quoted(value)} is not a time of day.", "Give hours and minutes, such as 06:00 or 22:30.")


def _read_day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise refusal(f"{quoted(value)} is not a date.", "Give one such as 2027-04-05.")


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones())


def _check_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        remedy = f"{did_you_mean(name, zone_names())}Give a name such as America/Detroit or Europe/Berlin."
        raise refusal(f"{quoted(name)} is not a known time zone.", remedy) from None
    return name


def _check_name(name: str) -> str:
    if not name.strip():
        raise refusal("The name is blank.", "Type a name.")
    return name


Text = Annotated[str, Field(strict=True, max_length=200)]
Name = Annotated[Text, AfterValidator(_check_name)]
Zone = Annotated[Text, AfterValidator(_check_zone)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True, ge=-MAX_NUMBER, le=MAX_NUMBER)]
Amount = Annotated[float, Field(strict=True, ge=0, le=MAX_NUMBER)]
Positive = Annotated[float, Field(strict=True, ge=0.001, le=MAX_NUMBER)]
Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000)]
Instant = Annotated[float | datetime, PlainValidator(read_instant)]
Day = Annotated[date, PlainValidator(_read_day)]
Weeks = Annotated[int, Field(strict=True, ge=1, le=52)]
TimeOfDay = Annotated[str, PlainValidator(_read_time_of_day)]
# Leaving the key out gives None (inherit); writing null gives NEVER.
Uptime = Annotated[Positive | None, AfterValidator(lambda minutes: NEVER if minutes is None else minutes)]
