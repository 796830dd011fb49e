import json
import zipfile
from dataclasses import replace

import pytest

from instances import fields, limits, load, save


def test_options_that_do_not_apply_or_exist(tmp_path, write, refusal):
    assert "--vehicles is only for tables" in refusal(load, "A", vehicles="fleet.csv")
    assert "none, nearest, trunc1" in refusal(load, "A", round="up")
    assert "h, min or s" in refusal(load, "A", time_unit="days")
    assert "--first is -1" in refusal(load, "A", first=-1)
    assert "original, A, B, C" in refusal(load, "orignal")
    assert "cannot be read" in refusal(load, tmp_path)
    assert "is a plan" in refusal(load, write("a.sol", "Route #1: 1 2\nCost 5\n"))


@pytest.mark.parametrize(
    ("limit", "suffix"),
    [
        *[(name, ".json") for name in ("FILE_BYTES", "JSON_CONTAINERS", "VEHICLE_TYPES")],
        *[(name, ".csv") for name in ("ROWS", "LEG_ROWS", "VEHICLE_TYPES")],
        *[(name, ".xlsx") for name in ("UNPACKED_BYTES", "ROWS")],
        *[(name, end) for name in ("STORES", "CELLS") for end in (".json", ".csv", ".xlsx")],
    ],
)
def test_each_limit_is_kept(limit, suffix, tmp_path, monkeypatch, refusal):
    path = save(load("original"), tmp_path / f"a{suffix}")[0]
    monkeypatch.setattr(limits, limit, 2)
    if part := fields.PARTS.get(limit.lower()):
        monkeypatch.setitem(fields.PARTS, limit.lower(), replace(part, most=2))
    message = refusal(load, path)
    assert "limit is 2," in message or "limit of 2 " in message


def test_deep_nesting_is_refused_but_brackets_in_names_are_not(write, tmp_path, refusal):
    assert "nesting" in refusal(load, write("a.json", "[" * 50_000))
    path = save(load("original", set={"name": '"[' * 99}), tmp_path / "b.json")[0]
    assert load(path).name == json.loads(path.read_text())["name"]


def test_a_declared_size_is_refused_before_it_is_allocated(write, refusal):
    assert "limit" in refusal(load, write("a.vrp", "DIMENSION: 2000000000\nEOF\n"))
    assert "limit" in refusal(load, write("a.txt", "2000000000 1 999999 0 0 0\n"))


def test_a_zip_file_that_is_no_workbook(tmp_path, refusal):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("readme.txt", "hello")
    assert "not a readable workbook" in refusal(load, tmp_path / "a.xlsx")
