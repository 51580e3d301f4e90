"""Checks for the kinds of plan with uncertain demand."""

from collections.abc import Iterator

from otplanner.plan.checks.between_sections import rising_lengths
from otplanner.plan.clock import Clock
from otplanner.plan.model import Plan
from otplanner.plan.problems import Problem
from otplanner.plan.size_limits import MAX_HORIZON_DAYS, MAX_HORIZON_MINUTES
from otplanner.plan.uncertain import DeliveryPlan, StockPlan


def check_uncertain(plan: Plan) -> Iterator[Problem]:
    """For a plan that has passed all other checks."""
    if isinstance(plan, StockPlan):
        yield from _stock(plan)
    elif isinstance(plan, DeliveryPlan):
        yield from _delivery(plan)


def _stock(plan: StockPlan) -> Iterator[Problem]:
    status, clock = plan.status, Clock(plan.calendar)
    if plan.unmet_demand == "lost":
        stocks = {("parts", 0, "inventory"): plan.parts[0].inventory, ("status", "inventory"): status.inventory}
        for path in (path for path, stock in stocks.items() if stock is not None and stock < 0):
            yield Problem(path, "There can be no backlog when unmet demand is lost.", "Give 0 or more.")
    if status.changeover_left:
        yield Problem(("status", "changeover_left"), "This kind of plan has no changeovers.", "Remove it.")
    if status.time is None or status.inventory is not None:
        return
    past = [row for row in plan.demands if clock.minutes(row.due) < clock.minutes(status.time)]
    fixed = [row.quantity for row in past if isinstance(row.quantity, float)]
    if len(fixed) < len(past) or (
        plan.unmet_demand == "lost" and sum(fixed) > plan.parts[0].inventory + status.produced
    ):
        cause = "The plan cannot tell how much the demands before now have taken."
        yield Problem(("status", "inventory"), cause, "Give the stock on hand now.")


def _delivery(plan: DeliveryPlan) -> Iterator[Problem]:
    yield from rising_lengths(("overtime_options",), plan.overtime_options)
    for index, option in enumerate(plan.overtime_options):
        if option.minutes > MAX_HORIZON_MINUTES:
            yield Problem(
                ("overtime_options", index, "minutes"), f"This is over {MAX_HORIZON_DAYS} days.", "Shorten it."
            )
    for index, part in enumerate(plan.parts):
        if part.holding_cost < -part.unit_cost:
            cause = f"A spare piece is worth {-part.holding_cost:g}, more than the {part.unit_cost:g} it costs to make."
            remedy = "Raise the holding cost or the unit cost: otherwise no quantity is ever enough."
            yield Problem(("parts", index, "holding_cost"), cause, remedy)
