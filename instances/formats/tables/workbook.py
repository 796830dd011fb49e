"""Excel workbooks, read one sheet at a time."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from instances import limits
from instances.errors import InputError
from instances.formats.cells import unescape_xlsx
from instances.formats.source import Source
from instances.formats.tables.grid import Grid, Row, check_rows, trimmed

_LAST_ROW = 1_048_576
_ZERO_PADDED = re.compile("0{2,20}")
_LONGEST_DAYS = 31
_CHUNK_BYTES = 1 << 22
_LONGEST_TAG = 100
_ROW_END = re.compile(rb"</(?:\w+:)?row>")


class Workbook:
    """The sheets of an `.xlsx` file."""

    def __init__(self, source: Source) -> None:
        self._source = source
        with self._reading():
            with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
                # The zip reader never yields more than these declared sizes.
                unpacked = sum(part.file_size for part in archive.infolist())
                limits.at_most(limits.UNPACKED_BYTES, unpacked, "bytes when unpacked", source.name)
                for part in archive.infolist():
                    check_rows(source.name, _row_tags(archive, part), _LAST_ROW)
            self._formulas = self._open(data_only=False)
            sheets = self._formulas.worksheets
            self.sheet_names: list[str] = [sheet.title for sheet in sheets]
        if not sheets:
            raise InputError(f"{source.name}: the workbook has no sheets")

    def grid(self, sheet: str, most_rows: int) -> Grid:
        name = f"{self._source.name}, sheet '{sheet}'"
        with self._reading():
            return Grid.collect(name, self._rows(name, sheet), most_rows)

    @cached_property
    def _results(self) -> Any:
        """The same workbook with the saved results in place of its formulas."""
        return self._open(data_only=True)

    def _open(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        file = io.BytesIO(self._source.data)
        return load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    def _rows(self, name: str, sheet: str) -> Iterator[Row]:
        results = None
        for number, cells in _numbered(self._formulas[sheet]):
            limits.at_most(_LAST_ROW, number, "rows or more", name)
            if any(cell.data_type == "f" for cell in cells):
                results = results or _numbered(self._results[sheet])
                saved = next(row for at, row in results if at == number)
                # Without a saved result the formula stays, so that it is not taken for a blank.
                cells = [
                    cell if result.value is None and result.data_type == "n" else result
                    for cell, result in zip(cells, saved, strict=True)
                ]
            yield Row(number, [self._value(cell) for cell in cells])

    def _value(self, cell: Any) -> Any:
        value = cell.value
        if isinstance(value, str):
            return trimmed(unescape_xlsx(value))
        if isinstance(value, datetime.datetime):
            # A time past 24:00 comes as a date in the first days of the workbook's calendar.
            from openpyxl.utils.datetime import to_excel

            days = to_excel(value, self._formulas.epoch)
            return (
                datetime.timedelta(seconds=round(days * 86_400)) if days < _LONGEST_DAYS else value
            )
        if type(value) is int and _ZERO_PADDED.fullmatch(cell.number_format or ""):
            return str(value).zfill(len(cell.number_format))
        return value

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """On a damaged file, openpyxl and the parsers under it raise errors of every kind."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except (InputError, ImportError):
            raise
        except Exception as error:
            raise InputError(
                f"{self._source.name}: not a readable workbook ({str(error)[:100]});"
                " it is cut off, damaged or of another kind, so save it again as .xlsx"
            ) from None


def _row_tags(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    """Counting rows is far quicker than parsing them, only to find that they are too many."""
    if part.file_size < _LAST_ROW * len("<row></row>"):
        return 0
    with archive.open(part) as file:
        rows, tail = 0, b""
        while chunk := file.read(_CHUNK_BYTES):
            chunk = tail + chunk
            rows += len(_ROW_END.findall(chunk))
            tail = chunk[max(chunk.rfind(b">") + 1, len(chunk) - _LONGEST_TAG) :]
        return rows


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    # Programs often declare a wrong size, which would hide cells or invent millions of them.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), start=1)
