from otplanner.gui.window import MainWindow
from tests.support.plans import case_path


def test_the_window_shows_the_advice(qtbot):
    window = MainWindow()
    qtbot.addWidget(window)
    window.show()
    with qtbot.waitSignal(window.runner.settled):
        window.open(case_path("truck-one-hour"))
    assert window.advice.text().startswith("Book 1 h tonight")
