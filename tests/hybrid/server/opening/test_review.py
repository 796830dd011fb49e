"""What the first screen is told of files, without a server."""

import io
import json
import os
from pathlib import Path

import openpyxl
import pytest

from hybrid.server.config import Config
from hybrid.server.opening.choices import Choices
from hybrid.server.opening.examples import template
from hybrid.server.opening.load_attempts import attempt_load
from hybrid.server.opening.review import open_day, review
from hybrid.server.opening.uploads import plain_name, with_roles
from instances import InputError, load, save
from instances.setup.setup_file import Setup

ORDERS = b"id,x,y,demand\ndepot,0,0,\na,3,4,1\nb,3,0,2\n"
FLEET = b"name,capacity,speed,cost_per_km\nvan,4,50,1\n"
BARE_FLEET = b"name,capacity\nvan,4\n"
ODD = b"Wer,x,y,Zahl\ndepot,0,0,\na,3,4,1\n"
ODD_COLUMNS = {"stores": [("Wer", "id"), ("Zahl", "demand")]}


def attempt(uploads, source=None, **choices):
    server = Config("127.0.0.1", 0, Path(os.devnull), source, None, (), 1, 1, 1, 1, 1)
    return attempt_load(uploads, with_roles(uploads, Choices(**choices), Setup()), Setup(), server)


def instance_of(uploads, roads=None, **choices):
    reading = attempt(uploads, roads, **choices)
    assert reading.faults == ()
    return reading.instance


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.decode().splitlines():
            sheet.append([cell or None for cell in line.split(",")])
    book.save(file)
    return file.getvalue()


def test_each_file_is_taken_for_its_table_whatever_it_is_called(config):
    legs = b",depot,a,b\ndepot,0,7,8\na,7,0,9\nb,8,9,0\n"
    uploads = {"1.csv": FLEET, "km.csv": legs, "2.csv": ORDERS, "plan.json": b'{"routes": []}'}
    found = review(uploads, Choices(), config)
    roles = {"1.csv": "vehicles", "km.csv": "distances", "2.csv": "stores", "plan.json": "unused"}
    assert found["choices"]["roles"] == roles
    assert found["warnings"] == ["plan.json is not used; say what it holds"]
    assert instance_of(uploads).km[1, 2] == 9


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_a_table_without_a_flag_can_have_any_name_and_keeps_it(name):
    orders = ORDERS if name == "a.csv" else workbook(day=ORDERS)
    uploads = {name: orders, "b.csv": FLEET, "c.csv": b"setting,value\ndriver_cost,70\n"}
    instance = instance_of(uploads, roles={"c.csv": "settings"})
    assert instance.driver_cost == 70 and "settings are from c.csv" in instance.notes


@pytest.mark.parametrize(
    ("uploads", "roles", "fault"),
    [
        ({"f.csv": FLEET}, {}, "no file holds the orders"),
        ({"a.csv": ORDERS, "b.csv": ORDERS}, dict.fromkeys(["a.csv", "b.csv"], "stores"), "same"),
        ({"a.csv": b""}, {}, "empty"),
        ({"a.xlsx": b"PK\x03\x04cut off"}, {}, "a.xlsx"),
        ({"a.json": b"{"}, {}, "not valid JSON"),
        ({"original": b"%PDF"}, {}, "a PDF"),
    ],
)
def test_files_that_make_no_day_say_why(config, uploads, roles, fault):
    found = review(uploads, Choices(roles=roles), config)
    assert found["summary"] is None and fault in found["faults"][0]["text"]
    with pytest.raises(InputError, match=fault):
        open_day(uploads, Choices(roles=roles), config)


def test_json_and_the_template_open_as_they_are(config, tmp_path):
    save(load("original"), path := tmp_path / "day.json")
    assert instance_of({"day.json": path.read_bytes()}) == load("original")
    found = review({"orders.xlsx": template()}, Choices(), config)
    assert found["summary"] and not found["warnings"] and not found["unanswered"]


def test_a_setup_is_not_taken_for_orders(config):
    setup = Setup(columns={"stores": {"Zahl": "demand"}}).to_json().encode()
    found = review({"a.csv": ORDERS, "b.csv": FLEET, "firm.json": setup}, Choices(), config)
    assert found["summary"] and found["warnings"] == [
        "firm.json is a setup; upload it under “Setup”"
    ]


def test_a_fault_points_to_its_cell_in_a_preview(config):
    rows = b"".join(b"s%d,1,%d,%b\n" % (k, k, b"lots" if k == 7 else b"1") for k in range(20))
    found = review({"day.xlsx": workbook(orders=ORDERS + rows, fleet=FLEET)}, Choices(), config)
    (fault,), (preview,) = found["faults"], found["previews"]
    assert fault["cell"] == {"file": "day.xlsx", "sheet": "orders", "row": 12, "column": 3}
    assert [row["number"] for row in preview["rows"]] == [1, 11, 12, 13]
    assert preview["rows"][2]["cells"] == ["s7", "1", "7", "lots"]


def test_faults_of_the_depots_row_and_of_a_leg_have_their_cells_too(config):
    orders = b"id,demand,latest\ndepot,,soon\na,1,9\n"
    uploads = {"a.csv": orders, "b.csv": FLEET, "km.csv": b",depot,a\ndepot,0,7\na,far,0\n"}
    found = review(uploads, Choices(roles={"km.csv": "distances"}), config)
    cells = {tuple(fault["cell"].values()) for fault in found["faults"]}
    assert cells == {("a.csv", None, 2, 2), ("km.csv", None, 3, 1)}
    assert {preview["file"] for preview in found["previews"]} == {"a.csv", "km.csv"}


def test_what_lacks_is_asked_for_and_is_no_fault(config):
    uploads = {"orders.csv": b"id,lat,lon\na,50.1,6.1\n"}
    found = review(uploads, Choices(), config)
    assert found["questions"][:6] == ["depot", "opens", "demand", "capacity", "count", "speed"]
    assert (found["faults"], found["summary"]) == ([], None)
    answers = {"depot": "50.2, 6.2", "demand": "1", "capacity": "2,5", "count": "3", "speed": "30"}
    instance = instance_of(uploads, answers=answers | {"hire_cost": "80"})
    (van,) = instance.vehicle_types
    assert (van.capacity, van.count, van.speed, van.hire_cost) == (2.5, 3, 30, 80)
    assert (instance.depot.lat, instance.depot.lon, instance.stores[0].demand) == (50.2, 6.2, 1)


def test_the_start_of_the_day_is_asked_for_unless_the_depots_row_has_it(config):
    orders = b"id,x,y,demand,window\nyard,0,0,,5:00-18:00\na,3,4,1,8:00-9:00\n"
    uploads = {"a.csv": orders, "b.csv": FLEET}
    assert review(uploads, Choices(), config)["questions"][:2] == ["depot", "opens"]
    assert instance_of(uploads, answers={"depot": "yard", "opens": "7:30"}).depot.opens == 5
    uploads["a.csv"] = orders.replace(b"yard,0,0,,", b"b,0,0,1,")
    assert instance_of(uploads, answers={"depot": "1.0,1.0", "opens": "7:30"}).depot.opens == 7.5


@pytest.mark.parametrize("speed", ["fast", "-1", "1,000"])
def test_a_bad_answer_is_a_fault(config, speed):
    found = review(
        {"a.csv": ORDERS, "b.csv": BARE_FLEET}, Choices(answers={"speed": speed}), config
    )
    assert "speed" in found["faults"][0]["text"] and "speed" in found["questions"]


def test_an_answer_never_replaces_a_files_value():
    instance = instance_of({"a.csv": ORDERS, "b.csv": FLEET}, answers={"speed": "9", "depot": "a"})
    assert (instance.vehicle_types[0].speed, instance.depot.id) == (50, "depot")


def test_a_depot_that_names_a_file_is_not_read_from_the_disk(config, tmp_path):
    (depots := tmp_path / "depots.csv").write_text("id,x,y\ndc,0,0\n")
    uploads = {"a.csv": b"id,x,y,demand\na,3,4,1\n", "b.csv": FLEET}
    found = review(uploads, Choices(answers={"depot": str(depots)}), config)
    assert found["summary"] is None and "no such file among" in found["faults"][0]["text"]


def test_the_last_column_that_is_given_a_field_has_it():
    uploads = {"a.csv": b"id,x,y,one,two\ndepot,0,0,,\na,3,4,1,2\n", "b.csv": FLEET}
    columns = {"stores": [("one", "demand"), ("two", "demand")]}
    assert instance_of(uploads, columns=columns).stores[0].demand == 2


@pytest.mark.parametrize(
    ("name", "data", "replaced"),
    [
        ("mended.csv", ODD.replace(b"a,3", b"b,5"), "a.csv"),
        ("mended.xlsx", workbook(day=ODD), "a.csv"),
        ("vans.csv", FLEET.replace(b"van", b"lorry"), "b.csv"),
        ("km (1).csv", b",depot,a\ndepot,0,5\na,5,0\n", "km.csv"),
        ("legs.csv", b",depot,a\ndepot,0,5\na,5,0\n", None),
        ("other.csv", b"setting,value\ndriver_cost,70\n", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mended_file_under_a_new_name_replaces_the_old_one(config, name, data, replaced):
    uploads = {"a.csv": ODD, "b.csv": FLEET, "km.csv": b",depot,a\ndepot,0,7\na,7,0\n"}
    roles = {"a.csv": "stores", "b.csv": "vehicles", "km.csv": "distances"}
    found = review(uploads | {name: data}, Choices(roles=roles, columns=ODD_COLUMNS), config)
    assert found["replaced"] == ({name: replaced} if replaced else {})
    assert Choices(**found["choices"]).columns == ODD_COLUMNS
    if replaced:
        roles[name] = roles.pop(replaced)
        assert found["choices"]["roles"] == roles


def test_a_sheet_can_be_chosen(config):
    uploads = {"week.xlsx": workbook(mon=ORDERS, tue=ORDERS + b"c,1,1,1\n", fleet=FLEET)}
    assert review(uploads, Choices(), config)["sheets"] == ["mon", "tue", "fleet"]
    assert len(instance_of(uploads, sheet="tue").stores) == 3


def test_roads_replace_the_speed_and_give_way_to_what_has_no_place_on_them(tmp_path, street):
    (tmp_path / "street.osm").write_bytes(street)
    street = tmp_path / "street.osm"
    uploads = {"a.csv": b"id,lat,lon,demand\ndepot,50,6,\na,50.01,6,1\n", "b.csv": BARE_FLEET}
    assert instance_of(uploads, str(street)).km[0, 1] == pytest.approx(1.112, abs=0.005)
    assert not attempt(uploads, str(street), roads=False).instance
    assert instance_of({"a.csv": ORDERS, "b.csv": FLEET}, str(street)).roads is None


def test_a_files_name_loses_its_folders():
    names = ["../../a.csv", r"C:\days\a.csv", "a\x00.csv", "..", None]
    assert list(map(plain_name, names)) == ["a.csv"] * 3 + ["unnamed"] * 2


@pytest.mark.parametrize("choices", [{"roads": "town.osm"}, {"answers": {"vehicles": "f.csv"}}, []])
def test_choices_hold_nothing_else(choices):
    with pytest.raises(InputError, match="choices"):
        Choices.read(json.dumps(choices))
