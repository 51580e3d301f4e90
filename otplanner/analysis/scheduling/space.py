"""The run lists that a plan allows: as arrays for the search, and as plans again."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from otplanner.analysis.scheduling.sizes import Sizes
from otplanner.engine.arrays import Floats
from otplanner.engine.lattice.route import build_route
from otplanner.engine.schedule.case import Case
from otplanner.engine.search.rules import ALWAYS, CHANGEOVER, NEVER, PIECES, TEMPLATE, Rules, weave
from otplanner.plan.changeovers import Changeovers, longest_changeovers
from otplanner.plan.model import Plan, Run
from otplanner.plan.problems import PlanError, Problem

MOST_RUNS = 2000
RunList = Floats  # [run]: its template and its pieces
_PLACE_KEYS = ("quantity", "changeover", "fixed")


def is_begun(plan: Plan) -> bool:
    """Whether the run that the status names must stay at the head."""
    status = plan.status
    stopped = status.machine != "up" or status.back_at is not None
    return bool(plan.runs) and bool(status.produced or status.changeover_left is not None or stopped)


class Space:
    """Template n is the nth run to come of the plan. Plain ones follow, for runs that are new.

    With `gentle`, a run keeps its own changeover for as long as it follows the same run. `fixed` stands in for
    the runs that the plan marks so.
    """

    def __init__(self, case: Case, *, resize: bool, gentle: bool = False, fixed: Collection[int] | None = None) -> None:
        self.case, plan = case, case.plan
        self.first = plan.status.run - 1
        self.coming = case.given.runs[self.first :]
        self.parts = {part.id: part for part in plan.parts}
        makers = [part.id for part in plan.parts if not part.made_with]
        if len(self.coming) > MOST_RUNS or len(makers) > MOST_RUNS:
            cause = f"There are more than {MOST_RUNS:,} runs or parts to put in order."
            raise PlanError([Problem(("runs",), cause, "Plan a shorter period, or remove parts that are not made.")])
        self.fixed = [n for n, run in enumerate(self.coming) if (run.fixed if fixed is None else n in fixed)]
        self.begun = is_begun(plan)
        plains = [self._plain(run) for run in (*self.coming, *(Run(part=name, quantity=0) for name in makers))]
        self.plain_of = {run: number for number, run in enumerate(dict.fromkeys(plains), start=len(self.coming))}
        self.templates = [*self.coming, *self.plain_of]
        self.plains = [self.plain_of[run] for run in (*plains[: len(self.coming)], *self.plain_of)]
        self.route = build_route(plan.model_copy(update={"runs": tuple(self.templates)}))
        self.releases = np.array([case.timeline.working_at(run.not_before) for run in self.templates])
        self._makers, self._resize, self._gentle = makers, resize, gentle

    @cached_property
    def sizes(self) -> dict[str, Sizes]:
        totals = dict.fromkeys(self.parts, 0.0)
        for row in self.coming or self.case.plan.demands:
            totals[row.part] += row.quantity
        return {name: Sizes.of(part, totals[name]) for name, part in self.parts.items()}

    @cached_property
    def rules(self) -> Rules:
        plan, count = self.case.plan, len(self.coming)
        numbers, setups = ({name: n for n, name in enumerate(names)} for names in (self.parts, self._makers))
        slowdown = self.route.slowdown[1::2]
        kinds, sizes = [], []
        for number, run in enumerate(self.templates):
            rule, present, under_way = self.sizes[run.part], number < count, self.begun and not number
            own_after = number - 1 if self._gentle and present else NEVER
            if under_way or (number in self.fixed and run.gives("changeover")):
                own_after = ALWAYS
            kinds.append(
                (numbers[run.part], setups[run.part], self.plains[number], number - 1 if present else NEVER, own_after)
            )
            least = max(rule.least, rule.rounded_up(plan.status.produced) * under_way)
            own = plan.runs[self.first + number].changeover if present else 0.0
            pace = slowdown[number] / self.route.pieces_per_minute[number]
            sizes.append((pace, rule.grain, least, rule.most, run.quantity, own))
        fixed = np.array([(number, number) for number in self.fixed], dtype=np.intp).reshape(-1, 2)
        locked = int(self.begun and 0 not in self.fixed)
        arrays = np.array(kinds, dtype=np.intp).reshape(-1, 5), np.array(sizes, dtype=float).reshape(-1, 6)
        return Rules(*arrays, self._changeovers(), fixed, locked, self._resize)

    def finished_pieces(self) -> Floats:
        """[part]: of the runs that are done."""
        parts, quantities = (column[: self.first] for column in self.case.lots())
        return np.bincount(parts, quantities, len(self.parts)).astype(float)

    def present(self) -> RunList:
        return as_list([(n, run.quantity) for n, run in enumerate(self.coming) if n not in self.fixed])

    def woven(self, runs: RunList) -> tuple[Floats, int, int]:
        """The whole list with its changeovers, its breaches of the rules, and its distance from the present one."""
        woven = np.empty((len(runs) + len(self.fixed), 3))
        _, breaches, distance = weave(runs, len(runs), self.rules, woven)
        return woven, breaches, distance

    def plan_with(self, runs: RunList) -> Plan:
        """A changeover is written into a run only where the plan would not give it that one."""
        given = self.case.given
        rule, rows = Changeovers(given.parts, given.changeovers), list(given.runs[: self.first])
        for template, pieces, minutes in self.woven(runs)[0][:, [TEMPLATE, PIECES, CHANGEOVER]].tolist():
            run = self.templates[int(template)]
            keys = {key: getattr(run, key) for key in run.model_fields_set - {"changeover"}}
            kept = run.gives("changeover") and run.changeover == minutes
            if kept or (rule.between(rows[-1].part if rows else None, run.part) or 0.0) != minutes:
                keys["changeover"] = minutes
            made = given.status.produced * (len(rows) == self.first)  # which rounding must not undercut
            keys["quantity"] = max(round(pieces, 9), made)
            rows.append(Run.model_construct(**keys))
        status = given.status
        if status.run > max(len(rows), 1):  # nothing is left to make
            status = status.model_copy(update={"run": len(rows), "produced": rows[-1].quantity})
        return given.model_copy(update={"runs": tuple(rows), "status": status})

    def _plain(self, run: Run) -> Run:
        """A coil that has come no longer sets a run apart."""
        dropped = {*_PLACE_KEYS, *["not_before"] * (not self.case.timeline.working_at(run.not_before))}
        keys = {key: value for key in run.model_fields_set - dropped if (value := getattr(run, key)) is not None}
        return Run.model_construct(**keys, quantity=0.0)

    def _changeovers(self) -> Floats:
        """A part with no changeover of its own has the longest that its runs give."""
        given = self.case.given
        longest = longest_changeovers(given.runs)
        parts = [
            part.model_copy(update={"changeover": longest.get(part.id, 0.0)}) if part.changeover is None else part
            for part in given.parts
        ]
        rule, last = Changeovers(parts, given.changeovers), given.runs[self.first - 1].part if self.first else None
        table = np.tile([rule.between(None, name) or 0.0 for name in self._makers], (len(self._makers) + 1, 1))
        np.fill_diagonal(table, 0.0)
        for row, before in [*enumerate(self._makers if given.changeovers else ()), (-1, last)]:
            table[row] = [rule.between(before, name) or 0.0 for name in self._makers]
        return np.asarray(table, dtype=float)


def as_list(runs: Sequence[tuple[float, float]]) -> RunList:
    return np.array(runs, dtype=float).reshape(-1, 2)
