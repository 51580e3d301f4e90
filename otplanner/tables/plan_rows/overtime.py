"""Overtime rows whose end or deadline is given from their start."""

from datetime import datetime, time, timedelta
from typing import Any

from otplanner.editing.cells.kinds import as_datetime
from otplanner.plan.checks.sections import Sections
from otplanner.plan.clock import Clock
from otplanner.plan.convert import to_json_value
from otplanner.tables.plan_rows.cells import CellReader
from otplanner.tables.plan_rows.records import Record

DAY = timedelta(days=1)


def settle_overtime(reader: CellReader, records: list[Record]) -> None:
    """A time alone is the last such before the start for a deadline, and the first after it for an end."""
    calendar = Sections(reader.context.data, None).calendar
    clock = Clock(calendar) if calendar else None
    for record in records:
        values, start = record.values, as_datetime(record.values.get("start"))
        for name in ("decide_by", "end"):
            if isinstance(values.get(name), timedelta):
                time_of_day = values.pop(name)
                if start:
                    at = datetime.combine(start.date(), time(), start.tzinfo) + time_of_day
                    values[name] = to_json_value(at + DAY * (at <= start) if name == "end" else at - DAY * (at > start))
        if (end := values.pop("end", None)) is not None and "start" in values:
            length = _minutes(clock, end) - _minutes(clock, values["start"])
            if length <= 0:
                reader.complain(*record.cell_of("end", reader.layout), "This is not after the start. Correct it.")
            values["length_1"] = to_json_value(float(length))
            record.cells["length_1"] = record.row, reader.layout.columns.get("end", 0)


def _minutes(clock: Clock | None, instant: Any) -> float:
    if (at := as_datetime(instant)) is None:
        return float(instant)
    return clock.minutes(at) if clock else (at.replace(tzinfo=None) - datetime.min) / timedelta(minutes=1)
