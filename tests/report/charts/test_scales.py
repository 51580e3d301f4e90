import pytest

from otplanner.report.charts.scales import time_scale
from tests.support.plans import solved_case


def test_a_day_is_named_between_the_lines_that_bound_it():
    scale = time_scale(solved_case("plant").timeline)
    ticks = sorted(scale.ticks(*scale.range, 12))
    assert [label for _, label in ticks[:5]] == ["", "Mon\n5 Apr", "", "Tue\n6 Apr", ""]
    assert ticks[1][0] == (ticks[0][0] + ticks[2][0]) / 2


@pytest.mark.parametrize("most", range(3, 30))
def test_no_working_day_goes_unnamed(most):
    scale = time_scale(solved_case("nights").timeline)
    labels = " ".join(label for _, label in scale.ticks(*scale.range, most))
    assert [labels.count(day) for day in ("Sat", "Sun", "Mon")] == [1, 1, 1]
