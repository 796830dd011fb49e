"""The page setup of the workbook."""

from dataclasses import replace

import openpyxl
import pytest

from hybrid.findings import Unserved
from hybrid.reports import report_files
from instances import load_plan

A4 = (595, 842)


@pytest.fixture(scope="module")
def book(wholesale, handout, tmp_path_factory):
    report_files.save(wholesale, path := tmp_path_factory.mktemp("paper") / "plan.xlsx", handout)
    assert load_plan(path, wholesale.instance).routes[0].stops == wholesale.plan.routes[0].stops
    return openpyxl.load_workbook(path)


def test_every_sheet_prints_on_a4_at_9_pt_or_more(book):
    for sheet in book:
        setup, margins = sheet.page_setup, sheet.page_margins
        if sheet.sheet_properties.pageSetUpPr.fitToPage:
            # A character of Arial 10 is 5.25 pt wide in Excel, and 5.56 pt in LibreOffice.
            width = 5.56 * sum(column.width for column in sheet.column_dimensions.values())
            scale = min(1, (A4[0] - 72 * (margins.left + margins.right)) / width)
            assert (setup.fitToHeight, setup.orientation) == (0, "portrait")
        else:
            scale = setup.scale / 100
            assert sheet.print_title_rows and "Monday 4 January" in sheet.oddHeader.left.text
        assert setup.paperSize == 9
        assert scale * min(cell.font.sz for row in sheet for cell in row) >= 9, sheet.title


def test_each_of_the_drivers_pages_fits_and_has_its_heading(book):
    sheet = book["drivers"]
    ends = [each.id for each in sheet.row_breaks.brk]
    tops = []
    for first, last in zip([0, *ends], [*ends, sheet.max_row], strict=True):
        rows = range(first + 1, last + 1)
        assert sum(sheet.row_dimensions[row].height for row in rows) <= A4[1] - 2 * 28.4
        tops.append(" ".join(cell.value for row in rows[:3] for cell in sheet[row] if cell.value))
    expected = [(1, "1 of 1"), (2, "1 of 2"), (2, "2 of 2")]
    for top, (route, number) in zip(tops, expected, strict=True):
        assert f"route {route}, vehicle AC-{route} Page {number}" in top and "Window" in top
        assert all(words in top for words in ("4 January 2027", "version 3", "Driver: Jürgen"))
    assert len(sheet._images) == 1 and sheet.protection.sheet


def test_a_wide_sheet_of_stops_is_folded_to_one_page_across(book):
    sheet = book["stops"]
    sizes = {cell.value: sheet.column_dimensions[cell.column_letter] for cell in sheet[1]}
    shown = {name: size.width for name, size in sizes.items() if not size.hidden}
    assert {"id", "info_Street", "departs", "start", "demand", "latest"} <= shown.keys()
    assert sizes["quality_Milk"].hidden and sizes["quality_Milk"].outlineLevel == 1
    assert 5.56 * sum(shown.values()) * sheet.page_setup.scale / 100 <= A4[1] - 2 * 28.4


def test_a_long_text_has_a_row_that_is_tall_enough(partial, tmp_path):
    reason = "it cannot be reached in time " * 5
    replace(partial, unserved=(Unserved("007", reason),)).save(path := tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(path)["summary"]
    (cell,) = (cell for cell in sheet["B"] if reason.strip() in str(cell.value))
    assert cell.alignment.wrap_text and sheet.row_dimensions[cell.row].height >= 3 * 12
