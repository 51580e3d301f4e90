import json
from datetime import datetime, timedelta

import numpy as np
import pytest
import xlsxwriter

from tests.support.files import text_file, workbook
from tests.support.plans import case_data


def made_up_stops(major_share=0.0, days=60, mtbf=12):
    """Weekdays from 06:00 to 14:00, with every fifth working day idle."""
    random, stops = np.random.default_rng(4), []
    for day in (datetime(2027, 1, 4, 6) + timedelta(days=n) for n in range(days) if n % 7 < 4):
        at = day
        while (at := at + timedelta(minutes=random.exponential(mtbf))) < day + timedelta(hours=8):
            stops.append(
                (at, at := at + timedelta(minutes=random.exponential(40 if random.random() < major_share else 2)))
            )
    return stops


def as_csv(stops):
    return "Start,End\n" + "".join(f"{start},{end}\n" for start, end in stops)


def test_one_kind_and_no_nights_in_the_mtbf(fit):
    found = fit(as_csv(made_up_stops()))
    assert found["machine"] == pytest.approx({"mtbf": 12, "mttr": 2}, rel=0.07)
    assert found["one_kind"]["mttr_range"][0] < 2 < found["one_kind"]["mttr_range"][1]


def test_two_kinds_found_on_the_only_sheet_that_fits(fit, tmp_path):
    stops = made_up_stops(major_share=0.08, days=200)
    rows = [["date", "stop_start_time", "stop_end_time"], *([a.date(), a.time(), b.time()] for a, b in stops)]
    daily = [["date", "production_start_time", "production_end_time"], rows[1]]
    found = fit(workbook(tmp_path / "log.xlsx", daily=daily, stops=rows))
    assert (found["stops"], found["kinds"]) == (len(stops), 2)
    assert found["machine"] == pytest.approx({"mtbf": 13, "mttr": 2, "major_mtbf": 150, "major_mttr": 40}, rel=0.15)
    longest = found["long_stops"][-1]
    assert longest["one_kind"] < 0.1 * longest["logged"]
    assert longest["two_kinds"] == pytest.approx(longest["logged"], rel=0.3)


def test_producing_time_from_a_calendar_leaves_out_idle_days(fit, tmp_path):
    data = case_data("truck")
    data["calendar"]["shifts"][0] |= {"start": "06:00", "end": "14:00"}
    plan = text_file(tmp_path / "p.otplan", json.dumps(data))
    assert fit(as_csv(made_up_stops()), "--calendar", str(plan))["machine"]["mtbf"] == pytest.approx(12, rel=0.06)


LOG = """Date;From;To;Machine;Reason
13.03.2027;23:50;00:20;Press 1;Jam
14.03.2027;00:10;00:30;Press 1;Jam
14.03.2027;00:15;00:25;Press 2;Jam
14.03.2027;04:00;04:30;Press 1;Lunch
14.03.2027;05:00;05:20;Press 1;Die
"""


def test_midnight_overlaps_and_filters(fit):
    found = fit(LOG, "--machine", "press 1", "--skip-reason", "Lunch")
    assert (found["stops"], found["mean_stop"], found["machine"]) == (2, 30, {"mttr": 30})
    assert fit(LOG)["stops"] == 4
    assert fit(LOG, "--machine", "Press 1", "--reason", "Jam", "--producing-hours", "10")["machine"]["mtbf"] == 600
    assert 'Choose among "Press 1", "Press 2"' in fit(LOG, "--machine", "Press 3")


def test_a_slight_overlap_leaves_the_count_as_logged(fit):
    stops = made_up_stops()
    found = fit(as_csv([*stops, (stops[5][0] + timedelta(seconds=1), stops[5][1] + timedelta(seconds=9))]))
    assert (found["stops"], "1 rows overlap" in found["notes"][-1]) == (len(stops) + 1, True)


def test_an_end_and_a_duration_among_lookalike_columns(fit):
    log = "Resource;Type;Resource.1;Qty_Completed;duration (h);Complete Timestamp\n"
    log += "ID1;B;Machine 4;0;1.5;30.01.2012 05:43\nID1;D;Machine 4;9;3.0;30.01.2012 09:00\n"
    log += "ID2;B;Machine 4;0;0.5;03.02.2012 05:43\n"
    found = fit(log, "--only", "Type=B", "--machine", "Machine 4")
    assert (found["stops"], found["machine"]) == (2, {"mttr": 60})


def test_a_bad_row_is_named_or_left_out_on_request(fit):
    log = LOG.replace(";05:20;", ";;")
    assert "row 6, cell C6: The cell is blank" in fit(log)
    assert fit(log, "--skip-bad-rows")["stops"] == 3


def test_by_part(fit):
    rows = [
        (a, (b - a).total_seconds() * (3 if a.day % 2 else 1), "Hood" if a.day % 2 else "Door")
        for a, b in made_up_stops(mtbf=60, days=200)
    ]
    found = fit("Start,Duration (s),Part\n" + "".join(f"{a},{seconds:.0f},{part}\n" for a, seconds, part in rows))
    mttr = {part["part"]: part["reliability"]["mttr"] for part in found["parts"]}
    assert mttr["Hood"] > 1.3 * mttr["Door"]


def test_an_error_value_is_named_or_counted_in_a_note(fit):
    rows = [f"{start},{end},P1" for start, end in made_up_stops(days=3)]
    log = "\n".join(["Start,End,Machine", *rows, "2027-01-08 07:00,2027-01-08 07:05,#N/A", ""])
    assert any("left out 1 of the rows" in note for note in fit(log, "--machine", "P1")["notes"])
    assert 'holds the error "#REF!"' in fit(f"{log}2027-01-08 08:00,#REF!,P1\n")


def test_a_machine_number_merged_down_holds_for_each_row(fit, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["Machine", "Start", "End"])
        for row in range(1, 5):
            page.write_row(row, 1, [f"2027-03-13 0{row}:00", f"2027-03-13 0{row}:10"])
        page.merge_range(1, 0, 3, 0, 7)
        page.write(4, 0, 8)
    assert fit(tmp_path / "log.xlsx", "--machine", "7")["stops"] == 3
    assert "holds 2 machines" in fit(tmp_path / "log.xlsx")["method"]
