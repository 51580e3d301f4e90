from datetime import datetime

import pytest

from otplanner.plan.clock import Clock
from otplanner.plan.model import Calendar


def clock(start, *shifts, **more):
    return Clock(Calendar.model_validate({"timezone": "America/Detroit", "start": start, "shifts": shifts, **more}))


def worked(calendar, days=1):
    return sum(end - start for start, end in calendar.regular_periods(0, days * 1440))


NIGHT = {"days": ["sat"], "start": "22:00", "end": "06:00"}


@pytest.mark.parametrize(("day", "minutes"), [("2027-03-06", 480), ("2027-03-13", 420), ("2027-11-06", 540)])
def test_clock_changes_count_as_they_pass(day, minutes):
    assert worked(clock(f"{day}T12:00", NIGHT)) == minutes


def test_a_plan_that_starts_within_yesterdays_shift():
    assert clock("2027-03-07T02:00", NIGHT).regular_periods(0, 1440) == [(0, 240)]


def test_breaks_closures_and_overlapping_shifts():
    night = NIGHT | {"breaks": [{"start": "23:50", "end": "00:20"}]}
    morning = {"days": ["sun"], "start": "05:00", "end": "08:00"}
    closed = [{"start": "2027-03-07T07:00", "end": "2027-03-08T00:00"}]
    assert clock("2027-03-06T22:00", night, morning, closed=closed).regular_periods(0, 1440) == [(0, 110), (140, 540)]


def test_round_the_clock():
    assert worked(clock("2027-03-01T00:00", {"days": ["mon", "tue"], "start": "00:00", "end": "24:00"}), 7) == 2880


def test_the_repeated_hour_survives_a_round_trip():
    autumn = clock("2027-11-07T00:00")
    assert autumn.instant(90) == datetime(2027, 11, 7, 1, 30)
    assert autumn.minutes(autumn.instant(150)) == 150
