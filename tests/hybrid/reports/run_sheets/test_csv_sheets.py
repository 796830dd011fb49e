import csv
from dataclasses import replace
from datetime import timedelta

import openpyxl
import pytest

from hybrid.reports.run_sheets.plan_rows import COLUMNS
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


@pytest.mark.quick_every(4)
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


def test_a_sheet_says_what_to_unload_and_what_to_pick_up_for_whom(cargo, tmp_path):
    rows = {row["id"] + row["stop"]: row for row in read_csv(cargo, tmp_path)[:10]}
    expected = {
        "dc0": {"load_milk": "18", "load_tins": "4", "info_address": "Kade 1"},
        "bakery1": {"demand_milk": "10", "pickup": "6", "pickup_m3": "0.5", "pickup_for": "dc"},
        "dairy3": {"action": "pickup", "pickup_milk": "24", "load": "30", "quality": ""},
        "dc4": {"received": "30", "received_milk": "24", "load": "23", "fit_chance": "1"},
        "grower6": {"pickup_salad": "9", "pickup_for": "hotel", "quality_tins": "1"},
        "hotel8": {"demand_salad": "6", "received_salad": "9", "received_from": "grower"},
    }
    assert {key: {c: rows[key][c] for c in cells} for key, cells in expected.items()} == expected
    assert rows["bakery1"]["info_phone"] == "'+31 30 000"


def test_what_is_aboard_adds_up_along_each_trip(cargo):
    frame = cargo.to_frame().query("action in ('leave', 'reload', 'deliver', 'pickup')")
    at_stores = frame["action"].isin(["deliver", "pickup"])
    for part in ("", "_milk", "_salad", "_m3"):
        load, out, handed, taken = (
            frame[name + part].fillna(0) for name in ("load", "demand", "received", "pickup")
        )
        assert (load.diff() + out + handed - taken)[at_stores].abs().max() < 1e-9


def test_the_workbook_has_each_product_and_each_trips_risk(cargo, tmp_path):
    book = read_xlsx(cargo, tmp_path)
    assert [row[:2] for row in book["quality"].values][1:] == [
        ("milk", 54),
        ("salad", 31),
        ("tins", 9),
    ]
    heading, first, *_ = book["trips"].values
    trip = dict(zip(heading, first, strict=True))
    assert (trip["peak_milk"], trip["limit_milk"], round(trip["fit_chance"], 3)) == (24, 25, 0.885)


def test_info_is_shown_without_any_rule_and_is_not_read_as_the_plan(awkward, tmp_path):
    stores = [replace(s, info={"route": "A12", "id": "9"}) for s in awkward.instance.stores]
    result = replace(awkward, instance=replace(awkward.instance, stores=stores))
    assert read_csv(result, tmp_path)[0]["info_route"] == "A12"
    read = load_plan(tmp_path / "plan.csv", result.instance)
    assert [route.stops for route in read.routes] == [r.stops for r in awkward.plan.routes]


def test_a_sheet_without_info_keeps_its_columns_and_the_workbook_links_the_id(town, tmp_path):
    stores = [replace(store, info={}) for store in town.instance.stores]
    depot = replace(town.instance.depot, info={})
    plain = replace(town, instance=replace(town.instance, stores=stores, depot=depot))
    assert list(read_csv(plain, tmp_path)[0]) == list(COLUMNS)
    sheet = read_xlsx(plain, tmp_path)["stops"]
    cell = sheet[sheet.max_row][COLUMNS.index("id")]
    assert cell.hyperlink.target.endswith("destination=48.120000,2.000000")


def test_a_sheet_has_the_plate_the_notes_and_a_link_made_of_coordinates(town, tmp_path):
    row = read_csv(town, tmp_path)[-1]
    assert list(row)[: len(COLUMNS)] == list(COLUMNS)
    assert (row["route"], row["vehicle_type"], row["info_Phone"]) == ("14", "AB-102", "0241 007")
    assert row["info_Note"] == "'=A1 http://x.test"
    link = "https://www.google.com/maps/dir/?api=1&destination=48.120000,2.000000"
    assert row["navigate"] == link
    sheet = read_xlsx(town, tmp_path)["stops"]
    *_, phone, note, position = sheet[sheet.max_row]
    assert (phone.value, phone.number_format, note.data_type) == ("0241 007", "@", "s")
    assert (note.hyperlink, position.hyperlink.target) == (None, link)
    assert load_plan(tmp_path / "plan.xlsx", town.instance) == town.plan


def test_there_is_no_link_without_latitude_and_longitude(paper, tmp_path):
    assert tuple(read_csv(paper, tmp_path)[0]) == COLUMNS


def test_the_workbook_says_what_changed_what_is_proved_and_what_is_wrong(
    replanned, broken, tmp_path
):
    book = read_xlsx(replanned, tmp_path)
    assert list(book["changes"].values)[-1] == (14, "AB-102", "takes 007 from route 3")
    summary = dict(book["summary"].values)
    assert "no plan that keeps route 2 does better" in summary["proved"]
    assert summary["warning"] == replanned.instance.warnings[0]
    assert dict(read_xlsx(broken, tmp_path)["summary"].values)["status"] == "invalid"
