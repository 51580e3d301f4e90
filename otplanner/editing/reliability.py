"""Putting a stop log's fit into a plan."""

from otplanner.analysis.reliability.fitting import Fit, machine_keys
from otplanner.editing import draft
from otplanner.plan.convert import PlanData, to_json_value


def with_fit(data: PlanData, fit: Fit, *, by_part: bool) -> PlanData:
    if "mtbf" in fit.machine:
        machine = fit.machine
    else:
        # The plan's MTBF stays and counts every stop, so only the mean of them all goes with it.
        machine = {"mtbf": draft.get(data, ("machine", "mtbf")), **machine_keys((fit.one_kind,))}
    data = {
        **data,
        "machine": to_json_value({key: value for key, value in machine.items() if value is not draft.ABSENT}),
    }
    if not by_part or (fit.kinds == 2 and "mtbf" not in fit.machine):
        return data
    keys = {part.part.casefold(): to_json_value(part.reliability) for part in fit.parts}
    return {**data, "parts": [row | keys.get(str(row.get("id")).casefold(), {}) for row in draft.rows(data, "parts")]}


def overriding_rows(data: PlanData) -> int:
    """How many parts and runs have reliability of their own, which the machine's does not change."""
    return sum(
        any(key.endswith(("mtbf", "mttr")) for key in row)
        for table in ("parts", "runs")
        for row in draft.rows(data, table)
    )
