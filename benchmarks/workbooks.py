"""python-calamine against our readers of workbooks. It rewrites that table of benchmarks/README.md.

python -m benchmarks.workbooks
"""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.common import hardware, markdown_table
from benchmarks.pages import TIMINGS, fill
from benchmarks.reading import seconds, with_matrix
from instances import generate, limits, save
from instances.formats.source import Source
from instances.formats.tables.cells.workbooks.book import Workbook

_REPEATS = 3
_CELLS = {
    "The error `#N/A`": ("#N/A", "General"),
    "A formula without a result": ("=2*3", "General"),
    "7 in the format `000`": (7, "000"),
}


def ours(path: Path) -> list[Any]:
    book = Workbook(Source.read(path))
    grids = (book.grid(sheet, limits.LEG_ROWS) for sheet in book.sheet_names)
    return [row.cells for grid in grids for row in grid.rows]


def calamine(path: Path) -> list[Any]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_path(path)
    return [row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()]


def times(folder: Path) -> Iterator[list[str]]:
    def best(read: Callable[[Path], object], path: Path) -> str:
        return f"{min(seconds(lambda: read(path)) for _ in range(_REPEATS)):.3f} s"

    for label, instance in {
        "300 stores": generate(300, style="W"),
        "10,000 stores": generate(10_000, style="W"),
        "500 stores with a matrix": with_matrix(500),
    }.items():
        path = save(instance, folder / "day.xlsx")[0]
        yield [label, best(ours, path), best(calamine, path)]


def cells(folder: Path) -> Iterator[list[str]]:
    import openpyxl

    for label, (value, number_format) in _CELLS.items():
        book = openpyxl.Workbook()
        book.active.append(["a", value, "z"])
        book.active["B1"].number_format = number_format
        book.save(path := folder / "cell.xlsx")
        found = (read(path)[0][1] for read in (ours, calamine))
        yield [label, *(f"`{cell}`" if cell else "an empty cell" for cell in found)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [*times(Path(folder)), *cells(Path(folder))]
    table = markdown_table(["An `.xlsx` file with", "openpyxl", "python-calamine"], rows)
    text = f"Processor time, from `python -m benchmarks.workbooks` on {hardware()}.\n\n{table}\n"
    print(text)
    TIMINGS.write_text(fill(TIMINGS.read_text("utf-8"), {"libraries": text}), "utf-8")


if __name__ == "__main__":
    main()
