import zipfile

import pytest
from openpyxl import Workbook

from instances import load


@pytest.fixture
def book():
    book = Workbook()
    book.active.title = "Monday"
    for row in (["id", "x", "y", "demand", "latest"], ["depot", 0, 0], [7, 3, 4, 1, 9]):
        book.active.append(row)
    fleet = book.create_sheet("Fleet")
    fleet.append(["name", "capacity", "speed"])
    fleet.append(["van", 5, 50])
    return book


def saved(book, folder):
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def test_cells_are_read_as_they_are_shown(book, tmp_path):
    sheet = book.active
    sheet["A3"].number_format = "000"
    sheet["E3"], sheet["E3"].number_format = 25.5 / 24, "h:mm"
    (store,) = load(saved(book, tmp_path)).stores
    assert (store.id, store.latest) == ("007", 25.5)


def test_a_formula_counts_only_with_its_saved_result(book, tmp_path, refusal):
    book.active["E3"] = "=4+4"
    path = saved(book, tmp_path)
    assert "sheet 'Monday', row 3 (id '7'): latest is '=4+4'; the formula" in refusal(load, path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</f>", b"</f><v>8</v>"))
    assert load(tmp_path / "b.xlsx").stores[0].latest == 8


def test_a_named_file_wins_over_the_sheet(book, tmp_path, write):
    fleet = write("fleet.csv", "name,capacity,speed\nbike,1,15\n")
    instance = load(saved(book, tmp_path), vehicles=fleet)
    assert list(instance.kind_of) == ["bike"]
    assert "ignored the sheets 'Fleet'" in instance.notes[0]


@pytest.mark.parametrize(
    ("title", "words"), [("Tuesday", "named stores"), ("Trucks", "could each")]
)
def test_two_sheets_for_one_table(title, words, book, tmp_path, refusal):
    book.copy_worksheet(book.active).title = title
    assert words in refusal(load, saved(book, tmp_path))
