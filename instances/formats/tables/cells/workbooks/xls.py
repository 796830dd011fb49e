"""Excel's old `.xls`."""

import io
import struct
from collections import Counter
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from instances import limits
from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Row, trimmed
from instances.formats.tables.cells.workbooks.cell_formats import as_shown, as_time, is_duration
from instances.formats.tables.cells.workbooks.census import check_count
from instances.formats.tables.cells.workbooks.sheets import Span

# The numbers of the records, from [MS-XLS] 2.3.
_CELL_RECORDS = {0x06, 0xBD, 0xBE, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E}
_RUNS, _BLANKS, _END = (0xBD, 0xBE), (0xBE, 0x201), 0x0A
_SHARED_TEXTS, _MERGED = 0xFC, 0xE5
_COUNTED = {0x85: "sheets", 0xE0: "styles"}
_TWO_NUMBERS = struct.Struct("<HH")


class Xls:
    def __init__(self, source: Source) -> None:
        file = CompDoc(source.data, logfile=io.StringIO())
        _check_chains(file)
        stream = file.get_named_stream("Workbook") or file.get_named_stream("Book")
        _check_counts(source.name, stream or b"")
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

    def hidden_rows(self, sheet: str) -> Iterator[int]:
        rows = self._book.sheet_by_name(sheet).rowinfo_map
        return (at + 1 for at, row in rows.items() if row.hidden)

    def _format(self, cell: Any) -> str | None:
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return style and style.format_str

    def _value(self, cell: Any) -> Any:
        book, value = self._book, cell.value
        match cell.ctype:
            case xlrd.XL_CELL_NUMBER:
                return as_shown(value, self._format(cell))
            case xlrd.XL_CELL_DATE if is_duration(value, self._format(cell)):
                return as_time(value)
            case xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(value, book.datemode)
            case xlrd.XL_CELL_BOOLEAN:
                return bool(value)
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code.get(value, "#N/A")
        return trimmed(value)


def _check_counts(name: str, stream: bytes) -> None:
    """Count the records first, as xlrd builds all sheets at once and fills each row's gaps."""
    counts: Counter[str] = Counter()
    widths: dict[int, int] = {}
    at = padded = 0
    while at + 4 <= len(stream):
        record, size = _TWO_NUMBERS.unpack_from(stream, at)
        body, at = stream[at + 4 : at + 4 + size], at + 4 + size
        what, count = _COUNTED.get(record), 1
        if record in _CELL_RECORDS:
            row, first = _TWO_NUMBERS.unpack_from(body)
            beyond = 1 + (int.from_bytes(body[-2:], "little") if record in _RUNS else first)
            if beyond > (width := widths.get(row, 0)):
                widths[row], padded = beyond, padded + beyond - width
                limits.at_most(limits.CELLS, padded, "cells or more", name)
            what = "empty cells among the filled ones" if record in _BLANKS else "cells"
            count = beyond - first
        elif record == _SHARED_TEXTS:
            what, count = "shared texts", int.from_bytes(body[4:8], "little")
        elif record == _MERGED:
            what, count = "merged ranges", size // 8
        elif record == _END:
            widths.clear()
        if what:
            counts[what] += count
            check_count(name, what, counts[what])


def _check_chains(file: CompDoc) -> None:
    """xlrd would follow for ever a damaged chain of small sectors that runs in a circle."""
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
