"""Our readers of workbooks beside python-calamine, and how soon absurd workbooks are refused.

It rewrites those tables of benchmarks/README.md.

python -m benchmarks.workbooks
"""

import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import forkserver, get_context
from pathlib import Path
from typing import Any

from benchmarks.common import hardware, markdown_table, peak_megabytes
from benchmarks.pages import TIMINGS, fill
from benchmarks.reading import seconds, with_matrix
from instances import InputError, generate, limits, load, save
from instances.formats.source import Source
from instances.formats.tables.cells.workbooks.book import Workbook

_REPEATS = 3
_CELLS = {
    "The error `#N/A`": ("#N/A", "General"),
    "A formula without a result": ("=2*3", "General"),
    "7 in the format `000`": (7, "000"),
}

_SHEET, _STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"
_SHARED = "xl/sharedStrings.xml"
_FAR_RIGHT = '<row><c r="XFD1"><v>1</v></c></row>'
_ABSURD_XLSX = {  # the part, the text before which the filling goes, the filling, and how often
    "10 million empty cells in a row": (_SHEET, "</row></sheetData>", "<c/>", 10_000_000),
    "10 million empty cells in 1,000 rows": (
        _SHEET,
        "</sheetData>",
        f"<row>{'<c/>' * 10_000}</row>",
        1_000,
    ),
    "10 million filled cells": (
        _SHEET,
        "</sheetData>",
        f"<row>{'<c><v>1</v></c>' * 1_000}</row>",
        10_000,
    ),
    "10,000 rows with a cell in the last column": (_SHEET, "</sheetData>", _FAR_RIGHT, 10_000),
    "4 million styles": (_STYLES, "</cellXfs>", "<xf/>", 4_000_000),
    "4 million fonts": (_STYLES, "</fonts>", "<font/>", 4_000_000),
    "10 million shared texts": (_SHARED, "</sst>", "<si><t>a</t></si>", 10_000_000),
    "a million merged ranges": (_SHEET, "</worksheet>", '<mergeCell ref="A1:B2"/>', 1_000_000),
    "100,000 sheets": ("xl/workbook.xml", "</sheets>", '<sheet name="a" r:id="rId1"/>', 100_000),
    "a text of 150 MB": (_SHEET, "</t>", "a", 150_000_000),
    "250 MB when unpacked": (_SHEET, "</sheetData>", " ", 250_000_000),
}
_ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"'
    ' xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0">'
    '<table:table table:name="stores"><table:table-row></table:table-row></table:table>'
    "</office:document-content>"
)
_REPEATED = (
    '<table:table-row table:number-rows-repeated="{}"><table:table-cell office:value="1"'
    ' office:value-type="float" table:number-columns-repeated="{}"/></table:table-row>'
)
_ABSURD_ODS = {
    "a row repeated a billion times": ("</table:table>", _REPEATED.format(10**9, 1), 1),
    "a block of 16,000 by 16,000 repeated cells": (
        "</table:table>",
        _REPEATED.format(16_000, 16_000),
        1,
    ),
    "9 million empty cells": (
        "</table:table>",
        f"<table:table-row>{'<table:table-cell/>' * 1_000}</table:table-row>",
        9_000,
    ),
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


def absurd(folder: Path) -> Iterator[tuple[str, Path]]:
    with zipfile.ZipFile(save(generate(10), folder / "plain.xlsx")[0]) as plain:
        parts = {name: plain.read(name).decode() for name in plain.namelist()}
    parts[_SHARED] = "<sst></sst>"
    for label, change in _ABSURD_XLSX.items():
        yield f"`.xlsx`, {label}", _inflated(folder / "absurd.xlsx", parts, *change)
    for label, filling in _ABSURD_ODS.items():
        content = {"content.xml": _ODS}
        yield f"`.ods`, {label}", _inflated(folder / "absurd.ods", content, "content.xml", *filling)


def _inflated(
    path: Path, parts: dict[str, str], part: str, before: str, filling: str, times: int
) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            if name == part:
                text = text.replace(before, filling * times + before, 1)
            archive.writestr(name, text)
    return path


def refusals(folder: Path) -> Iterator[list[str]]:
    """Each file is read in a new process, so that its peak of memory is its own."""
    forkserver.ensure_running()  # before this process grows, as a child inherits its peak
    for label, path in absurd(folder):
        with ProcessPoolExecutor(1, get_context("forkserver")) as process:
            yield [label, *process.submit(_refusal, path).result()]


def _refusal(path: Path) -> list[str]:
    start = time.process_time()
    try:
        load(path)
    except InputError as error:
        reason = error.faults[0].partition(": ")[2].partition(";")[0]
        return [f"{time.process_time() - start:.2f} s", f"{peak_megabytes():.0f} MB", reason]
    raise SystemExit(f"{path} was not refused")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        refused = list(refusals(Path(folder)))
        rows = [*times(Path(folder)), *cells(Path(folder))]
    table = markdown_table(["An `.xlsx` file with", "openpyxl", "python-calamine"], rows)
    text = f"Processor time, from `python -m benchmarks.workbooks` on {hardware()}.\n\n{table}\n"
    text += f"\n{markdown_table(['Absurd workbook', 'Refused in', 'Memory', 'Reason'], refused)}\n"
    print(text)
    TIMINGS.write_text(fill(TIMINGS.read_text("utf-8"), {"libraries": text}), "utf-8")


if __name__ == "__main__":
    main()
