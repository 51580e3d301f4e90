"""Was it right? The journal's forecasts beside what came true."""

import numpy as np

from otplanner.analysis.solving.result import Result
from otplanner.analysis.track_record.keeping import up_to_date
from otplanner.analysis.track_record.verdict import COUNTING_SLACK, LEAST_STRETCHES, Verdict, judge
from otplanner.plan.clock import Clock
from otplanner.plan.journal import Journal
from otplanner.report.answers.answer import Answer, View
from otplanner.report.charts.bands import bands_chart
from otplanner.report.charts.plain import Bars, bar_chart
from otplanner.report.wording import words
from otplanner.report.wording.table import Cell, Table, chance_cell, duration_cell, pieces_cell, time_cell

HOW = "The record grows by itself as you enter the time and the count, about once a shift."
CHECK = "Check the rates, and fit the machine to a recent stop log."
FINDINGS = {
    "right": "The forecasts have held.",
    "slower": f"Warning: the machine is slower than the plan says. {CHECK}",
    "faster": f"Warning: the machine is faster than the plan says. {CHECK}",
    "too sure": f"Warning: the machine varies more than the plan says. {CHECK}",
}


def track_record_answer(result: Result) -> Answer:
    clock = result.timeline.clock
    if not clock.calendar:
        return Answer("There is no track record.", "It is kept for plans with dates and shifts.")
    found = judge(journal := up_to_date(result))
    count = len(found.stretches)
    if not count:
        return Answer("There is too little to judge yet.", HOW)
    headline = FINDINGS.get(
        found.finding, f"There is too little to judge yet: {count} of {LEAST_STRETCHES} counts needed."
    )
    inside = count - found.below - found.above
    expected, seen = f"{found.expected_misses:.1f}" if found.expected_misses >= 0.05 else "none", found.misses
    detail = [
        f"Progress was inside its band at {inside} of {words.count(count, 'count')}, behind at {found.below} and ahead "
        f"at {found.above}; 9 in 10 should be inside.",
        _overtime_words(found),
        f"Short shipments: {expected} expected, and by the counts {seen or 'none'} seen, among {found.shipments:,}.",
        "That is too many for bad luck." * found.too_many_misses,
    ]
    if found.finding == "right" and found.too_many_misses:
        headline = "Progress has kept to the forecasts, but more shipments went short than expected."
    views = [_progress(found, clock), _overtime(found, clock), _shipments(found, journal, clock)]
    return Answer(headline, " ".join(filter(None, detail)), views)


def _overtime_minutes(found: Verdict) -> tuple[float, float]:
    return sum(each.advised for each in found.overtime), sum(each.booked or 0 for each in found.overtime)


def _overtime_words(found: Verdict) -> str:
    advised, booked = (words.duration(minutes) if minutes else "none" for minutes in _overtime_minutes(found))
    same = sum(each.advised == each.booked for each in found.overtime)
    decisions = f"alike in {same} of {words.count(len(found.overtime), 'decision')}"
    return f"Overtime: {advised} advised and {booked} booked, {decisions}." * bool(found.overtime)


def _progress(found: Verdict, clock: Clock) -> View:
    times = [clock.minutes(each.until) for each in found.stretches]
    rows = np.array([(*each.band, each.progress) for each in found.stretches])
    rows[:, [0, 2]] += -COUNTING_SLACK, COUNTING_SLACK
    shares = rows / np.array([[each.worked] for each in found.stretches])
    chart = bands_chart("Each count", "Progress", list(map(clock.day_words, times)), shares, "{:.0%}".format)
    cells = [
        [
            time_cell(clock, at),
            Cell(f"{each.part}, {words.pieces(each.counter)} pcs"),
            duration_cell(each.worked),
            Cell(f"{words.duration(each.band[0])} to {words.duration(each.band[2])}", each.band[1]),
            duration_cell(each.progress),
        ]
        for at, each in zip(times, found.stretches, strict=True)
    ]
    return View("Progress", chart, Table("Progress", ["Count", "Stood at", "Worked", "Forecast", "Real"], cells[::-1]))


def _overtime(found: Verdict, clock: Clock) -> View:
    chart = bar_chart(
        "Overtime", ["Advised", "Booked"], [Bars("", "policy", _overtime_minutes(found))], say=words.duration
    )
    cells = [
        [
            time_cell(clock, clock.minutes(each.start)),
            chance_cell(each.chance),
            *(duration_cell(minutes) if minutes else Cell("none", 0) for minutes in (each.advised, each.booked)),
        ]
        for each in reversed(found.overtime)
    ]
    return View("Overtime", chart, Table("Overtime", ["From", "Chance of use", "Advised", "Booked"], cells))


def _shipments(found: Verdict, journal: Journal, clock: Clock) -> View:
    chart = bar_chart(
        "Shipments short", ["Expected", "Seen"], [Bars("", "policy", [found.expected_misses, found.misses])]
    )
    short = [each for stretch in journal.stretches for each in stretch.short]
    cells = [[Cell(each.part), time_cell(clock, clock.minutes(each.due)), pieces_cell(each.pieces)] for each in short]
    return View("Shipments", chart, Table("Shipments that went short", ["Part", "Due", "Short by about"], cells[::-1]))
