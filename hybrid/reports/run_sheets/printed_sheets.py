"""How a workbook prints: the printouts page by page, and the planner's tables at a legible size."""

import textwrap
from collections.abc import Iterable
from functools import cache
from io import BytesIO
from typing import Any

import segno
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break

from hybrid.reports.content.wording import printable
from hybrid.reports.paper import pagination
from hybrid.reports.paper.pagination import Cell, Column, Entry, Page, Printout, Text

_FACE = "Arial"
_MARGIN = 10 / 25.4  # inches
_PIXELS_PER_POINT, _PIXELS_PER_CHARACTER = 4 / 3, 7
_TABLE_SCALE = 92
"""In per cent, which prints the tables' 10 pt at 9.2 pt."""
_UPRIGHT_CHARACTERS = pagination.WIDTH * _PIXELS_PER_POINT / _PIXELS_PER_CHARACTER
_LANDSCAPE_CHARACTERS = 150
"""At that scale, where a character is 5.56 pt wide, as in LibreOffice."""
_FOLDED_WIDEST = 26
_LONGEST_HEADER = 100  # Excel allows 255 characters with the codes, and each & is written twice
_TALLEST_ROW = 409  # points, in Excel
_FILLS = {"shaded": "FFEEEEEE", "leading": "FFEEEEEE", "alert": "FFFDE3E0"}
_RULE = Border(bottom=Side("thin", color="FF888888"))


def font(size: int = pagination.FONT, **style: Any) -> Font:
    return Font(_FACE, size, **style)


def new_workbook() -> Any:
    """One without sheets, in Arial.

    Columns are measured in the default font. Where Calibri is missing, a wider one stands in, and
    the pages shrink by a quarter. openpyxl has no public way to change that font.
    """
    book = Workbook()
    book.remove(book.active)
    book._fonts = IndexedList([font()])
    book._named_styles["Normal"].font = font()
    return book


def set_up_table(sheet: Any, day: str, repeated: int) -> None:
    """A wide table runs over several pages, each with the headings and so many first columns."""
    _set_paper(sheet, top=2 * _MARGIN)
    sheet.page_setup.scale, sheet.page_setup.pageOrder = _TABLE_SCALE, "overThenDown"
    width = sum(each.width for each in sheet.column_dimensions.values() if not each.hidden)
    if width * _TABLE_SCALE / 100 > _UPRIGHT_CHARACTERS:
        sheet.page_setup.orientation = "landscape"
    sheet.print_title_rows, sheet.print_title_cols = "1:1", f"A:{get_column_letter(repeated)}"
    sheet.print_options.gridLines = True
    sheet.oddHeader.left.text = "&A: " + printable(day)[:_LONGEST_HEADER].replace("&", "&&")
    sheet.oddHeader.right.text = "Page &P"
    _wrap_texts(sheet)


def _wrap_texts(sheet: Any) -> None:
    """LibreOffice does not make room for wrapped text by itself, so each row gets its height."""
    for heading, *cells in sheet.columns:
        size = sheet.column_dimensions[heading.column_letter]
        if size.hidden or heading.value == "invalid":  # each row repeats what the notices have
            continue
        for cell in cells:
            texts = cell.value.splitlines() if isinstance(cell.value, str) else []
            if (lines := sum(len(textwrap.wrap(text, int(size.width))) for text in texts)) > 1:
                cell.alignment, row = Alignment(wrap_text=True), sheet.row_dimensions[cell.row]
                row.height = min(max(row.height or 0, lines * (pagination.LINE + 1)), _TALLEST_ROW)


def fold_to_page(sheet: Any, wanted: Iterable[str]) -> None:
    """Make a table one page wide, if it is wider: narrow its columns, and fold some away.

    Those that are `wanted` stay, the first ones first. A click on `+` unfolds the others.
    """
    columns = {heading.value: (heading, cells) for heading, *cells in sheet.columns}
    sizes = {n: sheet.column_dimensions[top.column_letter] for n, (top, _) in columns.items()}
    sizes = {name: size for name, size in sizes.items() if not size.hidden}
    if sum(size.width for size in sizes.values()) <= _LANDSCAPE_CHARACTERS:
        return
    room = _LANDSCAPE_CHARACTERS
    for name in [name for name in dict.fromkeys(wanted) if name in sizes]:
        filled = [cell for cell in columns[name][1] if cell.value is not None]
        has_texts = any(isinstance(cell.value, str) for cell in filled)
        width = min(sizes[name].width if has_texts else max(len(name) + 2, 6), _FOLDED_WIDEST)
        if filled and width <= room:
            room -= width
            sizes.pop(name).width = width
    for size in sizes.values():
        size.hidden, size.outlineLevel = True, 1
    sheet.column_dimensions.max_outline, sheet.print_area = 1, sheet.dimensions


def add_printout(book: Any, printout: Printout) -> None:
    """The sheet is protected, without a password, since `check` would not see an edit in it."""
    sheet = book.create_sheet(printout.name)
    _set_paper(sheet, top=_MARGIN)
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    sheet.sheet_view.showGridLines, sheet.protection.sheet = False, True
    for k, column in enumerate(printout.columns, start=1):
        characters = column.width * _PIXELS_PER_POINT / _PIXELS_PER_CHARACTER
        sheet.column_dimensions[get_column_letter(k)].width = characters
    writer = _PageWriter(sheet, list(printout.columns))
    for page in printout.pages:
        writer.add(page)


def _set_paper(sheet: Any, top: float) -> None:
    sheet.page_setup.paperSize, sheet.page_setup.orientation = sheet.PAPERSIZE_A4, "portrait"
    sheet.page_margins = PageMargins(_MARGIN, _MARGIN, top, _MARGIN, top / 2, 0)


class _PageWriter:
    def __init__(self, sheet: Any, columns: list[Column]) -> None:
        self._sheet, self._columns, self._row = sheet, columns, 0

    def add(self, page: Page) -> None:
        if self._row:
            self._sheet.row_breaks.append(Break(id=self._row))
        self._add_heading(page)
        for entry in (pagination.header(self._columns), *page.entries):
            self._add_entry(entry)

    def _add_heading(self, page: Page) -> None:
        """The last two columns are the corner, with the page's number and the QR code."""
        heading, last = page.heading, len(self._columns)
        title, below = heading.heights(self._columns)
        self._next_row(title)
        left, right = self._style("top", "left"), self._style("top", "right")
        self._write(1, last - 2, [Text(heading.title)], pagination.TITLE_FONT).style = left
        if heading.link:
            self._add_code(heading.link)
        number_at = last - 1 if heading.link else last
        self._write(last - 1, number_at, [Text("", f"Page {page.number}")]).style = right
        self._next_row(below)
        self._write(1, last - 2, [Text("", line) for line in heading.lines]).style = left

    def _add_code(self, link: str) -> None:
        segno.make_qr(link).save(png := BytesIO(), kind="png", scale=6)
        image = Image(png)
        image.width = image.height = pagination.CODE * _PIXELS_PER_POINT
        self._sheet.add_image(image, f"{get_column_letter(len(self._columns))}{self._row}")

    def _add_entry(self, entry: Entry) -> None:
        columns = self._columns
        self._next_row(pagination.height(columns, entry))
        for k, column in enumerate(columns, start=1):
            side = "right" if column.is_amount else "left"
            self._sheet.cell(self._row, k).style = self._style(entry.style, side)
        for k, texts in enumerate(entry.cells, start=1):
            until = len(columns) if k == len(entry.cells) else k
            self._write(k, until, texts, ink="FF666666" if entry.style == "past" else "FF000000")

    def _next_row(self, height: float) -> None:
        self._row += 1
        self._sheet.row_dimensions[self._row].height = min(height, _TALLEST_ROW)

    def _style(self, kind: str, side: str) -> str:
        """The name of a style. To set a cell's font, border and fill one by one is far slower."""
        book, name = self._sheet.parent, f"printed {kind} {side}"
        if name not in book.named_styles:
            fill = PatternFill("solid", fgColor=_FILLS[kind]) if kind in _FILLS else PatternFill()
            border = Border() if kind == "top" else _RULE
            place = Alignment(side, "top", wrap_text=True)
            book.add_named_style(NamedStyle(name, font(), fill, border, place))
        return name

    def _write(
        self, first: int, last: int, texts: Cell, size: int = pagination.FONT, ink: str = "FF000000"
    ) -> Any:
        """Rich text is never taken for a formula or a number."""
        runs: list[tuple[bool, str]] = []
        for k, text in enumerate(filter(any, texts)):
            start = "\n" * bool(k)
            if text.bold:
                runs.append((True, start + printable(text.bold)))
            if text.plain:
                runs.append((False, (" " if text.bold else start) + printable(text.plain)))
        blocks = [TextBlock(_inline_font(is_bold, size, ink), run) for is_bold, run in runs]
        cell = self._sheet.cell(self._row, first, CellRichText(blocks) if blocks else None)
        if last > first:  # `merge_cells` would compare it with every earlier range
            self._sheet.merged_cells.ranges.add(CellRange(None, first, self._row, last, self._row))
        return cell


@cache
def _inline_font(is_bold: bool, size: int, ink: str) -> InlineFont:
    return InlineFont(_FACE, b=is_bold, sz=size, color=ink)
