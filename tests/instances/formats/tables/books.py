"""The same sheets as `.xlsx`, `.xls` or `.ods`. A cell that starts with # is an error."""

import datetime
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.utils import range_boundaries

KINDS = (".xlsx", ".xls", ".ods")
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "style", "table", "text")
)


class Padded(int):
    """A number that is shown with three digits."""


class Shown(float):
    """A number in a format, and the text that a spreadsheet shows for it."""

    def __new__(cls, number, number_format="General", text=""):
        shown = super().__new__(cls, number)
        shown.number_format, shown.text = number_format, text
        return shown


class Filtered(list):
    """A row that is hidden."""


def save_book(path, sheets, hidden=(), merged=()):
    """The ranges that are `merged` are those of the first sheet."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, hidden, merged)
    return path


def _xlsx(path, sheets, hidden, merged):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for at, row in enumerate(rows, start=1):
            sheet.append(row)
            if isinstance(row, Filtered):
                sheet.row_dimensions[at].hidden = True
        for cell in (cell for row in sheet for cell in row if isinstance(cell.value, Shown)):
            cell.number_format = cell.value.number_format
        for cell in (cell for row in sheet for cell in row if isinstance(cell.value, Padded)):
            cell.number_format = "000"
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(path)


def _xls(path, sheets, hidden, merged):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for at, row in enumerate(rows):
            sheet.row(at).hidden = isinstance(row, Filtered)
            for k, cell in enumerate(row):
                if isinstance(cell, datetime.timedelta):
                    days = cell / datetime.timedelta(days=1)
                    sheet.write(at, k, days, xlwt.easyxf(num_format_str="h:mm"))
                elif isinstance(cell, Shown):
                    sheet.write(at, k, float(cell), xlwt.easyxf(num_format_str=cell.number_format))
                elif isinstance(cell, Padded):
                    sheet.write(at, k, int(cell), xlwt.easyxf(num_format_str="000"))
                elif str(cell).startswith("#"):
                    sheet.row(at).set_cell_error(k, cell)
                elif cell is not None:
                    sheet.write(at, k, cell)
    for left, top, right, bottom in map(range_boundaries, merged):
        book.get_sheet(0).merged_ranges.append((top - 1, bottom - 1, left - 1, right - 1))
    book.save(path)


def _ods(path, sheets, hidden, merged):
    spans = {
        (t, left): (b - t + 1, r - left + 1) for left, t, r, b in map(range_boundaries, merged)
    }
    tables = ""
    for name, rows in sheets.items():
        tables += f'<table:table table:name="{name}" table:style-name="{name in hidden}">'
        for at, row in enumerate(rows, start=1):
            cells = (_ods_cell(cell, *spans.get((at, k), (1, 1))) for k, cell in enumerate(row, 1))
            rest = '<table:table-cell table:number-columns-repeated="16000"/>'
            seen = f'table:visibility="{"filter" if isinstance(row, Filtered) else "visible"}"'
            tables += f"<table:table-row {seen}>{''.join(cells)}{rest}</table:table-row>"
        tables += '<table:table-row table:number-rows-repeated="1048000"/></table:table>'
        spans = {}
    save_ods(path, tables)


def save_ods(path, tables):
    hiding = '<style:table-properties table:display="false"/>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<office:document-content {_SPACES}><style:style style:name="True">{hiding}'
            f"</style:style>{tables}</office:document-content>",
        )
    return path


def _ods_cell(cell, down, across):
    said, text = f'table:number-rows-spanned="{down}" table:number-columns-spanned="{across}"', ""
    if isinstance(cell, datetime.timedelta):
        said += f' office:value-type="time" office:time-value="PT{cell.total_seconds()}S"'
    elif isinstance(cell, int | float):
        said += f' office:value-type="float" office:value="{cell}"'
        text = f"<text:p>{cell:03}</text:p>" if isinstance(cell, Padded) else ""
        text = f"<text:p>{cell.text}</text:p>" if isinstance(cell, Shown) else text
    elif str(cell).startswith("="):
        said += f' table:formula="of:{cell}"'
    elif cell is not None:
        said += ' office:value-type="string"'
        text = f"<office:annotation><text:p>?</text:p></office:annotation><text:p>{escape(cell)}</text:p>"  # noqa: E501
    return f"<table:table-cell {said}>{text}</table:table-cell>"
