"""Keeping what being short costs when the shipments that said it go."""

from otplanner.editing import draft
from otplanner.plan.convert import PlanData
from otplanner.plan.uncertain import kind_of

PRICES = ("shortage_cost", "miss_cost")


def with_prices_kept(before: PlanData, after: PlanData) -> PlanData:
    """A part that is left with no shipment takes the prices of its last, for those of the next release."""
    left = {str(row.get("part")) for row in draft.rows(after, "demands")}
    last = {str(row.get("part")): row for row in draft.rows(before, "demands") if str(row.get("part")) not in left}
    if kind_of(after) != "schedule" or not last:
        return after

    def priced(part: PlanData) -> PlanData:
        shipment = last.get(str(part.get("id")), {})
        return part | {key: shipment[key] for key in PRICES if key in shipment and key not in part}

    return after | {"parts": [priced(part) for part in draft.rows(after, "parts")]}
