"""Workbooks that hold absurdly much of something are refused by that, before they are parsed."""

import pytest

from instances import load
from instances.formats.tables.cells.workbooks import census
from tests.instances.formats.tables.books import KINDS, save_book
from tests.instances.formats.tables.cells.test_cell_formats import day, rewritten


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("what", "count"), [("sheets", 3), ("merged ranges", 2), ("cells", 99)])
def test_each_kind_is_counted(what, count, kind, tmp_path, refusal, monkeypatch):
    sheets = {"stores": [[1, 2, 3]] * 34, "b": [], "c": []}
    path = save_book(tmp_path / f"a{kind}", sheets, merged=["A1:A2", "B1:B2"])
    monkeypatch.setitem(census.MOST, what, count - 1)
    assert f"{what} or more; the limit is {count - 1}" in refusal(load, path)


@pytest.mark.parametrize(
    ("before", "filling", "times", "words"),
    [
        ("</cellXfs>", "<xf/>", 140_001, "styles or more"),
        ("</fonts>", "<font/>", 400_001, "other elements or more"),
        ("</row></sheetData>", "<c/>", 100_000, "cells or more in one row"),
        ('<row r="2">', f"<row>{'<c/>' * 10_000}</row>", 160, "empty cells among the filled ones"),
        ("</t></is></c></row>", "x", 3_000_000, "a text has over"),
        ("</sheets>", '<sheet name="x" sheetId="9" r:id="rId1"/>', 1, "saved in one part"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_true_reason_is_given(before, filling, times, words, tmp_path, refusal):
    path = rewritten(day(tmp_path / "a.xlsx", "demand", 1), (before, filling * times + before))
    assert words in refusal(load, path)


def test_empty_cells_below_the_table_are_not_read(tmp_path):
    path = day(tmp_path / "a.xlsx", "demand", 1)
    beyond = '<row r="2000000"><c r="A2000000"/></row></sheetData>'
    assert load(rewritten(path, ("</sheetData>", beyond))) == load(path)


def test_a_cell_far_from_the_table_is_refused(tmp_path, refusal):
    far = '<row r="2000000"><c r="A2000000"><v>1</v></c></row></sheetData>'
    path = rewritten(day(tmp_path / "a.xlsx", "demand", 1), ("</sheetData>", far))
    assert "rows or more; the limit is 1,048,576" in refusal(load, path)
