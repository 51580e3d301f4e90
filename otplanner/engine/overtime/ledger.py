"""The one mechanism behind every overtime rule.

A ledger holds what the future must know of past decisions: overtime booked but not yet over, and what
is left of each limit. Each stage lists the ledgers that can reach it as rows. Row 0 is always the one in
which nothing more has been bought.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from otplanner.engine.arrays import Floats, Indices, Mask
from otplanner.engine.overtime.timeline import DIGITS, IDLE, STAND, Decision, Due, Event, Work
from otplanner.plan.model import Plan
from otplanner.plan.problems import PlanError, Problem
from otplanner.plan.size_limits import MAX_LEDGER_STAGES, MAX_LEDGERS
from otplanner.plan.standing_rules import source_of
from otplanner.plan.uncertain import StockPlan

NOT_ON_OFFER = -1
History = tuple[tuple[int, float], ...]  # (opportunity, total minutes)


class Ledger(NamedTuple):
    booked: History
    left: tuple[float, ...]  # of each cap


@dataclass(frozen=True)
class Cap:
    """The count or the minutes of one limit."""

    limit: int  # its row in the plan as it was written
    members: frozenset[int]
    counts: bool
    most: float

    def use(self, held: float, minutes: float) -> float:
        """What going from `held` to `minutes` of one of its members takes from the cap."""
        return float(held == 0 and minutes > 0) if self.counts else minutes - held


@dataclass(frozen=True)
class WorkStage:
    event: Work
    works: Mask  # [row]


@dataclass(frozen=True)
class DecisionStage:
    """Choice 0 buys nothing; choice c takes offer c - 1."""

    event: Decision
    targets: Indices  # [row, choice]: the row that follows, or NOT_ON_OFFER
    costs: Floats  # [choice]
    holds: Mask  # [row]: whether the decision concerns it
    histories: tuple[History, ...]  # [row]: one way to get there
    rows_after: int


Stage = WorkStage | Due | DecisionStage


def build_caps(plan: Plan) -> list[Cap]:
    numbers = {opportunity.id: index for index, opportunity in enumerate(plan.overtime)}
    caps = []
    for index, limit in enumerate(plan.limits):
        members = frozenset(numbers[name] for name in (numbers if limit.overtime is None else limit.overtime))
        for counts, most in ((True, limit.max_count), (False, limit.max_minutes)):
            if most is not None:
                caps.append(Cap(source_of(limit, index), members, counts, most))
    return caps


def caps_left(plan: Plan, caps: Sequence[Cap]) -> list[float]:
    """After the overtime in the status; negative where that alone passes the limit."""
    booked = [plan.status.overtime.get(opportunity.id, 0.0) for opportunity in plan.overtime]
    return [cap.most - sum(cap.use(0.0, booked[member]) for member in cap.members) for cap in caps]


def build_stages(plan: Plan, events: Sequence[Event]) -> list[Stage]:
    """The events with their ledgers."""
    caps = build_caps(plan)
    decisions = [event for event in events if isinstance(event, Decision)]
    still_open = sorted({decision.opportunity for decision in decisions})
    booked = tuple(
        (i, plan.status.overtime[name])
        for i in still_open
        if i != IDLE and (name := plan.overtime[i].id) in plan.status.overtime
    )
    standing: History = ((IDLE, STAND.minutes),) if isinstance(plan, StockPlan) and plan.status.idle else ()
    ledgers = {Ledger(standing + booked, tuple(max(0.0, n) for n in caps_left(plan, caps))): standing}
    caps_on = {index: {j: cap for j, cap in enumerate(caps) if index in cap.members} for index in still_open}
    usable = [0.0] * len(caps)
    for decision in decisions:
        _count_usable(usable, caps_on[decision.opportunity], decision, +1)
    stages: list[Stage] = []
    size = 0
    for event in events:
        if isinstance(event, Decision):
            _count_usable(usable, caps_on[event.opportunity], event, -1)
            size += len(ledgers) * len(event.offers) * (1 + len(caps_on[event.opportunity]) + len(caps) // 50)
            if size > MAX_LEDGER_STAGES:
                raise too_many_ledgers()
            stage, ledgers = _decide(event, ledgers, caps_on[event.opportunity], usable)
            stages.append(stage)
        elif isinstance(event, Work):
            held = [dict(row.booked) for row in ledgers]
            works = [IDLE not in each if event.opportunity is None else event.opportunity in each for each in held]
            stages.append(WorkStage(event, np.array(works) & (not event.stopped)))
        else:
            stages.append(event)
        size += len(ledgers)
        if len(ledgers) > MAX_LEDGERS or size > MAX_LEDGER_STAGES:
            raise too_many_ledgers()
    return stages


def refuse_too_many_options(plan: Plan) -> None:
    """What build_stages would find even with a single ledger, found before any work is done."""
    options = {opportunity.id: len(opportunity.options) for opportunity in plan.overtime}
    total = sum(options.values())
    limited = sum(
        total if limit.overtime is None else sum(map(options.__getitem__, limit.overtime)) for limit in plan.limits
    )
    if 3 * total + limited > MAX_LEDGER_STAGES:
        raise too_many_ledgers()


def too_many_ledgers() -> PlanError:
    cause = "The overtime rules allow too many combinations of bookings to work through."
    remedy = "Shorten the notice, offer fewer lengths, or let each limit cover fewer days."
    return PlanError([Problem(("overtime",), cause, remedy)])


def _count_usable(usable: list[float], caps: dict[int, Cap], decision: Decision, sign: int) -> None:
    if decision.offers:
        for index, cap in caps.items():
            usable[index] += sign * cap.use(decision.held, decision.offers[-1].minutes)


def _decide(
    decision: Decision, ledgers: dict[Ledger, History], caps: dict[int, Cap], usable: list[float]
) -> tuple[DecisionStage, dict[Ledger, History]]:
    following: dict[Ledger, tuple[int, History]] = {}
    targets = np.full((len(ledgers), 1 + len(decision.offers)), NOT_ON_OFFER)
    holding = [dict(ledger.booked).get(decision.opportunity, 0.0) == decision.held for ledger in ledgers]
    for row, (ledger, history) in enumerate(ledgers.items()):
        holds = holding[row]
        totals = [decision.held, *(offer.minutes for offer in decision.offers if holds)]
        for choice, total in enumerate(totals):
            left = list(ledger.left)
            for index, cap in caps.items():
                # More than the future could use is as good as any other plenty, so such ledgers merge.
                left[index] = round(min(left[index] - cap.use(decision.held, total), usable[index]), DIGITS)
            if choice and any(left[index] < 0 for index in caps):
                break
            minutes = total if choice else 0.0
            booked = _with(ledger.booked, decision.opportunity, minutes) if holds else ledger.booked
            path = _with(history, decision.opportunity, minutes) if choice or decision.opportunity == IDLE else history
            targets[row, choice] = following.setdefault(Ledger(booked, tuple(left)), (len(following), path))[0]
    costs = np.array([0.0, *(offer.cost for offer in decision.offers)])
    stage = DecisionStage(decision, targets, costs, np.array(holding), tuple(ledgers.values()), len(following))
    return stage, {ledger: path for ledger, (_, path) in following.items()}


def _with(history: History, opportunity: int, minutes: float) -> History:
    others = [entry for entry in history if entry[0] != opportunity]
    return tuple(sorted([*others, (opportunity, minutes)] if minutes else others))
