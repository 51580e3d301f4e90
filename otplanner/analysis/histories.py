"""Which ledger each history of bookings leads to, so that a card can say "if you booked this, do that"."""

from collections.abc import Iterator
from dataclasses import dataclass

from otplanner.analysis.deadlines import Booking, Deadline
from otplanner.analysis.result import DecisionPolicy, Result
from otplanner.engine.ledger import NOT_ON_OFFER, DecisionStage
from otplanner.engine.timeline import IDLE

MOST_HISTORIES = 100  # beyond this, the advised ones with the fewest bookings are kept


@dataclass(frozen=True)
class Histories:
    """What may have been booked since now, of the opportunities that still matter."""

    opportunities: tuple[int, ...]
    rows: dict[Booking, int]
    advised: frozenset[Booking]  # those to which the policy can lead
    complete: bool

    def forgetting(self, outcomes: dict[int, object] | None = None) -> "Histories":
        """Without the opportunities that make no difference to the row, or to its outcome."""
        kept = self
        for opportunity in self.opportunities if self.complete else ():
            rows: dict[Booking, int] = {}
            for history, row in kept.rows.items():
                other = rows.setdefault(_without(history, opportunity), row)
                if other != row and (outcomes is None or outcomes[other] != outcomes[row]):
                    break
            else:
                others = tuple(each for each in kept.opportunities if each != opportunity)
                kept = Histories(others, rows, frozenset(_without(each, opportunity) for each in kept.advised), True)
        return kept


NO_HISTORY = Histories((), {(): 0}, frozenset({()}), True)


def histories_before(result: Result) -> Iterator[tuple[Deadline, Histories]]:
    deadlines = {deadline.first_stage: deadline for deadline in result.deadlines}
    decisions = {each.stage: each for each in (*result.decisions, *(idle.decision for idle in result.idle))}
    known = NO_HISTORY
    for index, stage in enumerate(result.case.stages):
        if index in deadlines:
            yield deadlines[index], known
        if isinstance(stage, DecisionStage):
            known = NO_HISTORY if stage.rows_after == 1 else _after(known, stage, decisions.get(index))


def _after(known: Histories, stage: DecisionStage, decision: DecisionPolicy | None) -> Histories:
    event, rows, advised = stage.event, {}, set()
    paying = {
        (ledger.row, band.minutes)
        for ledger in (decision.ledgers if decision else ())
        for bands in ledger.bands.values()
        for band in bands
    }
    for history, row in known.rows.items():
        others = _without(history, event.opportunity)
        for offer, target in zip((None, *event.offers), stage.targets[row].tolist(), strict=True):
            if target == NOT_ON_OFFER:
                continue
            declined = others if event.opportunity == IDLE else history
            after = tuple(sorted([*others, (event.opportunity, offer.minutes)])) if offer else declined
            rows[after] = target
            if history in known.advised and (not offer or (row, offer.minutes) in paying):
                advised.add(after)
    opportunities = tuple(dict.fromkeys([*known.opportunities, *[event.opportunity] * bool(event.offers)]))
    kept = sorted(rows, key=lambda history: (history not in advised, len(history)))[:MOST_HISTORIES]
    complete = known.complete and len(kept) == len(rows)
    return Histories(opportunities, {each: rows[each] for each in kept}, frozenset(advised), complete).forgetting()


def _without(history: Booking, opportunity: int) -> Booking:
    return tuple(entry for entry in history if entry[0] != opportunity)
