from datetime import date

import pytest

import otplanner
from otplanner.analysis.whatif.scenarios import scenario_plan
from otplanner.editing import draft, scenarios
from otplanner.editing.cells import sheets, table_edits
from otplanner.editing.cells.kinds import Context
from otplanner.editing.time import calendar_switch, rolling
from otplanner.plan.convert import to_plan
from otplanner.report.answers.next_week import rolled_note
from otplanner.values.notation import Notation
from tests.support.plans import advice_data, block, case_data, one_run

SMALL = one_run(50, 60, overtime=[block("OT", 30, 10, 2)], limits=[{"overtime": ["OT"], "max_count": 1}])


def costs(data):
    return [outcome.expected_cost for outcome in otplanner.compare_scenarios(to_plan(data))]


def with_sections(data, *sections):
    return data | {"scenarios": [{"name": f"S{n}", "sections": each} for n, each in enumerate(sections)]}


def rolled(data):
    return rolling.roll_forward(data, to_plan(data))


def renamed(data, sheet, name):
    return table_edits.type_cells(Context(data, Notation(".", False)), sheet, [(0, sheet.columns(data)[0], name)])


def test_every_scenario_keeps_its_cost_through_a_roll():
    data = advice_data("scenario-before-roll")
    before, after = costs(data), rolled(data)
    assert min(abs(cost - 14.4) for cost in before) < 0.1
    assert costs(after) == pytest.approx(before, rel=0.002)
    assert [list(row["sections"]) for row in after["scenarios"]] == [["runs"], ["demands"]]


def test_a_scenario_with_a_status_or_a_factor_of_its_own_rolls_too():
    data = with_sections(SMALL | {"status": {"time": 20, "produced": 15}}, {"status": {"time": 35, "produced": 20}})
    data = scenarios.with_pinned(scenarios.with_demand_scenario(data, -10, "A"), to_plan(data), "Pinned")
    after = rolled(data)
    assert costs(after) == pytest.approx(costs(data), rel=0.002)
    assert after["scenarios"][1:] == data["scenarios"][1:]
    assert "Pinned" not in rolled_note(data, after)


def test_a_scenario_that_cannot_roll_is_pinned_and_named():
    data = with_sections(SMALL | {"status": {"time": 20, "produced": 15}}, {"status": {"time": 60}}, {"horizon": 10})
    after = rolled(data)
    assert costs(after)[1:] == costs(data)[1:] == [pytest.approx(50), None]
    assert 'no longer following the plan: "S0" and "S1".' in rolled_note(data, after)


def test_scenarios_follow_the_calendar_on_and_off():
    data = with_sections(one_run(50, 60), {"demands": [SMALL["demands"][0] | {"due": 45}]})
    dated = calendar_switch.with_calendar(data, draft.usual_calendar(date(2027, 3, 3), "UTC"))
    assert costs(dated) == pytest.approx(costs(data))
    assert calendar_switch.without_calendar(dated) == data


def test_a_scenario_keeps_its_own_shifts_when_the_calendar_goes():
    data = case_data("truck-one-hour", overtime=[])
    shifts = [data["calendar"]["shifts"][0] | {"end": "17:30"}]
    data = with_sections(data, {"calendar": data["calendar"] | {"shifts": shifts}})
    assert costs(calendar_switch.without_calendar(data)) == pytest.approx(costs(data))


@pytest.mark.parametrize("sheet", [sheets.PARTS, sheets.OVERTIME])
def test_scenarios_follow_a_new_name(sheet):
    sections = [{key: SMALL[key]} for key in ("parts", "runs", "demands", "overtime", "limits")]
    clashes = {"parts": [*SMALL["parts"], {"id": "New", "rate_per_hour": 1}]}
    data = with_sections(SMALL, *sections, {"status": {"overtime": {"OT": 10}}}, clashes)
    data = scenarios.with_demand_scenario(data, 10, "A")
    assert costs(renamed(data, sheet, "New")) == pytest.approx(costs(data))


def test_a_scenario_stays_on_its_run_when_rows_go():
    data = case_data("mixed-all-rules")
    data = with_sections(data, {"runs": list(data["runs"])}, {"status": data["status"] | {"machine": "up"}})
    plan = to_plan(table_edits.delete_rows(data, sheets.RUNS, [0]))
    assert [scenario_plan(plan, each).status.run for each in plan.scenarios] == [2, 1]


def test_a_misshapen_scenario_stops_no_edit():
    data = with_sections(SMALL, {"runs": [3]}, {"status": "late"}, {"status": {"overtime": [1]}})
    for after in (rolled(data), renamed(data, sheets.PARTS, "B"), renamed(data, sheets.OVERTIME, "B")):
        assert after["scenarios"] == data["scenarios"]
