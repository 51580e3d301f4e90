"""A shop: several presses, each a plan file of its own, and the overtime crews that they share."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from otplanner.plan.checks.key_errors import problems_from
from otplanner.plan.fields import WEEKDAYS, Count, Record, Text, Weekday
from otplanner.plan.problems import PlanError, Problem, quoted
from otplanner.plan.size_limits import MAX_PRESSES

SHOP_FORMAT, SHOP_VERSION = "otshop", 1


class Crews(Record):
    presses: Count
    days: Annotated[tuple[Weekday, ...], Field(min_length=1)] | None = None


class Shop(Record):
    format: Literal["otshop"]
    version: Literal[1]
    name: Text = ""
    presses: Annotated[
        tuple[Annotated[str, Field(strict=True, min_length=1, max_length=4000)], ...], Field(max_length=MAX_PRESSES)
    ]
    crews: Annotated[tuple[Crews, ...], Field(max_length=8)] = ()

    def crews_on(self, day: Weekday) -> int | None:
        """A row that names the day beats one for all days. None if there is no limit."""
        rows = sorted((row for row in self.crews if day in (row.days or WEEKDAYS)), key=lambda row: row.days is None)
        return rows[0].presses if rows else None

    def with_crews(self, by_day: dict[Weekday, int | None]) -> "Shop":
        days: dict[int, list[Weekday]] = {}
        for day, presses in by_day.items():
            if presses is not None:
                days.setdefault(presses, []).append(day)
        rows = (Crews(presses=n, days=tuple(each) if len(each) < len(WEEKDAYS) else None) for n, each in days.items())
        return self.model_copy(update={"crews": tuple(rows)})


def new_shop() -> Shop:
    return Shop(format="otshop", version=1, presses=())


def to_shop(data: object) -> Shop:
    """The shop, or a PlanError with all its problems."""
    if not isinstance(data, dict) or data.get("format") != SHOP_FORMAT:
        remedy = f'Open an .otshop file: it begins with "format": "{SHOP_FORMAT}".'
        raise PlanError([Problem(("format",), "This is not an otplanner shop.", remedy)])
    if type(version := data.get("version")) is int and version > SHOP_VERSION:
        cause = f"The shop has version {quoted(version)}, and this otplanner reads up to version {SHOP_VERSION}."
        raise PlanError([Problem(("version",), cause, "Install a newer otplanner to open it.")])
    try:
        shop = Shop.model_validate(data)
    except ValidationError as error:
        raise PlanError(problems_from(error.errors(include_url=False), Shop)) from None
    if problems := list(_repeats(shop)):
        raise PlanError(problems)
    return shop


def _repeats(shop: Shop) -> Iterator[Problem]:
    first_rows: dict[str | None, int] = {}
    for index, row in enumerate(shop.crews):
        for day in row.days or (None,):
            if (first := first_rows.setdefault(day, index)) != index:
                cause = f"Row {first + 1} already gives the crews for {day.title() if day else 'all days'}."
                yield Problem(("crews", index), cause, "Give each day in one row only.")
