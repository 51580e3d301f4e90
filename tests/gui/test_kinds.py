import pytest

import otplanner
from otplanner.editing import sheets
from tests.support.user import CONTROL


def tab_names(tabs):
    return [tabs.tabText(index).replace("&", "") for index in tabs.shown]


def test_building_a_single_part_plan(user):
    user.menu("One part, uncertain demand")
    assert tab_names(user.window.editors) == ["Demand", "Overtime", "Parts", "Stock", "Calendar"]
    user.window.editors.dated.click()
    user.fill(sheets.MACHINE_FIELDS[0], "never")
    user.cell(sheets.PARTS, 0, 1)
    user.type("60\t0\t1\n")
    user.cell(sheets.DEMANDS, 0, 1)
    user.type("100\t50 to 150\t2\n")
    assert user.cost() == "37.5"  # 12.5 pieces short at 2, and 12.5 left over at 1
    user.cell(sheets.IDLE_DECISIONS, 0, 0)
    user.type("0\n")
    user.fill(sheets.STOCK_NOW, "150")
    assert user.cost() == "50"
    assert user.window.banner.sentence.text() == "Stand the machine idle now."


def test_editing_undoing_and_saving_a_single_delivery(user):
    path = user.open("delivery")
    assert (
        user.window.banner.sentence.text()
        == "Book no overtime, and make 98 A, 321 B, 200 C and 48 D, or as much D as time allows."
    )
    user.cell(sheets.PARTS, 0, 4)
    user.type("300 +- -5\n")
    assert user.window.banner.sentence.text().startswith("Parts row 1, Demand: -5 is too small")
    user.press("Z", CONTROL)
    user.cell(sheets.OPTIONS, 0, 1)
    user.type("50\n")
    user.wait_for_result()
    assert user.window.banner.sentence.text().startswith("Book 30 min of overtime (50)")
    user.press("S", CONTROL)
    assert otplanner.load(path).overtime_options[0].cost == 50


@pytest.mark.parametrize(
    ("first", "second"), [("stock-idle", "delivery"), ("delivery", "base"), ("base", "stock-lost")]
)
def test_every_tab_draws_after_a_change_of_kind(user, first, second):
    tabs = user.window.results.tabs
    for name in (first, second):
        user.open(name)
        for index in reversed(tabs.shown):
            tabs.setCurrentIndex(index)
            panel = getattr(user.window.results.panel, "page", user.window.results.panel)
            user.qtbot.waitUntil(lambda panel=panel: getattr(panel, "is_current", True), timeout=60_000)
            assert panel.chart.plot.chart is not None
            assert not panel.grab().isNull()
