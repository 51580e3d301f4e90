import numpy as np
import pytest

from otplanner.report.board.board import build_board
from otplanner.report.board.runs import run_list_table
from tests.support.plans import SCHEDULE_CASES, one_run, solved, solved_case


@pytest.mark.parametrize("name", SCHEDULE_CASES)
def test_bars_follow_one_another_and_days_fill_the_plan(name):
    board = build_board(solved_case(name))
    edges = [edge for bar in board.bars for edge in (bar.left, bar.set_up, bar.making, bar.right)]
    assert np.diff(edges).min() > -1e-3
    assert (board.days[0].left, board.days[-1].right) == (0, pytest.approx(board.plan_ends))


def test_the_expected_stock_is_the_mean_and_not_the_likeliest():
    result = solved(one_run(100, 120))
    board = build_board(result)
    assert board.stock[0, -1] == pytest.approx(-result.demands[0].expected_shortfall, abs=0.5)
    assert board.stock_text(0, -1).endswith("!")


def test_a_paired_part_has_its_own_row():
    board = build_board(solved_case("floor-pairs"))
    assert [name for _, name in board.parts] == ["Sill LH", "Cowl", "Rail", "Sill RH"]
    assert board.stock[:, 0].round().tolist()[::3] == [280, 25]


def test_the_run_list_says_what_the_floor_must_know():
    rows = [[cell.text for cell in row] for row in run_list_table(solved_case("floor-all")).rows]
    assert (rows[0][:3], rows[0][4], rows[0][6]) == (["2", "Cowl", "825"], "under way", "206 made")
    assert [row[6] for row in rows[1:3]] == ["Not before Tue 4 May 08:00", "With Sill RH"]
