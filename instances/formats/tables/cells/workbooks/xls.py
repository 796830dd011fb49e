"""Excel's old `.xls`."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Row, trimmed
from instances.formats.tables.cells.workbooks.sheets import LONGEST_DAYS, Span, as_shown, as_time


class Xls:
    def __init__(self, source: Source) -> None:
        _check_chains(source.data)
        self._book = xlrd.open_workbook(
            file_contents=source.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.is_hidden = {sheet.name: bool(sheet.visibility) for sheet in self._book.sheets()}

    def rows(self, sheet: str) -> Iterator[Row]:
        for number, cells in enumerate(self._book.sheet_by_name(sheet).get_rows(), start=1):
            yield Row(number, [self._value(cell) for cell in cells])

    def merged(self, sheet: str) -> Iterator[Span]:
        for top, below, left, beyond in self._book.sheet_by_name(sheet).merged_cells:
            yield Span(range(top + 1, below + 1), range(left, beyond))

    def _value(self, cell: Any) -> Any:
        book, value = self._book, cell.value
        match cell.ctype:
            case xlrd.XL_CELL_NUMBER:
                style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                return as_shown(value, style and style.format_str)
            case xlrd.XL_CELL_DATE if value < LONGEST_DAYS:
                return as_time(value)
            case xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(value, book.datemode)
            case xlrd.XL_CELL_BOOLEAN:
                return bool(value)
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code.get(value, "#N/A")
        return trimmed(value)


def _check_chains(data: bytes) -> None:
    """xlrd would follow for ever a damaged chain of small sectors that runs in a circle."""
    file = CompDoc(data, logfile=io.StringIO())
    for stream in file.dirlist:
        if (
            stream.name.lower() in ("workbook", "book")
            and stream.tot_size < file.min_size_std_stream
        ):
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors run in a circle")
                seen.add(sector)
                sector = file.SSAT[sector]
