"""A workbook of any kind, whose sheets become grids."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from instances import limits
from instances.errors import InputError, listed
from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.workbooks.census import Census, check_count
from instances.formats.tables.cells.workbooks.ods import Ods
from instances.formats.tables.cells.workbooks.sheets import Sheets, fill_merged
from instances.formats.tables.cells.workbooks.xlsx import Xlsx
from instances.messages import Fault

_TOP_ROWS = 40
_REMEDY = "open it in a spreadsheet and save it as plain .xlsx"


class Workbook:
    """The sheets of an `.xlsx`, `.xls` or `.ods` file."""

    def __init__(self, source: Source) -> None:
        self.name, self._warnings = source.name, source.warnings
        with self._reading():
            self._sheets = _open(source)
        self.is_hidden = self._sheets.is_hidden
        self.sheet_names = list(self.is_hidden)
        if not self.sheet_names:
            raise InputError(Fault(source.name, "the workbook has no sheets"))

    def grid(self, sheet: str, most_rows: int) -> Grid:
        with self._reading():
            grid = Grid.collect(self._name_of(sheet), self._sheets.rows(sheet), most_rows)
            fill_merged(grid, self._sheets.merged(sheet))
            hidden = set(self._sheets.hidden_rows(sheet) if most_rows <= limits.ROWS else ())
        if numbers := [row.number for row in grid.rows if row.number in hidden]:
            self._warnings.append(_hidden_warning(grid.name, numbers))
        return grid

    def top(self, sheet: str) -> Grid:
        """The first rows of a sheet, which are enough to tell what table it holds."""
        with self._reading():
            rows = islice((row for row in self._sheets.rows(sheet) if row.filled), _TOP_ROWS)
            return Grid(self._name_of(sheet), list(rows))

    def _name_of(self, sheet: str) -> str:
        return f"{self.name}, sheet '{sheet}'"

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """On a damaged file, the libraries and their parsers raise errors of every kind."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:
            what = f"not a readable workbook ({str(error)[:100]})"
            causes = "it is cut off, damaged, protected by a password or of another kind"
            raise InputError(Fault(self.name, what, f"{causes}, so {_REMEDY}")) from None


def _hidden_warning(sheet: str, numbers: list[int]) -> str:
    rows = f"{len(numbers):,} rows are" if numbers[1:] else "1 row is"
    return (
        f"{sheet}: {rows} hidden or filtered out, but read like the others (row {listed(numbers)});"
        " to leave them out, delete them, or copy the visible rows into a new sheet"
    )


def _open(source: Source) -> Sheets:
    if not source.data.startswith(b"PK"):
        from instances.formats.tables.cells.workbooks.xls import Xls

        return Xls(source)
    check_count(source.name, "files in the archive", source.data.count(b"PK\x01\x02"))
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(Fault(source.name, "a binary workbook (.xlsb) is not read", _REMEDY))
    census = Census(source.name, archive)
    if "content.xml" in archive.namelist():
        return Ods(source, archive)
    return Xlsx(source, archive, census)
