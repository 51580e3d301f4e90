"""A supervisor who has only the printed card, and does just what its words say."""

import re
from functools import cache

import numpy as np

from otplanner.analysis.simulation.playback import SchedulePlayer
from otplanner.engine.monitor import Monitor
from otplanner.engine.overtime.ledger import NOT_ON_OFFER
from otplanner.plan.convert import to_data, to_json_value
from otplanner.report.documents.paper import Text, paper_for
from otplanner.report.wording.table import Table
from tests.support.plans import solved

DURATION = r"(?:\d+ h(?: [\d.]+ min)?|[\d.]+ min)"


class NeedsNewCard(Exception):
    pass


def minutes_in(text):
    hours, minutes = re.fullmatch(r"(?:(\d+) h)? ?(?:([\d.]+) min)?", text).groups()
    return 60 * int(hours or 0) + float(minutes or 0)


class PrintedCard:
    def __init__(self, result):
        blocks = paper_for(result).blocks
        self.entries = {}
        for heading, note, table in zip(blocks, blocks[1:], blocks[2:], strict=False):
            if isinstance(table, Table) and isinstance(heading, Text) and heading.style == "subheading":
                when, _, subject = heading.text.partition(": ")
                self.entries[when] = re.findall(r"OT\d+", subject), note.text, table
        listed = " ".join(block.text for block in blocks if isinstance(block, Text))
        self.runs = {part: int(number) for number, part in re.findall(r"(\d+)\xa0(\w+) \(", listed)}

    def read(self, when, booked, down_for, floor):
        """The total minutes to book, by name. `booked` is what was booked since this card was printed."""
        if when not in self.entries:
            return {}
        names, note, table = self.entries[when]
        if "ask for a new card" in note and self.is_true(note.partition(": ask")[0], floor):
            raise NeedsNewCard
        row = table.rows[0]
        if table.headers[0].startswith("Booked for"):
            own = {name: booked[name] for name in re.findall(r"OT\d+", table.headers[0]) if booked.get(name)}
            row = next(row for row in table.rows if self.describes(row[0].text, own, table.headers[0]))
        column = next((n for n, heading in enumerate(table.headers) if self.looks_like(heading, down_for)), -1)
        for line in row[column].text.splitlines():
            condition, _, order = line.partition(": ") if ": " in line else ("Otherwise", "", line)
            if order == "Ask for a new card":
                raise NeedsNewCard
            if condition == "Otherwise" or self.is_true(condition, floor):
                found = re.findall(rf"(?:[Bb]ook|[Gg]o on to|,|and) ({DURATION})(?: of (OT\d+))?", order)
                assert found or re.match(r"book nothing|stop", order.lower()), order
                return {name or names[0]: minutes_in(length) for length, name in found}
        raise AssertionError(f"No line of {row[column].text} is true")

    @staticmethod
    @cache
    def histories(text, heading):
        return [
            {name or heading.split()[-1]: minutes_in(length) for length, name in found}
            for found in (re.findall(rf"({DURATION})(?: of (OT\d+))?", line) for line in text.splitlines())
        ]

    def looks_like(self, heading, down_for):
        """`down_for` is None while the machine runs."""
        if down_for is None or "down" not in heading:
            return down_for is None and heading == "Machine running"
        age = re.search(DURATION, heading)
        return not age or (down_for > minutes_in(age[0])) == ("more than" in heading)

    def describes(self, text, booked, heading):
        return text == "Anything else" or booked in self.histories(text, heading)

    def is_true(self, condition, floor):
        run, counter, changeover_left, finished = floor
        if condition == "Schedule not finished":
            return not finished
        count, wait, part, number = re.fullmatch(
            rf"(?:Under ([\d,]+) pcs of|Over ({DURATION}) until) (\w+)(?: \(run (\d+)\))?(?: starts)?", condition
        ).groups()
        named = int(number or self.runs[part])
        if run != named or finished:
            return run < named
        return int(counter) < int(count.replace(",", "")) if count else changeover_left > minutes_in(wait)


class Supervisor(SchedulePlayer):
    def __init__(self, result, paths, seed):
        super().__init__(result, paths, np.random.default_rng(seed), "exponential")
        self.cards = [(PrintedCard(result), {})] * paths  # each with what had been booked when it was printed
        self.booked = [{} for _ in range(paths)]
        self.orders, self.new_cards = [], 0

    def costs(self):
        return self.play(Monitor()).costs

    def _choose(self, decision, rows):
        event, result = decision.event, self._result
        deadline = next(each for each in result.deadlines if each.first_stage <= decision.stage <= each.last_stage)
        if decision.stage == deadline.first_stage:
            self.orders = [self.look(path, deadline.at) for path in range(len(rows))]
        name, lengths = result.plan.overtime[event.opportunity].id, [offer.minutes for offer in event.offers]
        choices = np.array([1 + lengths.index(order[name]) if name in order else 0 for order in self.orders])
        assert (result.case.stages[decision.stage].targets[rows, choices] != NOT_ON_OFFER).all(), "It breaks a limit"
        for booked, order in zip(self.booked, self.orders, strict=True):
            booked.update({name: order[name]} if name in order else {})
        return choices

    def look(self, path, at):
        plan, edges, clock = self._result.plan, self.floor.edges, self._result.timeline.clock
        progress, state = self.floor.progress[path], int(self.floor.state[path])
        run = min(int(np.searchsorted(edges[2::2], progress, side="right")), len(plan.runs) - 1)
        beyond = progress - edges[2 * run + 1]
        counter = min(max(beyond, 0) * self._speeds[run], plan.runs[run].quantity)
        floor = run + 1, counter, max(-beyond, 0), progress >= edges[-1]

        down_for = float(self.floor.repair_length[path] - self.floor.repair_left[path]) if state else None

        def read():
            card, before = self.cards[path]
            since = {name: minutes for name, minutes in self.booked[path].items() if before.get(name) != minutes}
            return card.read(clock.words(at), since, down_for, floor)

        try:
            return read()
        except NeedsNewCard:
            self.new_cards += 1
            assert self.new_cards < 0.05 * len(self.cards), "It asks for a new card too often"
            status = {
                "time": to_json_value(clock.instant(at)),
                "run": run + 1,
                "produced": float(counter),
                "changeover_left": min(float(floor[2]), plan.runs[run].changeover),
                "machine": ("up", "down", "major")[state],
                "overtime": plan.status.overtime | self.booked[path],
            }
            self.cards[path] = PrintedCard(solved(to_data(plan) | {"status": status})), dict(self.booked[path])
            return read()
