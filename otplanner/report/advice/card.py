"""The supervisor's overtime card: when to look, what to compare, and what to book."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from otplanner.analysis.solving.deadlines import Booking, Deadline, JointBand
from otplanner.analysis.solving.histories import Histories, histories_before
from otplanner.analysis.solving.result import DecisionPolicy, LedgerPolicy, Result
from otplanner.engine.overtime.program import MOST
from otplanner.engine.overtime.timeline import IDLE
from otplanner.plan.fields import MACHINE_STATES, MachineState
from otplanner.report.advice.bookings import BookingWords
from otplanner.report.advice.headline import overtime_chance
from otplanner.report.wording import words
from otplanner.report.wording.places import places_of
from otplanner.report.wording.states import state_names
from otplanner.report.wording.table import Cell, Table, chance_cell, time_cell

FAR_BEHIND = 0.001  # for less chance than this, a new card stands in for the lines
RARE_HISTORY = 1e-4
MOST_CASES, MOST_HISTORIES_NAMED = 8, 8
FRONT_DEADLINES, FRONT_LINES = 3, 36
NEW_CARD, ANY_OTHER, NOTHING = "Ask for a new card", "Anything else", "Nothing"
Lines = tuple[tuple[str, ...], ...]  # by machine state


@dataclass(frozen=True)
class Case:
    after: tuple[str, ...]  # the earlier bookings for which it holds
    lines: Lines


@dataclass(frozen=True)
class CardEntry:
    """One deadline."""

    deadline: Deadline
    when: str
    subject: str
    floor: str  # where to ask for a new card, or empty
    earlier: str  # the overtime that the cases tell apart, or empty
    states: tuple[str, ...]
    cases: tuple[Case, ...]
    levels: tuple[float, ...]  # those that the lines name

    @property
    def height(self) -> int:
        """In lines, roughly."""
        return 4 + sum(max(len(case.after), *map(len, case.lines)) for case in self.cases)

    def table(self) -> Table:
        same = all(len(set(case.lines)) == 1 for case in self.cases)
        states = ["Running or not" if len(self.states) > 1 else "What to do"] if same else list(self.states)
        rows = [
            [Cell("\n".join(text)) for text in (*[case.after] * bool(self.earlier), *case.lines[: len(states)])]
            for case in self.cases
        ]
        return Table(f"{self.when}: {self.subject}", [*[self.earlier] * bool(self.earlier), *states], rows)


class Card:
    def __init__(self, result: Result) -> None:
        self._result, self._case = result, result.case
        self._words, self._places = BookingWords(result, relative=False), places_of(result.case)
        self._states = [MACHINE_STATES.index(state) for state in state_names(result.case)]

    def entries(self) -> list[CardEntry]:
        """Going on with overtime that the card never has you book is left off."""
        return [
            self._entry(deadline, histories)
            for deadline, histories in histories_before(self._result)
            if any(deadline.open_events(row) for row in self._likely_rows(deadline))
        ]

    def lines(self, deadline: Deadline, row: int, state: int, floor: float = -math.inf) -> tuple[str, ...]:
        *bounded, last = self._bands(deadline, row, state, floor)
        hopeless, lines = deadline.too_far_behind(row, state), []
        for band in bounded:
            order = self._words.order(deadline, band.booking) + " (too far behind: replan)" * (band.high == hopeless)
            lines.append(f"{self._places.under(band.high)}: {order}")
        order = self._words.order(deadline, last.booking)
        return (*lines, f"Otherwise: {order}" if lines else words.sentence_case(order))

    def runs_named(self, entries: Sequence[CardEntry]) -> str:
        """From the run under way to the last that a line names, since any run before it makes the line true."""
        levels, runs = [level for entry in entries for level in entry.levels], self._case.plan.runs
        if not (levels and runs):
            return ""
        shown = range(self._places.at(self._case.start.progress).run, self._places.at(max(levels)).run + 1)
        return "; ".join(f"{run + 1}\xa0{runs[run].part} ({words.pieces(runs[run].quantity)})" for run in shown) + "."

    def already_booked(self) -> str:
        """Of the overtime that is still to be worked."""
        plan, timeline = self._case.plan, self._result.timeline
        booked = [
            f"{words.duration(minutes)} of {self._words.name(index)}"
            for index, row in enumerate(plan.overtime)
            if (minutes := plan.status.overtime.get(row.id))
            and timeline.clock.minutes(row.start) + minutes * bool(plan.calendar) >= timeline.now
        ]
        return f"Already booked: {words.listed(booked)}." * bool(booked)

    def how_to_read(self) -> str:
        counted = (
            "Counts are the pieces made in that run. A line is true while you are on an earlier run than it names, "
            "and false once you are on a later one."
            if self._case.rises_only
            else "Counts are the pieces in stock."
        )
        return (
            "At each time, find the row for what has been booked and the column for the machine. Do what the first "
            f"true line says. {counted} If you book anything that the card did not say, ask for a new card."
        )

    def _likely_rows(self, deadline: Deadline) -> list[int]:
        return [row for row, chance in enumerate(deadline.row_chances.tolist()) if chance > 1e-9]

    def _reach(self, deadline: Deadline, floor: float) -> tuple[float, float]:
        start = self._case.start.progress
        if self._case.rises_only:
            return max(floor, start), start + float(self._case.program.times[deadline.first_stage, MOST])
        return floor, max(start, 0.0) + deadline.working * float(self._case.route.pieces_per_minute[0])

    def _bands(self, deadline: Deadline, row: int, state: int, floor: float) -> list[JointBand]:
        """Those that the machine can reach, and that a whole count can tell apart."""
        least, most = self._reach(deadline, floor)
        bands = [band for band in deadline.bands(row, state) if band.high > least and band.low <= most + 1e-9]
        told_apart = [next(group) for _, group in groupby(bands[:-1], lambda band: self._places.under(band.high))]
        return [list(group)[-1] for _, group in groupby([*told_apart, bands[-1]], lambda band: band.booking)]

    def _entry(self, deadline: Deadline, histories: Histories) -> CardEntry:
        rows = sorted(set(histories.rows.values()))
        known_down = deadline.working < self._case.timeline.stopped_until  # the engine holds it still, as if running
        states = [0] * len(self._states) if known_down else self._states
        edges = {b.high for row in rows for s in self._states for b in self._bands(deadline, row, s, -math.inf)[:-1]}
        floor = max((edge for edge in edges if deadline.chance(high=edge) < FAR_BEHIND), default=-math.inf)
        lines: dict[int, Lines] = {}
        models: list[int] = []
        for row in sorted(rows, key=lambda row: -deadline.row_chances[row]):
            akin = (each for each in models if deadline.open_events(each) == deadline.open_events(row))
            model = next((each for each in akin if deadline.serves(each, row, *self._reach(deadline, floor))), row)
            models += [row] * (model == row)
            lines[row] = lines.get(model) or tuple(self.lines(deadline, row, state, floor) for state in states)
        histories = histories.forgetting(dict(lines))
        names = words.listed([self._words.name(each) for each in histories.opportunities if each != IDLE])
        return CardEntry(
            deadline,
            words.sentence_case(self._words.moment(deadline)),
            self._subject(deadline),
            f"{self._places.under(floor)}: {NEW_CARD.lower()}." if math.isfinite(floor) else "",
            "" if not histories.opportunities else f"Booked for {names}" if names else "Until now",
            tuple(f"Machine {self._places.state_name(state)}" for state in self._states),
            tuple(self._cases(deadline, histories, lines)),
            tuple(edge for edge in edges if edge >= floor),
        )

    def _cases(self, deadline: Deadline, histories: Histories, lines: dict[int, Lines]) -> Iterator[Case]:
        groups: dict[Lines, list[Booking]] = {}
        for history, row in histories.rows.items():
            groups.setdefault(lines[row], []).append(history)
        chances = dict.fromkeys(groups, 0.0)
        for row, found in lines.items():
            chances[found] += float(deadline.row_chances[row])
        ranked = sorted(groups, key=lambda found: (() not in groups[found], -chances[found]))
        # The longest list of histories need not be spelt out, if every other one is.
        rest = max(ranked, key=lambda found: len(groups[found]))
        named = [found for found in ranked if found is not rest or len(groups[rest]) <= 2]
        whole = histories.complete and len(named) <= MOST_CASES
        whole = whole and all(len(groups[found]) <= MOST_HISTORIES_NAMED for found in named)
        if not whole:
            likeliest = sorted(histories.chances, key=lambda history: -histories.chances[history])
            likely = [(), *(each for each in likeliest if each and histories.chances[each] >= RARE_HISTORY)]
            groups = {found: [each for each in likely if each in group] for found, group in groups.items()}
            named = [found for found in ranked if groups[found]][:MOST_CASES]
        for found in sorted(named, key=lambda found: [(len(history), history) for history in groups[found]]):
            first, *more = (self._history(history, histories) for history in groups[found][:MOST_HISTORIES_NAMED])
            yield Case((first, *(f"or {text[:1].lower()}{text[1:]}" for text in more)), found)
        if not whole or rest not in named:
            yield Case((ANY_OTHER,), rest if whole else ((NEW_CARD,),) * len(self._states))

    def _history(self, history: Booking, histories: Histories) -> str:
        several = sum(each != IDLE for each in histories.opportunities) > 1
        booked = [words.duration(m) + f" of {self._words.name(o)}" * several for o, m in history if o != IDLE]
        parts = [" + ".join(booked) or NOTHING] * (histories.opportunities != (IDLE,))
        parts += ["standing idle" if IDLE in dict(history) else "running"] * (IDLE in histories.opportunities)
        return words.sentence_case(", ".join(parts))

    def _subject(self, deadline: Deadline) -> str:
        clock, subjects = self._result.timeline.clock, []
        for event in deadline.events:
            if event.opportunity == IDLE:
                subjects.append("run or stand idle")
                continue
            name, start = self._words.name(event.opportunity), self._case.plan.overtime[event.opportunity].start
            day, _, hour = (when := clock.words(clock.minutes(start))).rpartition(" ")
            if event.held:
                subjects.append(f"{name}, after {words.duration(event.held)}")
            else:
                subjects.append(f"{name} (from {hour if name.endswith(day[3:]) else when})" if clock.calendar else name)
        return words.listed(subjects)


def front_page(entries: Sequence[CardEntry]) -> int:
    """How many of the deadlines go on the first page."""
    fits = sum(entry.height for entry in entries[:FRONT_DEADLINES]) <= FRONT_LINES
    return min(len(entries), FRONT_DEADLINES - (not fits))


def card_table(result: Result) -> Table:
    """The whole card as one table, for a spreadsheet."""
    entries, rows = Card(result).entries(), []
    for entry in entries:
        for case in entry.cases:
            after = f"{entry.earlier}:\n" + "\n".join(case.after) if entry.earlier else ""
            lines = ("\n".join(filter(None, [entry.floor, *each])) for each in case.lines)
            when, chance = time_cell(result.timeline.clock, entry.deadline.at), overtime_chance(entry.deadline)
            rows.append([when, Cell(entry.subject), Cell(after), *map(Cell, lines), chance_cell(chance)])
    states = entries[0].states if entries else ()
    return Table("Overtime card", ["Look at", "For", "Only after", *states, "Chance of overtime"], rows)


def rule_words(result: Result, decision: DecisionPolicy, ledger: LedgerPolicy, state: MachineState) -> str:
    """The card's lines for the deadline of one decision, in full."""
    deadline = next(each for each in result.deadlines if each.first_stage <= decision.stage <= each.last_stage)
    row = deadline.row_leading_to(decision.stage, ledger.row)
    lines = Card(result).lines(deadline, row, MACHINE_STATES.index(state))
    names = BookingWords(result)
    others = [names.name(e.opportunity) for e in deadline.events if e.opportunity != decision.event.opportunity]
    together = f", together with {words.listed(others)}" * bool(others)
    return f"Decide by {names.moment(deadline)}{together}. {'. '.join(lines)}."
