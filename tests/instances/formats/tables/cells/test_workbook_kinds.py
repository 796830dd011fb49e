"""What holds for `.xlsx`, `.xls` and `.ods` alike."""

import math
import zipfile
from datetime import timedelta

import pytest

from instances import load
from instances.formats.tables.table_files import guess_role, sheet_names
from tests.instances.formats.tables.books import KINDS, Padded, save_book, save_ods

HEADER = ["id", "x", "y", "demand", "due", "latest"]
STORES = [HEADER, ["depot", 0, 0], ["mill", 3, 4, 1], ["quay", 6, 8, 2.5]]
OTHERS = [HEADER, ["depot", 0, 0], ["old", 1, 1, 1]]
FLEET = [["name", "capacity", "speed", "cost_per_km"], ["van", 9, 50, 1]]
READ_ME = [["Exported on Monday"], ["by", "Kim"]]


@pytest.fixture(params=KINDS)
def book(request, tmp_path):
    return lambda sheets, **more: save_book(tmp_path / f"day{request.param}", sheets, **more)


def ids(instance):
    return list(instance.node_of)


def test_cells_are_read_as_they_are_shown(book):
    rows = [*STORES[:2], [Padded(7), 3, 4, 1.5, timedelta(hours=8.5), timedelta(hours=25.5)]]
    (store,) = load(book({"stores": [*rows], "fleet": FLEET})).stores
    assert (store.id, store.demand, store.due, store.latest) == ("007", 1.5, 8.5, 25.5)


def test_a_merged_value_holds_for_all_its_cells(book):
    rows = [["Monday"], HEADER, ["depot", 0, 0], ["a", 1, 1, 1, None, 9], ["b", 2, 2, 1]]
    rows += [["c", 3, 3, 1, 7], ["d", 4, 4, 1]]
    instance = load(book({"stores": rows, "fleet": FLEET}, merged=["A1:F1", "F4:F5", "E6:F6"]))
    windows = [(store.due, store.latest) for store in instance.stores]
    assert windows == [(math.inf, 9), (math.inf, 9), (7, 7), (math.inf, math.inf)]


def test_headings_merged_over_two_rows(book):
    rows = [["id", "Position", None, "demand"], [None, "x", "y"], *(r[:4] for r in STORES[1:])]
    path = book({"stores": rows, "fleet": FLEET}, merged=["A1:A2", "B1:C1", "D1:D2"])
    assert [(store.x, store.demand) for store in load(path).stores] == [(3, 1), (6, 2.5)]


@pytest.mark.parametrize(("column", "address"), [(0, "A3"), (3, "D3"), (5, "F3"), (6, "G3")])
def test_an_error_is_refused_by_its_cell(column, address, book, refusal):
    row = ["mill", 3, 4, 1, None, None, None]
    row[column] = "#NUM!"
    path = book({"stores": [[*HEADER, "released"], STORES[1], row], "fleet": FLEET})
    assert f"is '#NUM!'; mend the formula that gave this in cell {address}" in refusal(load, path)


def test_an_error_in_a_remark_is_left_out(book):
    rows = [[*HEADER[:4], "info.phone"], STORES[1], [*STORES[2], "#REF!"], [*STORES[3], "12"]]
    instance = load(book({"stores": rows, "fleet": FLEET}))
    assert [dict(store.info) for store in instance.stores] == [{}, {"phone": "12"}]


@pytest.mark.parametrize("kind", [".xlsx", ".ods"])
def test_a_formula_is_no_id(kind, tmp_path, refusal):
    path = save_book(tmp_path / f"a{kind}", {"a": [*STORES, ["=A3", 1, 1, 1]], "fleet": FLEET})
    assert "id is '=A3'; the formula in cell A5 was never calculated" in refusal(load, path)


def with_results(path, results, asks_for_calculation):
    asking = 'fullCalcOnLoad="1"'
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_stem("saved"), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for formula, result in results.items():
                text = text.replace(f"{formula}</f>", f"{formula}</f><v>{result}</v>")
            new.writestr(name, text if asks_for_calculation else text.replace(asking, ""))
    return path.with_stem("saved")


def test_a_saved_zero_counts_only_if_the_workbook_was_calculated(tmp_path, refusal):
    rows = [*STORES[:2], ["a", 1, 1, "=B3*0"], ["b", 2, 2, "=B4*2"]]
    path = save_book(tmp_path / "a.xlsx", {"stores": rows, "fleet": FLEET})
    message = refusal(load, with_results(path, {"B3*0": 0, "B4*2": 0}, True))
    assert "cell D3 was never calculated" in message and "cell D4" in message
    mixed = load(with_results(path, {"B3*0": 0, "B4*2": 4}, True))
    assert [store.demand for store in mixed.stores] == [0, 4]
    assert "may never have been calculated" in mixed.warnings[0]
    calculated = load(with_results(path, {"B3*0": 0, "B4*2": 0}, False))
    assert [store.demand for store in calculated.stores] == [0, 0]


@pytest.mark.parametrize(
    ("sheets", "hidden"),
    [
        ({"Monday": STORES, "orders": OTHERS, "fleet": FLEET}, ["orders"]),
        ({"Customers": STORES, "orders": OTHERS, "fleet": FLEET}, ["orders"]),
        ({"Monday": STORES, "Copy": OTHERS, "fleet": FLEET}, ["Copy", "fleet"]),
        ({"Read me": READ_ME, "Customer data": STORES, "Our vans": FLEET}, []),
        ({"Read me": READ_ME, "stores": STORES, "fleet": FLEET}, ["stores"]),
    ],
)
def test_the_sheet_of_the_stores_is_found(sheets, hidden, book):
    instance = load(book(sheets, hidden=hidden))
    assert ids(instance) == ["mill", "quay"]
    assert any("hidden sheet" in each for each in instance.warnings) == ("stores" in hidden)


def test_a_sheet_is_chosen(book, refusal, write):
    path = book({"Monday": STORES, "Tuesday": OTHERS, "fleet": FLEET})
    assert "'Monday', 'Tuesday' could each hold them; choose one with --sheet" in refusal(
        load, path
    )
    assert ids(load(path, sheet="tuesday")) == ["old"]
    assert "there are 'Monday', 'Tuesday', 'fleet'" in refusal(load, path, sheet="Friday")
    assert "only for workbooks" in refusal(load, write("a.csv", "id\n"), sheet="Monday")


def test_a_sheet_that_looks_useful_is_not_ignored_in_silence(book):
    km = [[None, "depot", "mill", "quay"], ["depot", 0, 1, 2], ["mill", 1, 0, 3], ["quay", 2, 3, 0]]
    path = book({"stores": STORES, "fleet": FLEET, "By road": km})
    assert "'By road' is ignored; if it holds the distances" in load(path).warnings[0]
    assert load(path, distances=path).km[1, 2] == 3


def test_what_a_lone_file_holds(book):
    path = book({"Sheet1": FLEET, "old": READ_ME}, hidden=["old"])
    assert guess_role(path.name, path.read_bytes()) == "vehicles"
    assert sheet_names(path.name, path.read_bytes()) == ["Sheet1"]


@pytest.mark.parametrize(
    ("name", "text", "role"),
    [
        ("a.csv", "Customer;lat;lon;Qty\nmill;50;6;3\n", "stores"),
        ("our depots.csv", "id,lat,lon\nD1,50,6\n", "depots"),
        ("a.csv", "from,to,minutes\na,b,3\n", "durations"),
        ("travel_time.csv", ",a,b\na,0,1\nb,1,0\n", "durations"),
        ("a.csv", "a,0,1,2\nb,1,0,3\nc,2,3,0\n", "distances"),
        ("a.csv", "colour,shade\nred,dark\n", None),
    ],
)
def test_what_a_text_file_holds(name, text, role):
    assert guess_role(name, text.encode()) == role


def test_a_cut_off_workbook_is_refused(book, refusal):
    path = book({"stores": STORES, "fleet": FLEET})
    path.write_bytes(path.read_bytes()[:700])
    assert "not a readable workbook" in refusal(load, path)


@pytest.mark.parametrize(("rows", "columns"), [(1, 10**9), (10**9, 1)])
def test_repeated_cells_are_counted_before_they_are_made(rows, columns, tmp_path, refusal):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>a</text:p>'
    table = (
        f'<table:table table:name="stores"><table:table-row table:number-rows-repeated="{rows}">'
        f"{cell}</table:table-cell></table:table-row></table:table>"
    )
    assert "limit" in refusal(load, save_ods(tmp_path / "a.ods", table))
