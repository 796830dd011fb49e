"""What number formats and hidden rows mean, in each kind of workbook."""

import zipfile
from datetime import timedelta

import pytest

from instances import fields, load
from instances.checking.notation import Notation
from tests.instances.formats.tables.books import KINDS, Filtered, Shown, save_book


@pytest.fixture(params=KINDS)
def kind(request):
    return request.param


def day(path, heading, *cells, capacity=9, hidden=()):
    """A store for each cell."""
    header, start = ["id", "x", "y", heading], []
    if heading != "demand":
        header, start = ["id", "x", "y", "demand", heading], [1]
    rows = [[f"s{k}", k, 1, *start, cell] for k, cell in enumerate(cells)]
    rows = [Filtered(row) if k in hidden else row for k, row in enumerate(rows)]
    fleet = [["name", "capacity", "speed", "cost_per_km"], ["van", capacity, 50, 1]]
    return save_book(path, {"stores": [header, ["depot", 0, 0], *rows], "fleet": fleet})


def rewritten(path, *changes):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_stem("new"), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for before, after in changes:
                text = text.replace(before, after)
            new.writestr(name, text)
    return path.with_stem("new")


@pytest.mark.parametrize(
    ("cell", "share"),
    [
        (Shown(1.5, '0.0 "t"', "1.5 t"), 0.6),
        (Shown(1.25, r"0.000\ \t;[Red]\-0", "1,250 t"), 0.5),
        (Shown(1500, '0.0,"t"', "1.5t"), 0.6),
        (Shown(1000, '[Blue]"KG "#,##0_)', "KG 1.000"), 0.4),
    ],
)
def test_a_load_is_converted_from_the_unit_that_it_shows(cell, share, kind, tmp_path):
    capacity = Shown(2500, '#,##0 "kg"', "2,500 kg")
    instance = load(day(tmp_path / f"a{kind}", "demand", cell, capacity=capacity))
    assert instance.stores[0].demand / instance.vehicle_types[0].capacity == pytest.approx(share)
    assert not instance.warnings


def test_each_time_has_the_unit_that_it_shows(kind, tmp_path):
    cells = [Shown(2, '0 "Min."', "2 Min."), Shown(2, 'General" h"', "2 h"), 2]
    instance = load(day(tmp_path / f"a{kind}", "service", *cells))
    assert [store.service for store in instance.stores] == [2 / 60, 2, 2]


@pytest.mark.parametrize(
    ("heading", "word", "capacity", "is_warned"),
    [
        ("service", "ticks", 9, True),
        ("demand", "l", Shown(9, '0 "kg"', "9 kg"), True),
        ("demand", "crates", Shown(9, '0 "pallets"', "9 pallets"), True),
        ("demand", "crates", Shown(9, '0 "crates"', "9 crates"), False),
        ("demand", "crates", 9, False),
        ("latest", "Uhr", 9, False),
        ("skip_cost", "EUR", 9, False),
    ],
)
def test_a_unit_that_may_matter_is_warned_of(heading, word, capacity, is_warned, kind, tmp_path):
    cell = Shown(2, f'0 "{word}"', f"2 {word}")
    instance = load(day(tmp_path / f"a{kind}", heading, cell, capacity=capacity))
    assert getattr(instance.stores[0], heading) == 2
    assert any("show the unit" in warning for warning in instance.warnings) == is_warned


@pytest.mark.parametrize(("number", "days"), [(32, 0.375), (55, 0.375), (56, 46_000.375)])
def test_the_built_in_formats_of_east_asia_are_times(number, days, tmp_path):
    path = day(tmp_path / "a.xlsx", "latest", Shown(days, "h:mm"))
    instance = load(rewritten(path, ('numFmtId="20"', f'numFmtId="{number}"')))
    assert instance.stores[0].latest == 9 and instance.clock_times


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("8時30分", 8.5),
        ("午後2時半", 14.5),
        ("下午 2:15", 14.25),
        ("오전 9시", 9),
        ("15分钟", 0.25),
    ],
)
def test_times_in_the_words_of_east_asia(text, hours):
    assert Notation().read(fields.STORE["latest"], text) == hours


@pytest.mark.parametrize(("days", "hours"), [(46_000.375, 9), (40, 960)])
def test_elapsed_time_is_a_date_only_if_it_spans_decades(days, hours, kind, tmp_path):
    cell = timedelta(days) if kind == ".ods" else Shown(days, "[h]:mm")
    assert load(day(tmp_path / f"a{kind}", "latest", cell)).stores[0].latest == hours


def test_hidden_rows_are_read_with_a_warning(kind, tmp_path):
    instance = load(day(tmp_path / f"a{kind}", "demand", 1, 2, 3, hidden=(0, 2)))
    (warning,) = instance.warnings
    assert len(instance.stores) == 3
    assert "2 rows are hidden or filtered out" in warning and "(row 3, 5)" in warning


def test_a_strict_workbook_is_read(tmp_path):
    path = day(tmp_path / "a.xlsx", "latest", timedelta(hours=9))
    spaces = [
        (f"http://schemas.openxmlformats.org/{name}/2006/", f"http://purl.oclc.org/ooxml/{name}/")
        for name in ("spreadsheetml", "officeDocument", "drawingml")
    ]
    assert load(rewritten(path, *spaces)) == load(path)
