import re

import pytest

from otplanner.report.advice.card import Card
from otplanner.report.advice.headline import NO_RUNS, next_advice
from otplanner.report.documents.result_json import result_json
from otplanner.report.documents.summary import summary_text
from otplanner.report.wording import words
from otplanner.report.wording.money import Money
from tests.support.plans import SCHEDULE_CASES, advice_data, case_data, solved, solved_case


def advice_at(**status):
    return next_advice(solved(case_data("truck-one-hour", status={"time": "2027-03-08T16:30", **status})))


def test_a_decision_still_ahead_gives_the_likely_answer_and_one_exception():
    advice = next_advice(solved(case_data("truck-one-hour", currency="$")))
    assert advice.sentence == "Plan on no overtime tonight. Decide by 16:30."
    assert advice.detail == (
        "Book 1 h ($200) if by then Bracket is under 31 pcs, or 67 if the machine is down (1 in 5 chance)."
    )


@pytest.mark.parametrize(("machine", "flip"), [("up", 31), ("down", 67)])
def test_a_decision_due_now_flips_at_the_count_in_the_rule(machine, flip):
    book, decline = advice_at(machine=machine, produced=flip - 1), advice_at(machine=machine, produced=flip)
    assert book.sentence.startswith("Book 1 h tonight (200).")
    assert decline.sentence.startswith("Do not book overtime tonight")
    assert all(f"Bracket is under {flip} pcs" in advice.detail for advice in (book, decline))
    assert (book.book.advised, decline.decline.advised) == (True, True)


def test_overtime_that_pays_only_when_down():
    assert "the machine is down and Bracket is under 13 pcs" in next_advice(solved_case("truck-express")).detail


def test_paper_names_the_day():
    assert "on Mon 8 Mar from 17:00" in next_advice(solved_case("truck-one-hour"), relative=False).sentence


def test_the_second_day_of_a_weekend_is_part_of_the_one_decision():
    result = solved(advice_data("weekend-second"))
    advice = next_advice(result)
    assert (result.expected_cost, result.cost_without_overtime) == pytest.approx((610, 4560), abs=1)
    assert re.match(r"Book 8 h on Sun 11 Apr only", advice.sentence)
    assert advice.tone == "book"
    assert list(advice.book.minutes.values()) == [0, 480]
    assert advice.sentence in result_json(result)["advice"]
    assert advice.sentence in summary_text(result)


def test_a_certain_decision_names_no_threshold():
    options = [{"minutes": 60, "cost": 260}, {"minutes": 120, "cost": 500}]
    data = case_data("truck-one-hour", currency="$")
    data["machine"] |= {"major_mtbf": 600, "major_mttr": 90}
    data["overtime"][0]["options"] = options
    data["runs"][0]["quantity"], data["demands"][0]["quantity"] = 600, 1000
    advice = next_advice(solved(data))
    assert advice.sentence == "Book 2 h tonight ($500). Decide by 16:30."
    assert "pcs" not in advice.detail


def test_a_tie_is_not_too_far_behind():
    result = solved_case("base")
    assert [outlook.hopeless_probability for outlook in result.overtime[2:4]] == [0, 0]
    assert not any("too far behind" in str(entry.cases) for entry in Card(result).entries()[2:4])


def test_with_no_runs_it_asks_for_runs():
    assert next_advice(solved(case_data("truck", runs=[]))).sentence == NO_RUNS


def test_an_idle_machine_is_started_not_kept_running():
    plan = case_data("stock-idle")
    status = {"time": plan["idle_decisions"][1], "inventory": 0, "idle": True}
    assert "start the machine" in next_advice(solved(plan | {"status": status})).sentence.lower()


@pytest.mark.parametrize("name", SCHEDULE_CASES)
def test_the_summary_covers_cost_and_every_later_decision(name):
    result = solved_case(name)
    text = summary_text(result)
    assert f"Expected cost {Money.of(result.plan)(result.expected_cost)}" in text
    assert all(entry.when in text for entry in Card(result).entries())


def test_a_real_chance_is_never_rounded_to_none_or_certain():
    assert [words.chance(p) for p in (0, 1e-5, 0.0123, 0.5, 0.999, 1)] == ["0%", "<0.1%", "1.2%", "50%", ">99%", "100%"]
