import math

import pytest

from instances import InputError, limits, load, save
from instances.formats.tables.cells import delimited
from instances.formats.tables.cells.workbooks import census, xlsx
from tests.instances.formats.tables.books import save_book

STORES = "id,demand\n007,1\ndepot,\nb,1\n"
BOTH_WAYS = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
ONE_WAY = [[0, 1, 2], [4, 0, math.inf], [5, 6, 0]]


@pytest.mark.parametrize(
    ("km", "matrix"),
    [
        ("km,b,z,depot,007\nb,,9,5,6\n007,closed,9,4,0\nz,9,9,9,9\ndepot,2,9,-,1\n", ONE_WAY),
        (",depot,7,B\ndepot,,1,2\n7,,,3\nB,,,\n", BOTH_WAYS),
        ("Origin,Destination,Road\ndepot,007,1\nb,depot,2\n007,b,3\nz,b,8\n", BOTH_WAYS),
        (
            "to,from,km\n007,depot,1\nb,depot,2\ndepot,007,4\nb,007,x\ndepot,b,5\n007,b,6\n",
            ONE_WAY,
        ),
    ],
)
def test_legs_are_matched_by_id(km, matrix, read):
    assert read(STORES, km=km).km.tolist() == matrix


@pytest.mark.parametrize(
    "km",
    [
        "b;0;5;6\ndepot;2;0;1\n007;closed;4;0\n",
        "Road km\nb,depot,007\n0,5,6\n2,0,1\nx,4,0\n",
        "b,depot,007\nb,0,5,6\ndepot,2,0,1\n007,x,4,0\n",
        ",b,depot,007\n0,0,5,6\n1,2,0,1\n2,x,4,0\n",
        "b,999,5,6\ndepot,2,999,1\n007,x,4,999\n",
        "b,0,5,6\ndepot,2,0,1\n007,x,4,0\nTotal,2,9,7\nFrom the planner\n",
        "b,depot,km,007\nNaN,5,b,6\n2,NaN,depot,1\nx,4,007,NaN\n",
        "b,n/a,5,6\ndepot,2,n/a,1\n007,x,4,n/a\n",
        "id,0,1,2\nb,0,5,6\ndepot,2,0,1\n007,x,4,0\n",
        "1,Bakery,b,,5,6\n2,Yard,depot,2,,1\n3,Bond,007,x,4,\n",
        "b 0.0e+00 5 6\ndepot 2 0 1 \n007 inf 4 0\n",
        '"\tb,\tdepot,\t007\nb,\t0,\t5,\t6\ndepot,\t2,\t0,\t1\n007,\tx,\t4,\t0\n"\n',
        '",b,depot,007"\r\n"""b"",0,5,6"\r\n"depot,2,0,1"\r\n"007,x,4,0"\r\n',
        "Von,Nach,km\ndepot,007,1\ndepot,b,2\n007,depot,4\n007,b,x\nb,depot,5\nb,007,6\n",
    ],
)
def test_ids_on_one_side_and_other_forms(km, read):
    assert read(STORES, km=km).km.tolist() == ONE_WAY


@pytest.mark.parametrize("km", ["depot,0\n007,1,0\nb,2,3,0\n", "depot,007,b\n0,1,2\n,0,3\n,,0\n"])
def test_a_triangle_with_ids_on_one_side(km, read):
    assert read(STORES, km=km).km.tolist() == BOTH_WAYS


def test_without_ids_the_depot_must_come_first(read):
    instance = read("id,demand\ndepot,\na,1\nb,1\n", km="0,1,2\n4,0,x\n5,6,0\n")
    assert instance.km.tolist() == ONE_WAY
    assert "has no ids, so its rows and columns follow the stores' table" in instance.warnings[0]


@pytest.mark.parametrize("flag", ["distances", "durations"])
def test_a_sole_list_gives_what_it_holds(flag, write):
    header = "from_location_id,to_location_id,road km,base_travel_time_min\n"
    path = write("legs.csv", header + "depot,007,1,30\nb,depot,2,60\n007,b,3,90\n")
    tables = {"vehicles": write("fleet.csv", "name,capacity\nvan,9\n"), flag: path}
    instance = load(write("stores.csv", STORES), **tables)
    assert instance.km.tolist() == (instance.durations * 2).tolist() == BOTH_WAYS
    write("legs.csv", "from,to,minutes\ndepot,007,30\nb,depot,60\n007,b,90\n")
    instance = load(write("stores.csv", STORES), **tables)
    assert instance.distances is None and (instance.durations * 2).tolist() == BOTH_WAYS


def test_a_sheet_may_name_the_unit(tmp_path):
    metres = [[None, "depot", "a"], ["depot", 0, 1500], ["a", 1500, 0]]
    sheets = {"stores": [["id", "demand"], ["depot"], ["a", 1]], "Distances (m)": metres}
    sheets["fleet"] = [["name", "capacity", "speed"], ["van", 9, 50]]
    assert load(save_book(tmp_path / "a.xlsx", sheets)).km[0, 1] == 1.5


def test_a_list_may_hold_durations_too(read):
    km = "from,to,km,minutes\ndepot,007,1,30\nb,depot,2,60\n007,b,3,90\n"
    assert (read(STORES, km=km).durations * 2).tolist() == BOTH_WAYS


@pytest.mark.parametrize(
    ("km", "words"),
    [
        ("0,1,2\n1,0,3\n2,3,0\n", "no column for '007', 'depot', 'b'"),
        ("depot,007,b\n1,0,3\n0,1,2\n2,3,0\n", "the rows have no ids"),
        ("depot,0,#N/A,2\n007,1,0,3\nb,2,3,0\n", "from 'depot' to '007' is '#N/A'; mend"),
        (",depot,007,b\ndepot,0,1,2\nb,1,0,3\nz,2,3,0\n", "no row for '007'"),
        (",depot,007,b\ndepot,0,1,2\n007,1,0,3\n", "no row for 'b'"),
        (",depot,007,b,b\ndepot,0,1,2,2\n", "more than one column for 'b'"),
        (",depot,007,b\ndepot,0,1,2\n007,1,0,\nb,2,3,0\n", "from '007' to 'b' has no value"),
        (",depot,007,b\ndepot,0,1,2\n007,1,0,-3\nb,2,3,0\n", "row 3: the leg from '007' to 'b' is"),
        ("from,to,km\ndepot,007,1\nb,depot,2\n007,b,3\n007,b,4\n", "two different values"),
    ],
)
def test_refusals(km, words, read, refusal):
    assert words in refusal(read, STORES, km=km)


LISTED = 'from,to,km,note\ndepot,007,1,\n\n,,,\n"b","depot",2,"over\nthree\nlines"\n007,b,3,\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_too_many_rows_are_refused_before_they_are_split(end, read, refusal, monkeypatch):
    km = LISTED.replace("\n", end)
    monkeypatch.setattr(limits, "LEG_ROWS", 4)
    assert read(STORES, km=km).km.tolist() == BOTH_WAYS
    split, rows = [], delimited._rows
    monkeypatch.setattr(delimited, "_rows", lambda *given: split.append(given[0]) or rows(*given))
    assert "km.csv: over the limit of 4 rows" in refusal(read, STORES, km=km + "z,b,8,")
    assert split and not any(name.endswith("km.csv") for name in split)


def test_too_many_rows_are_refused_before_a_workbook_is_parsed(tmp_path, refusal, monkeypatch):
    path = save(load("original"), tmp_path / "a.xlsx")[0]
    monkeypatch.setattr(census, "_CHUNK_BYTES", 7)  # so that tags fall across chunks
    monkeypatch.setattr(limits, "SHEET_ROWS", 17)
    assert load(path) == load("original")
    monkeypatch.setattr(limits, "SHEET_ROWS", 16)
    monkeypatch.delattr(xlsx.Xlsx, "_open")
    assert "over the limit of 16 rows" in refusal(load, path)


@pytest.mark.parametrize("last", ["", "b,007,3,4\ndepot,b,,\n"])
def test_a_faulty_list_with_durations_is_one_fault(last, read):
    with pytest.raises(InputError) as refused:
        read(STORES, "name,capacity\nvan,9\n", f"from,to,km,minutes\ndepot,007,1,2\n{last}")
    (fault,) = refused.value.faults
    assert "km.csv" in fault and "'b'" in fault
