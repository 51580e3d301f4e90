import pytest

from otplanner.report import words
from otplanner.report.advice import Adviser
from otplanner.report.summary import summary_text
from tests.support.plans import SCHEDULE_CASES, case_data, solved, solved_case


def advice_at(**status):
    return Adviser(solved(case_data("truck-one-hour", status={"time": "2027-03-08T16:30", **status}))).next_advice()


def test_a_decision_still_ahead_is_a_rule():
    advice = Adviser(solved_case("truck-one-hour")).next_advice()
    assert advice.sentence == (
        "Book 1 h tonight (200) if at 16:30 fewer than 31 pcs of Bracket are made, or 67 if the machine is down."
    )
    assert "20%" in advice.detail


@pytest.mark.parametrize(("machine", "flip"), [("up", 31), ("down", 67)])
def test_a_decision_due_now_flips_at_the_count_in_the_rule(machine, flip):
    book, decline = advice_at(machine=machine, produced=flip - 1), advice_at(machine=machine, produced=flip)
    assert book.sentence.startswith("Book 1 h tonight (200): it saves")
    assert decline.sentence.startswith("Do not book overtime tonight")
    assert all(f"{flip} pcs of Bracket" in advice.detail and "16:30" in advice.detail for advice in (book, decline))


def test_overtime_that_pays_only_when_down():
    assert "the machine is down and fewer than 13 pcs" in Adviser(solved_case("truck-express")).next_advice().sentence


def test_the_rule_leads_with_the_likeliest_length():
    status = {"time": "2027-03-08T16:25", "machine": "down"}
    advice = Adviser(solved(case_data("truck-upfront", status=status))).next_advice()
    assert advice.sentence.startswith("Book 1 h tonight")
    assert "Otherwise book 30 min" in advice.detail


def test_paper_names_the_day():
    assert "on Mon 8 Mar from 17:00" in Adviser(solved_case("truck-one-hour"), relative=False).next_advice().sentence


@pytest.mark.parametrize("name", SCHEDULE_CASES)
def test_the_summary_covers_cost_and_every_later_decision(name):
    result = solved_case(name)
    text = summary_text(result)
    assert f"Expected cost {words.money(result.expected_cost)}" in text
    assert all(Adviser(result).title(decision) in text for decision in result.decisions[1:])


def test_a_real_chance_is_never_rounded_to_none_or_certain():
    assert [words.chance(p) for p in (0, 1e-5, 0.0123, 0.5, 0.999, 1)] == ["0%", "<0.1%", "1.2%", "50%", ">99%", "100%"]
