"""The floor's keys, through the workbook and back, and stock counts."""

import pytest

import otplanner
from otplanner.cli import main
from tests.support.plans import RELEASED, case_path


@pytest.mark.parametrize("table", ["parts", "runs", "demands", "changeovers"])
def test_the_workbook_imports_again_unchanged(tmp_path, table):
    plan, book, again = RELEASED / "v1-floor.otplan", tmp_path / "book.xlsx", tmp_path / "again.otplan"
    assert main(["report", str(plan), "-o", str(book)]) == 0
    assert main(["import", str(plan), table, str(book), "-o", str(again)]) == 0
    assert otplanner.load(again) == otplanner.load(plan)
    assert otplanner.solve(otplanner.load(again)).plan.runs == otplanner.solve(otplanner.load(plan)).plan.runs


def test_a_stock_list_with_bins_and_other_machines_parts(tmp_path, capsys):
    (tmp_path / "stock.csv").write_text("Item,Bin,On hand\nCowl,A1,100\nCowl,A2,50\nBolt,B7,9000\n", encoding="utf-8")
    new = tmp_path / "new.otplan"
    assert main(["import", str(case_path("floor")), "stock", str(tmp_path / "stock.csv"), "-o", str(new)]) == 0
    assert otplanner.load(new).status.stock == {"Cowl": 150}
    assert '"Bolt"' in capsys.readouterr().out
