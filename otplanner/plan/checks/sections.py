"""The sound pieces of a plan's JSON, so that one bad cell does not hide the problems elsewhere."""

from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import ValidationError

from otplanner.plan.fields import Instant, Record, read_instant
from otplanner.plan.model import (
    Calendar,
    Changeover,
    Demand,
    Limit,
    Machine,
    Opportunity,
    OvertimePattern,
    Part,
    Plan,
    Run,
    Status,
)
from otplanner.plan.uncertain import DeliveryPart, StockDemand, StockPart, StockStatus, kind_of

R = TypeVar("R", bound=Record)


class Sections:
    """Each section is None, and each row absent, if it did not pass the checks of its own keys."""

    def __init__(self, data: dict[str, Any], whole: Plan | None) -> None:
        self._data, self._whole = data, whole
        self.dated = data.get("calendar") is not None
        self.calendar = self._section("calendar", Calendar)
        self.machine = self._section("machine", Machine)
        self.kind = kind_of(data)
        stock = self.kind == "single-part"
        self.status = self._section("status", StockStatus if stock else Status)
        parts: dict[str, type[Part]] = {"single-part": StockPart, "single-delivery": DeliveryPart}
        self.parts = self._rows("parts", parts.get(self.kind, Part))
        self.runs = self._rows("runs", Run)
        self.demands = self._rows("demands", StockDemand if stock else Demand)
        self.overtime = self._rows("overtime", Opportunity)
        self.changeovers = self._rows("changeovers", Changeover)
        self.patterns = self._rows("overtime_patterns", OvertimePattern)
        self.limits = self._rows("limits", Limit)
        self.horizon = whole.horizon if whole else _instant(data.get("horizon"))
        self.idle_decisions = [_instant(value) for value in self.written_rows("idle_decisions")]

    def written_rows(self, table: str) -> list[Any]:
        rows = self._data.get(table)
        return rows if isinstance(rows, list) else []

    def written_names(self, table: str, key: str) -> Iterator[tuple[int, str]]:
        """Row and text of a column, from bad rows too."""
        for index, row in enumerate(self.written_rows(table)):
            if isinstance(row, dict) and isinstance(name := row.get(key), str) and name.strip():
                yield index, name

    def _section(self, key: str, kind: type[R]) -> R | None:
        if self._whole is None:
            return _sound(kind, self._data.get(key, {}))
        section: R | None = getattr(self._whole, key, None)
        return section

    def _rows(self, table: str, kind: type[R]) -> dict[int, R]:
        if self._whole is not None:
            return dict(enumerate(getattr(self._whole, table, ())))
        rows = ((index, _sound(kind, row)) for index, row in enumerate(self.written_rows(table)))
        return {index: row for index, row in rows if row is not None}


def _instant(value: object) -> Instant | None:
    try:
        return read_instant(value)
    except ValueError:
        return None


def _sound(kind: type[R], data: object) -> R | None:
    try:
        return kind.model_validate(data)
    except ValidationError:
        return None
