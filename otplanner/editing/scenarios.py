"""Adding, removing and restoring a plan's scenarios."""

from itertools import count

from otplanner.analysis.whatif.scenarios import pinned_sections, scenario_plan
from otplanner.editing import draft
from otplanner.plan.convert import PlanData, to_data
from otplanner.plan.model import Plan
from otplanner.plan.problems import PlanError
from otplanner.plan.size_limits import MAX_SCENARIOS
from otplanner.values.notation import Unreadable


def free_name(data: PlanData, wanted: str) -> str:
    taken = {row.get("name") for row in draft.rows(data, "scenarios")}
    wanted = wanted.strip()[:150] or "Scenario"
    return next(name for number in count(1) if (name := wanted if number == 1 else f"{wanted} {number}") not in taken)


def with_pinned(data: PlanData, plan: Plan, name: str) -> PlanData:
    return _added(data, {"name": free_name(data, name), "sections": pinned_sections(plan)})


def with_demand_scenario(data: PlanData, percent: float, part: str | None) -> PlanData:
    scenario = {
        "name": free_name(data, f"{part or 'Demand'} {percent:+g}%"),
        "demand_factor": round(1 + percent / 100, 9),
    }
    return _added(data, scenario | ({"demand_part": part} if part else {}))


def without_scenario(data: PlanData, index: int) -> PlanData:
    rows = [row for number, row in enumerate(draft.rows(data, "scenarios")) if number != index]
    return dict(draft.put(data, ("scenarios",), rows or draft.ABSENT))


def restored(data: PlanData, plan: Plan, index: int) -> PlanData:
    """The scenario as the plan itself."""
    try:
        return to_data(scenario_plan(plan, plan.scenarios[index])) | {"scenarios": data["scenarios"]}
    except PlanError as error:
        raise Unreadable("That scenario has problems.", str(error.problems[0])) from None


def _added(data: PlanData, scenario: PlanData) -> PlanData:
    if len(draft.rows(data, "scenarios")) >= MAX_SCENARIOS:
        raise Unreadable(f"A plan holds at most {MAX_SCENARIOS} scenarios.", "Remove one first.")
    return data | {"scenarios": [*draft.rows(data, "scenarios"), scenario]}
