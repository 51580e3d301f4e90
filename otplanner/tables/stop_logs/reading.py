"""A machine's stop log: a row for each stop, with two of its start, end and length."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import partial

from otplanner.analysis.reliability.fitting import Fit, fit_stops
from otplanner.analysis.reliability.stops import LoggedStop, measure
from otplanner.editing.cells import sheets
from otplanner.editing.cells.columns import Column
from otplanner.editing.cells.headings import Heading
from otplanner.plan.fields import YEARS
from otplanner.plan.model import Calendar
from otplanner.plan.problems import quoted
from otplanner.plan.size_limits import MAX_HORIZON_MINUTES
from otplanner.tables.formats.faults import is_fault, refuse_fault
from otplanner.tables.formats.opening import choose_sheet
from otplanner.tables.grid import Grid, Snag, TableError
from otplanner.tables.layouts.conventions import excel_moment, settled_notation
from otplanner.tables.layouts.filters import Filter
from otplanner.tables.layouts.heading_row import find_heading_row, with_chosen
from otplanner.tables.layouts.plan_table import data_rows
from otplanner.tables.layouts.units import DURATION_UNITS, own_factor
from otplanner.tables.plan_rows.cells import Choices
from otplanner.values.dates import Moment, read_moment
from otplanner.values.notation import Notation, Unreadable
from otplanner.values.numbers import read_minutes, readings, tidy

_START = r"\b(start\w*|begin\w*|from|von|stopped|down at|failed)\b"
_END = r"\b(end|ended|ende|finish\w*|complete\w*|until|to|bis|resum\w+|restart\w*|up at|repaired|restored)\b"
_DAY = r"\b(date|day|datum)$"
# In order of precedence: a heading goes to the first field that it fits.
FIELDS = {
    "start_date": rf"(?=.*{_START}).*{_DAY}",
    "end_date": rf"(?=.*{_END}).*{_DAY}",
    "start": rf".*{_START}|^(time|timestamp|date time|datetime|stop at)$",
    "end": rf".*{_END}",
    "date": rf".*{_DAY}",
    "duration": r".*\b(duration|dauer|length)\b|^(down ?time( time)?|minutes|mins?|hours|seconds|(lost|repair) time)$",
    "machine": r"^(machine|equipment|asset|line|press|work ?center|maschine|resource)( (id|no|name|number|\d))?$",
    "reason": r".*\b(reason|cause|category|type|grund|fault|code)\b",
    "part": r"^(part|item|product|material|article|sku)( (id|no|name|number|desc))?$",
}
_NOT_STOPS = re.compile(r"\b(production|operation|operating|shift|hour|run) (start|end)")
MOST_NAMED = 8
LENGTH = Column(("duration",), "Duration", sheets.MINUTES, "", "min")


@dataclass(frozen=True)
class LogChoices(Choices):
    skip_bad_rows: bool = False
    calendar: Calendar | None = None
    producing_hours: float | None = None


@dataclass(frozen=True)
class LogLayout:
    grid: Grid
    heading_row: int
    columns: dict[str, int]
    rows: list[int]
    notes: list[str] = field(default_factory=list)

    def label(self, row: int, name: str) -> str:
        return tidy(self.grid.label(row, self.columns.get(name)))

    def values(self, name: str) -> Counter[str]:
        return Counter(self.label(row, name) for row in self.rows) if name in self.columns else Counter()


def find_log(grids: Sequence[Grid], choices: LogChoices) -> LogLayout:
    if unknown := choices.columns.keys() - FIELDS.keys():
        raise TableError(Snag("", f"There is no field {quoted(min(unknown))}. Use {', '.join(FIELDS)}."))

    def fits(grid: Grid) -> bool:
        try:
            return _is_complete(_headings(grid, choices.columns)[1])
        except TableError:
            return False

    grid = choose_sheet(grids, choices.sheet, fits)
    heading_row, columns = _headings(grid, choices.columns)
    notes = list(grid.notes)
    return LogLayout(grid, heading_row, columns, list(data_rows(grid, heading_row, (), notes)), notes)


def fit_log(layout: LogLayout, choices: LogChoices) -> Fit:
    notes = list(layout.notes)
    downtime = measure(_LogReader(layout, choices, notes).stops(), choices.calendar, choices.producing_hours)
    if not downtime.stops:
        raise TableError(Snag("", "No stop falls within the calendar's working time. Check the plan's shifts."))
    return fit_stops(downtime, notes)


def _is_complete(columns: Mapping[str, int]) -> bool:
    return len({"start", "end", "duration"} & columns.keys()) >= 2


def _headings(grid: Grid, chosen: Mapping[str, str]) -> tuple[int, dict[str, int]]:
    def fields_of(row: int) -> dict[str, int]:
        found: dict[str, list[int]] = {}
        for number, cell in enumerate(grid.rows[row][:200]):
            name = Heading.of(cell).name
            fitting = next((each for each, pattern in FIELDS.items() if re.match(pattern, name)), None)
            if fitting and not _NOT_STOPS.search(name):
                found.setdefault(fitting, []).append(number)
        sample = grid.rows[row + 1 : row + 50]

        def cells_with(mark: str, number: int) -> int:
            return sum(mark in "".join(cells[number : number + 1]).lower() for cells in sample)

        # Of several, take the one whose cells look the part: "Qty completed" is no time, "Resource" may be a person.
        for name, mark in (("start", ":"), ("end", ":"), ("machine", "machine")):
            found.get(name, []).sort(key=partial(cells_with, mark), reverse=True)
        for edge in ("start", "end"):  # "Start date" alone holds the whole instant
            if edge not in found and f"{edge}_date" in found:
                found[edge] = found.pop(f"{edge}_date")
        return {name: numbers[0] for name, numbers in found.items()}

    heading_row = find_heading_row(grid, chosen.values(), lambda row: len(fields_of(row)))
    return heading_row, with_chosen(grid, heading_row, fields_of(heading_row), chosen)


class _LogReader:
    def __init__(self, layout: LogLayout, choices: LogChoices, notes: list[str]) -> None:
        self._layout, self._choices, self._notes, self._grid = layout, choices, notes, layout.grid
        if not _is_complete(layout.columns):
            message = "The log needs columns for two of start, end and duration. Choose them."
            raise TableError(Snag(self._grid.place(layout.heading_row), message, "column", "start"))
        dates = [
            self._cell(row, name) for name in ("date", "start", "end", "start_date", "end_date") for row in layout.rows
        ]
        lengths = [self._cell(row, "duration") for row in layout.rows]
        self._notation: Notation = settled_notation(choices.notation, self._grid.delimiter, lengths, [], dates, notes)
        unit = Heading.of(self._cell(layout.heading_row, "duration")).minutes_in_unit()
        self._unit = DURATION_UNITS[choices.duration_unit] if choices.duration_unit else unit or 1.0
        self._by_length = not {"start", "end"} <= layout.columns.keys()
        if self._by_length and not (unit or choices.duration_unit) and any(map(readings, lengths)):
            notes.append("The durations name no unit, and were read as minutes.")
        self._failed_at = "start"

    def stops(self) -> list[LoggedStop]:
        only, skip = (
            Filter(pairs, self._grid, self._layout.heading_row, self._layout.columns, self._layout.rows)
            for pairs in (self._choices.only, self._choices.skip)
        )
        machine, stops, snags, unplaced = self._layout.columns.get("machine"), [], [], 0
        for row in self._layout.rows:
            passes = only.matches(row)
            counts = all(passes.values()) and not any(skip.matches(row).values())
            unplaced += any(not passed and is_fault(self._grid.cell(row, n)) for n, passed in passes.items())
            if machine is not None and not passes.get(machine, True):
                continue
            try:
                stops.append(
                    LoggedStop(
                        *self._period(row),
                        self._layout.label(row, "machine").casefold(),
                        self._layout.label(row, "part"),
                        counts,
                    )
                )
            except Unreadable as error:
                if counts:
                    snags.append(
                        Snag(
                            self._grid.place(row, self._layout.columns.get(self._failed_at)),
                            str(error),
                            error.question or "bad rows",
                        )
                    )
        if snags and not (self._choices.skip_bad_rows and all(snag.question == "bad rows" for snag in snags)):
            raise TableError(*snags)
        if snags:
            self._notes.append(f"Rows left out as unreadable: {len(snags):,}. The first is {snags[0]}")
        if unplaced:
            self._notes.append(f"The filters left out {unplaced:,} of the rows for holding an error such as #N/A.")
        if not any(stop.counts for stop in stops):
            raise TableError(Snag("", "No stops are left to fit. Check the sheet and the filters."))
        reasons = self._layout.values("reason")
        if len(reasons) > 1 and self._layout.columns["reason"] not in {*only.values, *skip.values}:
            named = ", ".join(f"{quoted(reason)} ({count:,})" for reason, count in reasons.most_common(MOST_NAMED))
            self._notes.append(f"Every reason was counted: {named}. Filter out any that are planned or are not stops.")
        return stops

    def _cell(self, row: int, name: str) -> str:
        return self._grid.cell(row, self._layout.columns.get(name))

    def _text(self, row: int, name: str) -> str:
        self._failed_at = name
        refuse_fault(self._cell(row, name))
        if not self._cell(row, name).strip():
            raise Unreadable("The cell is blank.", "Fill it in, or leave out the rows that cannot be read.")
        return self._cell(row, name)

    def _moment(self, row: int, name: str) -> Moment:
        return read_moment(excel_moment(self._text(row, name)), self._notation)

    def _instant(self, row: int, edge: str) -> tuple[datetime, bool]:
        """Also whether its date is its own, and not one shared with the other edge."""
        moment, columns = self._moment(row, edge), self._layout.columns
        # A bare time in a workbook can come with the first day of Excel's calendar.
        day = moment.day if moment.day and moment.day.year > 1904 else None
        if moment.time is None and day is None:
            raise Unreadable(f"{quoted(self._cell(row, edge))} has no time of day.", "Add it.")
        source = next(
            (
                name
                for name in (f"{edge}_date", "date", "start_date", "start", "end_date", "end")
                if name in columns and name != edge
            ),
            edge,
        )
        own = day is not None or source == f"{edge}_date"
        day = day or self._moment(row, source).day
        if day is None or day.year not in YEARS:
            raise Unreadable(
                f"{quoted(self._cell(row, source))} has no usable date.", "Add one, or choose the date column."
            )
        at = datetime.combine(day, time()) + (moment.time or timedelta())
        return (at - moment.zone.utcoffset(None) if moment.zone and not self._choices.calendar else at), own

    def _period(self, row: int) -> tuple[datetime, datetime]:
        if self._by_length:
            text = self._text(row, "duration")
            minutes = read_minutes(text, self._notation) * (
                own_factor(text, LENGTH) or (self._unit if readings(text) else 1)
            )
            if not 0 <= minutes <= MAX_HORIZON_MINUTES:
                raise Unreadable(f"{quoted(text)} is not the length of a stop.", "Correct it.")
            if "start" in self._layout.columns:
                return (start := self._instant(row, "start")[0]), start + timedelta(minutes=minutes)
            return (end := self._instant(row, "end")[0]) - timedelta(minutes=minutes), end
        (start, _), (end, own) = self._instant(row, "start"), self._instant(row, "end")
        end += timedelta(days=end < start and not own)
        if not timedelta() <= end - start <= timedelta(minutes=MAX_HORIZON_MINUTES):
            self._failed_at = "end"
            raise Unreadable(
                f"The stop cannot end at {quoted(self._cell(row, 'end'))}, given its start.", "Correct it."
            )
        return start, end
