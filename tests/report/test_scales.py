from otplanner.report.charts.scales import time_scale
from tests.support.plans import solved_case


def test_a_day_is_named_between_the_lines_that_bound_it():
    scale = time_scale(solved_case("plant").timeline)
    ticks = sorted(scale.ticks(*scale.range, 12))
    assert [label for _, label in ticks[:5]] == ["", "Mon\n5 Apr", "", "Tue\n6 Apr", ""]
    assert ticks[1][0] == (ticks[0][0] + ticks[2][0]) / 2
