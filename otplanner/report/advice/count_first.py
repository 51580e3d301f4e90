"""Advice that waits for a fresh count."""

from otplanner.analysis.solving.delivery import DeliveryResult
from otplanner.analysis.solving.result import Result
from otplanner.analysis.solving.staleness import stale_status
from otplanner.report.advice.headline import Advice

CHECK_PROGRESS = "Check count"


def count_first(advice: Advice, result: Result | DeliveryResult) -> Advice:
    """A booking made on an old count could be the wrong one, so the count comes first."""
    stale = stale_status(result.plan, result.timeline, result.case if isinstance(result, Result) else None)
    if not stale:
        return advice
    return Advice("step", CHECK_PROGRESS, stale.remedy, f"{stale.cause} If that count is right: {advice.sentence}")
