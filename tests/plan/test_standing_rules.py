from datetime import date

import pytest

import otplanner
from otplanner.editing.cells import sheets, table_edits
from otplanner.editing.cells.kinds import Context
from otplanner.editing.time import calendar_switch, rolling, single_days, status
from otplanner.plan.convert import to_data, to_plan
from otplanner.plan.spelling_out import spelt_out
from otplanner.report.answers.next_week import rolled_note
from otplanner.values.notation import Notation
from tests.support.plans import block, case_data, problems, solved

PLANT = case_data("standing-plant")
EVENING, SATURDAY = PLANT["overtime_patterns"]


def offered(data):
    return [row.id for row in spelt_out(to_plan(data)).overtime]


def saturdays_left(data):
    limits = spelt_out(to_plan(data)).limits
    return {tuple(name[-5:] for name in each.overtime): each.max_count for each in limits if each.max_count is not None}


def rolled(data):
    return rolling.roll_forward(data, to_plan(data))


def at(time, data=PLANT, **more):
    return data | {"status": data.get("status", {}) | {"time": time} | more}


def test_days_follow_the_dated_rows_and_avoid_closures_and_dated_rows():
    closed = PLANT["calendar"] | {"closed": [{"start": "2027-04-06T23:00", "end": "2027-04-07T01:00"}]}
    names = offered(PLANT | {"calendar": closed, "overtime": [block("Late", "2027-04-07T23:30", 60, 1)]})
    assert names[:4] == ["Late", "Evening 2027-04-05", "Evening 2027-04-08", "Saturday 2027-04-10"]


def test_a_limit_holds_in_every_stretch_and_counts_days_before_the_plan():
    assert saturdays_left(PLANT) == {("04-10",): 0, ("04-10", "04-17"): 1, ("04-10", "04-17", "04-24"): 2}


def test_rules_go_on_when_the_plan_grows():
    assert saturdays_left(rolling.extended(PLANT, 7))["04-17", "04-24", "05-01"] == 2


def test_spelling_out_twice_changes_nothing_and_can_be_saved():
    once = spelt_out(to_plan(PLANT))
    assert spelt_out(once) is once
    assert solved(to_data(once)).expected_cost == pytest.approx(solved(PLANT).expected_cost)


def test_a_changed_day_still_counts_toward_its_limits():
    data = single_days.with_own_row(PLANT, "Saturday 2027-04-17")
    data["overtime"][0]["start"] = "2027-04-17T08:00"
    assert offered(data).count("Saturday 2027-04-17") == 1
    assert {frozenset(names): most for names, most in saturdays_left(data).items()}[frozenset({"04-10", "04-17"})] == 1


def test_a_day_that_is_struck_out_is_not_used():
    result = solved(status.with_booking(PLANT, "Saturday 2027-04-17", 0))
    assert (result.overtime[9].use_probability, solved(PLANT).overtime[9].use_probability > 0.1) == (0, True)


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"limits": [{"patterns": ["Saturdy"], "max_count": 1}]}, "limits row 1, patterns", 'Did you mean "Saturday"'),
        ({"status": {"overtime": {"Saturday 2027-04-02": 60}}}, "status, overtime, Saturday 2027-04-02", "is a Fri"),
        ({"status": {"overtime": {"Sunday 2027-04-04": 60}}}, "status, overtime, Sunday 2027-04-04", "no overtime"),
        (
            {"overtime_patterns": [EVENING, SATURDAY, SATURDAY | {"id": "B"}]},
            "overtime_patterns row 3, start",
            "overlaps",
        ),
        (
            {"overtime_patterns": [EVENING, SATURDAY | {"days_before": 0}]},
            "overtime_patterns row 2, decide_by",
            "after",
        ),
        (
            {
                "overtime": [block("Other", "2027-04-10T07:00", 60, 1)],
                "status": {"overtime": {"Saturday 2027-04-10": 360}},
            },
            "status, overtime, Saturday 2027-04-10",
            "booked, but overlaps",
        ),
    ],
)
def test_contradictions_are_named(changes, place, words):
    assert words in problems(PLANT | changes)[place]


def test_patterns_need_a_calendar():
    assert "needs dates" in problems(case_data("base", overtime_patterns=[EVENING]))["overtime_patterns row 1, days"]


def test_a_pattern_that_is_never_on_offer_is_warned_of():
    warnings = solved(PLANT | {"overtime_patterns": [EVENING | {"start": "21:00"}, SATURDAY]}).warnings
    assert any("never on offer" in each.cause and each.path[:2] == ("overtime_patterns", 0) for each in warnings)


@pytest.mark.parametrize(
    "data",
    [
        at("2027-04-09T15:00", run=9, produced=500),
        at("2027-04-05T23:00", run=2, produced=900, overtime={"Evening 2027-04-05": 120}),
        at("2027-04-08T19:00", run=7, overtime={"Evening 2027-04-06": 120, "Saturday 2027-04-10": 360}),
        at(
            "2027-04-07T12:00",
            PLANT | {"overtime": [block("X", "2027-04-07T23:00", 60, 1, decide_by="2027-04-07T08:00")]},
            run=4,
        ),
    ],
)
def test_a_roll_changes_neither_the_cost_nor_a_limit_nor_the_counter(data):
    after = rolled(data)
    assert solved(after).expected_cost == pytest.approx(solved(data).expected_cost, rel=0.002)
    assert (after["limits"], after.get("status", {}).get("produced")) == (
        data["limits"],
        data["status"].get("produced"),
    )
    assert not [each for each in solved(after).warnings if "had to be decided" in each.cause]


def test_worked_overtime_is_kept_for_just_as_long_as_a_limit_sees_it():
    before = at("2027-04-12T06:00", run=9)
    after = rolled(before)
    assert after["status"]["overtime"] == {"Saturday 2027-04-03": 360}
    assert "no limit counts it any more: Saturday 27 Mar" in rolled_note(before, after)


def test_rolling_dated_rows_keeps_a_limit_whole_and_says_when_it_is_over():
    names = [f"Sat {n}" for n in (10, 17, 24)]
    rows = [block(name, f"2027-04-{name[-2:]}T06:00", 360, 1900) for name in names]
    old = PLANT | {"overtime_patterns": [], "overtime": rows, "limits": [{"overtime": names, "max_count": 2}]}
    old = at("2027-04-19T06:00", old | {"status": {}}, run=17, overtime=dict.fromkeys(names[:2], 360))
    after = rolled(old)
    assert (after["limits"], solved(after).overtime[2].decisions) == (old["limits"], ())
    later = at("2027-04-24T13:00", after)
    assert "This limit is over, and has gone: At most 2 uses of Sat 10" in rolled_note(later, rolled(later))


def test_renaming_and_deleting_a_pattern_take_its_limits_and_bookings_along():
    cell = (1, sheets.PATTERNS.columns(PLANT)[0], "Weekend")
    renamed = table_edits.type_cells(Context(PLANT, Notation()), sheets.PATTERNS, [cell])
    assert saturdays_left(renamed) == saturdays_left(PLANT)
    deleted = to_plan(table_edits.delete_rows(PLANT, sheets.PATTERNS, [1]))
    assert ([row.start.date() for row in deleted.overtime], len(deleted.limits)) == (
        [date(2027, 3, 27), date(2027, 4, 3)],
        1,
    )


def test_without_its_calendar_a_plan_has_the_same_rules_as_dated_rows():
    plain = to_plan(calendar_switch.without_calendar(PLANT))
    assert (len(plain.overtime), plain.overtime_patterns) == (15, ())


def test_the_price_of_a_rolling_limit_is_for_all_its_stretches():
    prices = {(each.limit, each.change): each.saving for each in otplanner.find_prices(to_plan(PLANT)).limits}
    looser = PLANT | {"limits": [PLANT["limits"][0], PLANT["limits"][1] | {"max_count": 3}]}
    assert prices[2, 1] == pytest.approx(solved(PLANT).expected_cost - solved(looser).expected_cost, rel=0.02)
