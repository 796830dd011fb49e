"""Excel's `.xlsx`, read one sheet at a time."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import IO, Any

from instances import limits
from instances.formats.cells import unescape_xlsx
from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Row, Uncalculated, check_rows, trimmed
from instances.formats.tables.cells.workbooks.sheets import LONGEST_DAYS, Span, as_shown, as_time

_LAST_ROW = 1_048_576
_CHUNK_BYTES = 1 << 22
_LONGEST_TAG = 200
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)["'][^<>]*>""")
_TO_BE_CALCULATED = re.compile(rb"""(?:fullCalcOnLoad|forceFullCalc)=["'](?:1|true)""")


class Xlsx:
    def __init__(self, source: Source, archive: zipfile.ZipFile) -> None:
        self._source = source
        for part in archive.infolist():
            # Counting rows is far quicker than parsing them, only to find that they are too many.
            if part.file_size >= _LAST_ROW * len("<row></row>"):
                with archive.open(part) as file:
                    check_rows(source.name, sum(map(len, _found(_ROW_END, file))), _LAST_ROW)
        self._formulas = self._open(data_only=False)
        sheets = self._formulas.worksheets
        self.is_hidden = {sheet.title: sheet.sheet_state != "visible" for sheet in sheets}
        # Programs that cannot calculate save 0 for each formula, and ask for this.
        parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        self._awaits_calculation = any(_TO_BE_CALCULATED.search(archive.read(p)) for p in parts)
        self._calculated: dict[str, bool] = {}

    def rows(self, sheet: str) -> Iterator[Row]:
        results = None
        for number, cells in _numbered(self._formulas[sheet]):
            limits.at_most(_LAST_ROW, number, "rows or more", self._source.name)
            if any(cell.data_type == "f" for cell in cells):
                results = results or _numbered(self._results[sheet])
                saved = next(row for at, row in results if at == number)
                pairs = zip(cells, saved, strict=True)
                yield Row(number, [self._result(sheet, cell, result) for cell, result in pairs])
            else:
                yield Row(number, [self._value(cell) for cell in cells])

    def merged(self, sheet: str) -> Iterator[Span]:
        """When it streams, openpyxl skips these."""
        from openpyxl.utils import range_boundaries

        with self._formulas[sheet]._get_source() as file:
            for found in _found(_MERGED, file):
                for left, top, right, bottom in (range_boundaries(f.decode()) for f in found):
                    yield Span(range(top, bottom + 1), range(left - 1, right))

    @cached_property
    def _results(self) -> Any:
        """The same workbook with the saved results in place of its formulas."""
        return self._open(data_only=True)

    def _open(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        file = io.BytesIO(self._source.data)
        return load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    def _result(self, sheet: str, cell: Any, result: Any) -> Any:
        if cell.data_type != "f":
            return self._value(cell)
        is_unsaved = result.value is None and result.data_type == "n"
        if is_unsaved or (_is_stand_in(result) and not self._trusts_zeros(sheet)):
            return Uncalculated(getattr(cell.value, "text", None) or cell.value)
        return self._value(result)

    def _trusts_zeros(self, sheet: str) -> bool:
        """If other formulas of the sheet have true results, these most likely do too."""
        if self._awaits_calculation and sheet not in self._calculated:
            rows = zip(
                _numbered(self._formulas[sheet]), _numbered(self._results[sheet]), strict=True
            )
            self._calculated[sheet] = any(
                cell.data_type == "f" and not _is_stand_in(result)
                for (_, cells), (_, saved) in rows
                for cell, result in zip(cells, saved, strict=True)
            )
            if self._calculated[sheet]:
                self._source.warnings.append(
                    f"{self._source.name}, sheet '{sheet}': some formulas are saved as 0 or empty,"
                    " and may never have been calculated; to be sure, open the workbook in a"
                    " spreadsheet and save it"
                )
        return self._calculated.get(sheet, True)

    def _value(self, cell: Any) -> Any:
        value = cell.value
        if isinstance(value, str):
            return trimmed(unescape_xlsx(value))
        if isinstance(value, datetime.datetime):
            from openpyxl.utils.datetime import to_excel

            days = to_excel(value, self._formulas.epoch)
            return as_time(days) if days < LONGEST_DAYS else value
        return as_shown(value, cell.number_format) if type(value) is int else value


def _is_stand_in(result: Any) -> bool:
    """Nothing or 0, in whatever format the cell shows that."""
    return not result.value or result.value == datetime.time()


def _found(tag: re.Pattern[bytes], file: IO[bytes]) -> Iterator[list[bytes]]:
    """The matches in each chunk of the file."""
    tail = b""
    while chunk := file.read(_CHUNK_BYTES):
        chunk = tail + chunk
        yield tag.findall(chunk)
        tail = chunk[max(chunk.rfind(b">") + 1, len(chunk) - _LONGEST_TAG) :]


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    # Programs often declare a wrong size, which would hide cells or invent millions of them.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), start=1)
