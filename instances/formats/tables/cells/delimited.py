"""CSV files, with whatever delimiter they were saved."""

import csv
import io
import re
import string
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, count, islice

import numpy as np

from instances import limits
from instances.errors import InputError, shown
from instances.formats.cell_escaping import unescape_csv, unguard_csv
from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Grid, Row, check_rows, trimmed
from instances.formats.tables.vocabulary.synonyms import is_known_heading
from instances.messages import Cell, Fault

# In order of preference. The comma comes last, as it also occurs within numbers.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*[\r\n]', re.IGNORECASE)
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
_CORNER = re.compile(r"\A([^,\t\n]*[^,\s])(?=\t[^\t\n]*,\t)")
_SAMPLE_ROWS = 50
_SAMPLE_CHARACTERS = 100_000
_QUOTING = 'remove it, or put the cell in quotes and double those within, as in "14"" pizza"'
_END = "\x00"
# Leaves of a text its quotes, its line breaks, and an x for each letter or digit.
_FILLING = (string.ascii_letters + string.digits).encode()
_OUTLINE = (
    bytes.maketrans(_FILLING + b"\r", b"x" * len(_FILLING) + b"\n"),
    bytes(set(range(256)) - set(_FILLING + b'"\r\n')),
)


def read_delimited(source: Source, most_rows: int) -> Grid:
    """The table in a text file. Its rows are numbered as a spreadsheet would show them."""
    text = _unwrapped(source.text)
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :].removeprefix("\n")
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(text[:_SAMPLE_CHARACTERS], each))
        if most_rows > limits.ROWS and not any(mark in text for mark in _DELIMITERS):
            delimiter, text = " ", text.replace(" \n", "\n")  # as NumPy saves a matrix
    lines = max(text.count("\n"), text.count("\r"))
    limits.at_most(limits.CELLS, text.count(delimiter) + lines, "cells", source.name)
    if lines >= most_rows:
        check_rows(source.name, _filled_rows(text, delimiter), most_rows)
    grid = Grid.collect(source.name, _rows(source.name, text, delimiter), most_rows)
    if '"' in text:
        _refuse_stray_quote(source.name, text, delimiter)
        source.warnings += _swallowed_rows(grid, delimiter) if lines > len(grid.rows) else ()
    grid.delimiter, grid.ends_abruptly = delimiter, not text.endswith(("\n", "\r"))
    return grid


def _refuse_stray_quote(name: str, text: str, delimiter: str) -> None:
    """RFC 4180 lets only a delimiter or a line break follow a closing quote.

    Other text there is harmless in `"Joe's" Diner`. But if the quotes enclose a line break, or
    cells that the row then lacks, the first of them was never meant to open a cell.
    """
    closing = re.compile(rf'" +(?={re.escape(delimiter)}|\r|\n|$)')
    lines = io.StringIO(text if delimiter == " " else closing.sub('"', text), newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    widest = 0
    for number in count(1):
        start, first = lines.tell(), reader.line_num
        try:
            widest = max(widest, len(next(reader)))
        except StopIteration:
            return
        except csv.Error:
            lines.seek(start)
            cells, last = next(_split(lines, delimiter)), reader.line_num
            is_short = len(cells) < widest and any(delimiter in cell for cell in cells)
            if is_short or last > first + 1:
                lost = "the rows below" if last > first + 1 else "the cells beside it"
                what = f"a quote opens a cell that swallows {lost}"
                raise _fault(name, number, what, _QUOTING) from None


def _swallowed_rows(grid: Grid, delimiter: str) -> Iterator[str]:
    """Two stray quotes can make a valid cell, which then holds as many cells as a row."""
    for row in grid.rows:
        for cell in row.cells:
            if (
                cell
                and ("\n" in cell or "\r" in cell)
                and cell.count(delimiter) >= max(len(row.cells) - 1, 2)
            ):
                yield (
                    f"{grid.where(row)}: the cell {shown(cell)} runs over several lines, which look"
                    " like rows; if they are, remove the quote at its start"
                )
                return


def _unwrapped(text: str) -> str:
    """A table that was saved as one quoted cell, or as one in each row, is taken out of it."""
    if text.lstrip().startswith('"'):
        whole = _QUOTED.fullmatch(text.strip())
        if whole and "\n" in whole[1]:
            text = whole[1].replace('""', '"')
        elif _is_quoted_by_line(text):
            rows = (line.strip()[1:-1].replace('""', '"') for line in io.StringIO(text))
            text = "\n".join(rows) + "\n"
    # Tabs may only line up the cells after commas, or indent. A matrix's corner may lack its comma.
    lined_up = _CORNER.sub(r"\1,", text, count=1) if ",\t" in text[:_SAMPLE_CHARACTERS] else ""
    sample = lined_up[:_SAMPLE_CHARACTERS]
    return lined_up.replace("\t", " ") if sample and not re.search(r"[^,\s]\t", sample) else text


def _is_quoted_by_line(text: str) -> bool:
    lines = (line.strip() for line in io.StringIO(text) if not line.isspace())
    has_cells = any(mark in text[:_SAMPLE_CHARACTERS] for mark in _DELIMITERS)
    return has_cells and all(map(_QUOTED.fullmatch, lines))


def _filled_rows(text: str, delimiter: str) -> int:
    """How many rows hold an ASCII letter or digit: far quicker than splitting them."""
    data = text.replace(delimiter, ",").encode("ascii", "ignore").translate(*_OUTLINE)
    if b'"' in data.translate(None, b"x").replace(b'""', b""):
        # Some cell goes on over a line break, so the breaks after an odd number of quotes go.
        marks = np.frombuffer(data, np.uint8)
        quoted = np.logical_xor.accumulate(marks == ord('"'))
        data = marks[~(quoted & (marks == ord("\n")))].tobytes()
    return (data.translate(None, b'"') + b"\n").count(b"x\n")


def _split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How well a delimiter fits: the most known headings in a row, then rows of one width."""
    try:
        rows = list(islice(_split(io.StringIO(sample, newline=""), delimiter), _SAMPLE_ROWS))
    except csv.Error:
        return 0, 0
    rows = [row for row in rows if len(row) > 1]
    headings = max((sum(map(is_known_heading, row)) for row in rows), default=0)
    return headings, max(Counter(map(len, rows)).values(), default=0)


def _clean(cell: str) -> str | None:
    text = trimmed(unguard_csv(cell.strip()))
    return text and unescape_csv(text)


def _rows(name: str, text: str, delimiter: str) -> Iterator[Row]:
    # Large tables repeat few values, and sharing them saves most of the time and memory.
    clean = lru_cache(1 << 16)(_clean)
    # An open quote swallows the rest of the file. It shows by swallowing this last line too.
    lines = chain(io.StringIO(text, newline=""), [_END])
    number = 0
    try:
        for number, cells in enumerate(_split(lines, delimiter), start=1):
            if cells == [_END]:
                return
            if cells:
                yield Row(number, tuple(map(clean, cells)))
    except (csv.Error, ValueError):
        number += 1
    what = "a quote is never closed, or a cell never ends"
    raise _fault(name, number, what, "the file is cut off or damaged")


def _fault(name: str, row: int, what: str, remedy: str) -> InputError:
    return InputError(Fault(f"{name}, row {row}", what, remedy, Cell.of(name, row)))
