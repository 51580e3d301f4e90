"""The plan beside its named scenarios."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from otplanner.analysis.solving.result import CostParts, DemandRisk, Result
from otplanner.analysis.solving.solution import solve_watched
from otplanner.analysis.whatif.sweeps import with_demand
from otplanner.engine.monitor import Monitor
from otplanner.plan.convert import PlanData, to_data, to_plan
from otplanner.plan.model import PINNING, Plan, Scenario, SectionName
from otplanner.plan.problems import PlanError, Problem, quoted


@dataclass(frozen=True)
class ScenarioOutcome:
    """The figures are None if the scenario has problems."""

    name: str
    problems: tuple[str, ...] = ()
    expected_cost: float | None = None
    cost_parts: CostParts | None = None
    overtime_minutes: float | None = None
    demands: tuple[DemandRisk, ...] | None = None
    result: Result | None = field(default=None, repr=False)


def pinned_sections(plan: Plan) -> dict[str, Any]:
    """Every section, with null for one that is absent, so that later edits leave the scenario alone."""
    data = to_data(plan)
    return {name: data.get(name) for name in get_args(SectionName) if name in PINNING or name in data}


def with_sections(plan: PlanData, sections: Mapping[Any, Any]) -> PlanData:
    """The data of a scenario's own plan."""
    unshared = dict.fromkeys(get_args(SectionName)) if sections.keys() >= PINNING else {}
    data = {**plan, **unshared, **sections}
    return {key: value for key, value in data.items() if value is not None and key != "scenarios"}


def scenario_plan(plan: Plan, scenario: Scenario) -> Plan:
    changed = to_plan(with_sections(to_data(plan.model_copy(update={"scenarios": ()})), scenario.sections))
    if scenario.demand_part not in (None, *(part.id for part in changed.parts)):
        cause = f"There is no part {quoted(scenario.demand_part)}."
        raise PlanError([Problem(("demand_part",), cause, "Remove the scenario and add it again.")])
    return with_demand(changed, scenario.demand_factor, scenario.demand_part)


def compare_scenarios(result: Result, monitor: Monitor) -> tuple[ScenarioOutcome, ...]:
    """The plan as it stands comes first."""
    plan, outcomes = result.given, [_outcome("This plan", result)]
    for index, scenario in enumerate(plan.scenarios):
        try:
            found = solve_watched(scenario_plan(plan, scenario), monitor.nth(index, len(plan.scenarios)))
            outcomes.append(_outcome(scenario.name, found))
        except PlanError as error:
            outcomes.append(ScenarioOutcome(scenario.name, tuple(map(str, error.problems))))
    return tuple(outcomes)


def _outcome(name: str, result: Result) -> ScenarioOutcome:
    minutes = sum(overtime.expected_minutes for overtime in result.overtime)
    return ScenarioOutcome(name, (), result.expected_cost, result.cost_parts, minutes, result.demands, result)
