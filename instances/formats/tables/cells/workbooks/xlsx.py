"""Excel's `.xlsx`, read one sheet at a time."""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from itertools import compress, repeat
from operator import is_not
from typing import Any

from instances import limits
from instances.errors import InputError
from instances.formats.cell_escaping import unescape_xlsx
from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Row, Uncalculated, trimmed
from instances.formats.tables.cells.workbooks.cell_formats import as_shown, as_time, is_duration
from instances.formats.tables.cells.workbooks.census import Census, chunks
from instances.formats.tables.cells.workbooks.sheets import Span
from instances.messages import Fault

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)["'][^<>]*>""")
_ROW = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")
_HIDDEN = re.compile(rb"""\s(?:hidden=["'](?:1|true)|ht=["']0)["']""")
_SHEET_ID = re.compile(rb"""<(?:\w+:)?sheet\s[^<>]*?:id=["']([^"']*)""")
_SHEET_PART = re.compile(rb"""Target=["'][^"']*worksheets/([^"']*)""")
_TO_BE_CALCULATED = re.compile(rb"""(?:fullCalcOnLoad|forceFullCalc)=["'](?:1|true)""")
_RETURN = re.compile("(?<!_x005[Ff])_x000D_")  # how Excel saves the first half of a line break
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_LOCAL_TIME_FORMATS = {*range(27, 37), *range(50, 59), *range(71, 82)}
"""The built-in dates and times of East Asia and Thailand (ECMA-376, part 1, 18.8.30)."""
_MOST_GAPS = 10_000_000
"""Missing cells, which openpyxl fills in. A missing row takes as long as `_GAPS_OF_A_ROW`."""
_GAPS_OF_A_ROW = 8


class Xlsx:
    def __init__(self, source: Source, archive: zipfile.ZipFile, census: Census) -> None:
        self._source, self._archive, self._filled = source, archive, census.filled
        index = b"".join(archive.read(n) for n in archive.namelist() if "workbook.xml" in n)
        if any(
            len(set(ids)) < len(ids)
            for ids in map(re.findall, (_SHEET_ID, _SHEET_PART), repeat(index))
        ):
            raise ValueError("two sheets are saved in one part")
        self._data = _as_transitional(archive) if _STRICT.search(index) else source.data
        self._formulas = self._open(data_only=False)
        sheets = self._formulas.worksheets
        self.is_hidden = {sheet.title: sheet.sheet_state != "visible" for sheet in sheets}
        # Programs that cannot calculate save 0 for each formula, and ask for this.
        self._awaits_calculation = bool(_TO_BE_CALCULATED.search(index))
        self._calculated: dict[str, bool] = {}
        self._gaps = 0

    def rows(self, sheet: str) -> Iterator[Row]:
        results = None
        for number, cells in self._saved_cells(sheet):
            values: list[Any] = [None] * cells[-1].column
            if any(cell.data_type == "f" for cell in cells):
                results = results or _numbered(self._results[sheet])
                saved = next(row for at, row in results if at == number)
                for cell in cells:
                    values[cell.column - 1] = self._result(sheet, cell, saved[cell.column - 1])
            else:
                for cell in cells:
                    values[cell.column - 1] = self._value(cell)
            yield Row(number, values)

    def merged(self, sheet: str) -> Iterator[Span]:
        """They are found in the XML, as openpyxl skips them when it streams."""
        from openpyxl.utils import range_boundaries

        for chunk in self._xml(sheet):
            for found in _MERGED.findall(chunk):
                left, top, right, bottom = range_boundaries(found.decode())
                yield Span(range(top, bottom + 1), range(left - 1, right))

    def hidden_rows(self, sheet: str) -> Iterator[int]:
        """They too are found in the XML. A row that states no number follows the one before."""
        if not any(b"hidden=" in chunk or b'ht="0"' in chunk for chunk in self._xml(sheet)):
            return
        number = 0
        for attributes in (found for chunk in self._xml(sheet) for found in _ROW.findall(chunk)):
            number = int(stated[1]) if (stated := _ROW_NUMBER.search(attributes)) else number + 1
            if _HIDDEN.search(attributes):
                yield number

    def _part(self, sheet: str) -> str:
        return str(self._formulas[sheet]._worksheet_path)

    def _xml(self, sheet: str) -> Iterator[bytes]:
        with self._archive.open(self._part(sheet)) as file:
            yield from chunks(file)

    def _saved_cells(self, sheet: str) -> Iterator[tuple[int, list[Any]]]:
        """Each row's cells without the gaps between them, up to the sheet's last filled cell."""
        from openpyxl.cell.read_only import EMPTY_CELL

        name, left = self._source.name, self._filled.get(self._part(sheet)) or math.inf
        for number, row in _numbered(self._formulas[sheet]):
            cells = row and list(compress(row, map(is_not, row, repeat(EMPTY_CELL))))
            self._gaps += len(row) - len(cells) if row else _GAPS_OF_A_ROW
            if self._gaps > _MOST_GAPS or number > limits.SHEET_ROWS:
                limits.at_most(limits.SHEET_ROWS, number, "rows or more", name)
                remedy = "delete the cells that lie far below or to the right of the tables"
                raise InputError(
                    Fault(name, "the gaps between its cells are over the limit", remedy)
                )
            if cells:
                yield number, cells
                if (left := left - sum(cell.value is not None for cell in cells)) <= 0:
                    return

    @cached_property
    def _results(self) -> Any:
        """The same workbook with the saved results in place of its formulas."""
        return self._open(data_only=True)

    def _open(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        file = io.BytesIO(self._data)
        return load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    def _result(self, sheet: str, cell: Any, result: Any) -> Any:
        if cell.data_type != "f":
            return self._value(cell)
        is_unsaved = result.value is None and result.data_type == "n"
        if is_unsaved or (_is_stand_in(result) and not self._trusts_zeros(sheet)):
            return Uncalculated(getattr(cell.value, "text", None) or cell.value)
        return self._value(result)

    def _trusts_zeros(self, sheet: str) -> bool:
        """Whether a saved 0 is a result, which is likely if other formulas have true results."""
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
            text = trimmed(_RETURN.sub("\r", value) if "_x" in value else value)
            return text and unescape_xlsx(text)
        if type(value) in (int, float):
            if not cell.has_style:
                return value
            if cell.style_array.numFmtId not in _LOCAL_TIME_FORMATS:
                shown = as_shown(value, cell.number_format)
                return value if type(shown) is int else shown
            return as_time(value) if is_duration(value, None) else self._moment(value)
        if isinstance(value, datetime.timedelta) and not is_duration(value.days):
            return self._moment(value / datetime.timedelta(days=1))
        if isinstance(value, datetime.datetime):
            from openpyxl.utils.datetime import to_excel

            days = to_excel(value, self._formulas.epoch)
            return as_time(days) if is_duration(days, None) else value
        return value

    def _moment(self, days: float) -> Any:
        from openpyxl.utils.datetime import from_excel

        return from_excel(days, self._formulas.epoch)


def _is_stand_in(result: Any) -> bool:
    """Whether a formula's saved result is nothing or 0, in whatever format the cell shows it."""
    return not result.value or result.value == datetime.time()


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    """A Strict workbook (ISO/IEC 29500) with the namespaces that openpyxl knows."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as plain:
        for name in archive.namelist():
            with archive.open(name) as old, plain.open(name, "w") as new:
                for chunk in chunks(old):
                    new.write(_STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", chunk))
    return data.getvalue()


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    # Programs often declare a wrong size, which would hide cells or invent millions of them.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), start=1)
