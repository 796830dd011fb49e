import csv
from dataclasses import replace
from datetime import timedelta

import openpyxl
import pytest

from hybrid.reports.rows import COLUMNS
from instances import Plan, load_plan


def read_csv(result, folder):
    result.save(path := folder / "plan.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_xlsx(result, folder):
    result.save(path := folder / "plan.xlsx")
    return openpyxl.load_workbook(path)


def test_times_are_written_as_the_input_gave_them(paper, awkward, tmp_path):
    assert read_csv(paper, tmp_path)[0]["arrival"] == "1.65"
    first = read_csv(awkward, tmp_path)[0]
    assert (first["start"], first["due"], first["latest"]) == ("06:30", "06:45", "")
    start = read_xlsx(awkward, tmp_path)["stops"].cell(2, COLUMNS.index("start") + 1)
    assert start.value == timedelta(hours=6.5)


def test_no_csv_cell_starts_a_formula(awkward, tmp_path):
    cells = [cell for row in read_csv(awkward, tmp_path) for cell in row.values()]
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_names_in_a_workbook_are_text_as_typed(awkward, tmp_path):
    book = read_xlsx(awkward, tmp_path)
    assert [cell.value for cell in book["stops"]["D"][1:]] == list(awkward.instance.node_of)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_the_workbook_sums_up_and_prints_a_page_for_each_route(paper, partial, tmp_path):
    book = read_xlsx(paper, tmp_path)
    assert sum(cell.value for cell in book["routes"]["G"][1:]) == pytest.approx(paper.cost)
    assert [page.id for page in book["stops"].row_breaks.brk] == [7, 12]
    assert ("not served", "007: too far <away>") in read_xlsx(partial, tmp_path)["summary"].values


def test_a_dispatcher_reorders_stops_by_their_numbers(paper, tmp_path):
    book = read_xlsx(paper, tmp_path)
    book["stops"]["C2"], book["stops"]["C3"] = 2, 1
    book.save(path := tmp_path / "edited.xlsx")
    assert load_plan(path, paper.instance).routes[0].stops[:3] == ("11", "16", "15")


def test_the_frame_has_a_row_for_each_stop(paper, impossible):
    frame = paper.to_frame()
    assert frame.groupby("route")["demand"].sum().tolist() == pytest.approx([11.7, 8, 7.5])
    assert frame.set_index("id").loc["14", "late"] == pytest.approx(3.67, abs=0.01)
    assert impossible.to_frame().shape == (0, len(COLUMNS))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("clock_times", [True, False])
@pytest.mark.parametrize("step", [None, 0, 0.33, 0.001])
def test_departures_read_back_unrounded(day, result_of, tmp_path, step, clock_times, suffix):
    instance = replace(day.instance, departure_step=step, clock_times=clock_times)
    result = result_of(instance, Plan(tuple(replace(r, departs=()) for r in day.plan.routes)))
    assert any(60 * time % 1 > 1e-3 for route in result.plan.routes for time in route.departs)
    result.save(path := tmp_path / f"plan{suffix}")
    assert load_plan(path, instance) == result.plan


def test_a_format_2_workbook_has_each_trip_and_a_page_for_each_route(day, tmp_path):
    book = read_xlsx(day, tmp_path)
    heading, *trips = book["trips"].values
    assert heading[-4:] == ("load", "capacity", "load_m3", "limit_m3")
    assert [trip[-4:] for trip in trips[1:3]] == [(30, 40, 2.5, 3), (75, 90, 0, None)]
    assert [page.id for page in book["stops"].row_breaks.brk] == [9, 14, 18]
    assert ("skipped", 25) in book["summary"].values


def test_a_format_2_frame_has_depots_breaks_and_skipped_stores(day):
    frame = day.to_frame()
    by_action = dict(list(frame.groupby("action")))
    assert by_action["leave"]["departs"].tolist() == [6, 7.5, 6.75]
    assert by_action["reload"][["id", "departs", "load_m3"]].values.tolist() == [["dc", 9, 2.5]]
    assert by_action["break"]["route"].tolist() == [1, 2]
    assert by_action["skip"]["id"].tolist() == ["farm"]
    totals = frame.groupby(["route", "trip"])[["demand", "load"]].sum()
    assert totals["demand"].tolist() == totals["load"].tolist() == [34, 30, 75, 10]
