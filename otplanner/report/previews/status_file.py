"""What a status file says."""

from otplanner.editing.time.floor_status import Reading
from otplanner.plan.clock import Clock
from otplanner.plan.model import Plan
from otplanner.report.wording import words
from otplanner.report.wording.table import Cell, Table
from otplanner.tables.logs.columns import STATUS_FIELDS, TITLES, LogLayout

FIELD_TITLES = {name: TITLES[name] for name in STATUS_FIELDS} | {"start": "Time"}
SHOWN_ROWS = 12


def status_preview(layout: LogLayout) -> Table:
    names = [name for name in STATUS_FIELDS if name in layout.columns]
    rows = [[Cell(layout.label(row, name)) for name in names] for row in layout.rows[-SHOWN_ROWS:]]
    return Table("Its last rows", [FIELD_TITLES[name] for name in names], rows)


def reading_words(reading: Reading, plan: Plan) -> str:
    clock = Clock(plan.calendar)
    state = (", down" if reading.down_since else ", not down") * reading.state_known
    return f"At {clock.words(clock.minutes(reading.time))}: {reading.part}, {words.pieces(reading.count)} pcs{state}."
