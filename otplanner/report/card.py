"""The supervisor's overtime card: when to look, what to compare, and what to book."""

import numpy as np

from otplanner.analysis.result import Band, DecisionPolicy, Result
from otplanner.plan.fields import MACHINE_STATES
from otplanner.report import words
from otplanner.report.advice import Adviser
from otplanner.report.table import Cell, Table, chance_cell, time_cell

HOW_TO_READ = (
    "At each time, look at the machine and take the first line that is true; if none is, book nothing. An earlier "
    "run on the machine counts as under. After a booking, or if you are far behind these counts, ask for a new card."
)


def card_table(result: Result) -> Table:
    adviser, clock, rows = Adviser(result, relative=False), result.timeline.clock, []
    for decision in result.decisions:
        opportunity, ledger = result.plan.overtime[decision.event.opportunity], decision.ledgers[0]
        title = adviser.title(decision)
        if clock.calendar and not decision.event.held:
            start = clock.words(clock.minutes(opportunity.start))
            title = start if start.startswith(f"{title} ") else f"{title}\n{start}"
        answers = [Cell("\n".join(_lines(result, adviser, decision, bands))) for bands in ledger.bands.values()]
        rows.append(
            [
                time_cell(clock, decision.event.at),
                Cell(title),
                *answers,
                chance_cell(decision.use_probability),
            ]
        )
    states = [f"Machine {words.STATE_NAMES[state]}: book" for state in MACHINE_STATES[: result.case.route.states]]
    return Table("Overtime card", ["Look at", "For", *states, "Chance"], rows)


def _lines(result: Result, adviser: Adviser, decision: DecisionPolicy, bands: tuple[Band, ...]) -> list[str]:
    reach = float(np.interp(decision.event.working, result.outlook.working, result.outlook.reach[0]))
    shown = [band for band in bands if band in adviser.ladder(bands) or band.high > max(reach, adviser.passed)]
    if not shown:
        return ["Nothing"]
    lines: list[str] = []
    covered = max(adviser.passed, reach)
    for band in shown:
        if band.low > covered:
            lines.append(f"{'Nothing' if lines else 'Replan'} if {adviser.places.under(band.low)}")
        lines.append(
            f"{'On to ' * bool(decision.event.held)}{words.duration(band.minutes)} if {adviser.places.under(band.high)}"
        )
        covered = band.high
    return lines
