"""OpenDocument's `.ods`, as LibreOffice saves it."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from instances import limits
from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Row, Uncalculated, trimmed
from instances.formats.tables.cells.workbooks.cell_formats import (
    as_shown,
    as_time,
    format_behind,
    is_duration,
)
from instances.formats.tables.cells.workbooks.census import check_count
from instances.formats.tables.cells.workbooks.sheets import Span

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_COVERED = f"{_TABLE}covered-table-cell"
_BLANKS = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_MOST_BLANKS = 100


@dataclass
class _SheetRows:
    """Rows that are alike are saved once, and are kept so until they are asked for."""

    runs: list[tuple[range, list[Any]]] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    next_row: int = 1


class Ods:
    def __init__(self, source: Source, archive: zipfile.ZipFile) -> None:
        self.is_hidden: dict[str, bool] = {}
        self._name, self._cells, self._spans = source.name, 0, 0
        self._sheets: dict[str, _SheetRows] = {}
        hiding_styles, sheet = set(), _SheetRows()
        with archive.open("content.xml") as file:
            for _, element in iterparse(file):
                if element.tag == f"{_TABLE}table-row":
                    self._add_row(sheet, element)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    name = element.get(f"{_TABLE}name", "")
                    self.is_hidden[name] = element.get(f"{_TABLE}style-name") in hiding_styles
                    self._sheets[name], sheet = sheet, _SheetRows()
                elif element.tag == f"{_STYLE}style" and _hides(element):
                    hiding_styles.add(element.get(f"{_STYLE}name"))

    def rows(self, sheet: str) -> Iterator[Row]:
        copies = copied_cells = 0
        for numbers, cells in self._sheets[sheet].runs:
            for number in numbers:
                if number > numbers.start:
                    copies, copied_cells = copies + 1, copied_cells + len(cells)
                    limits.at_most(limits.ROWS, copies, "repeated rows or more", self._name)
                    check_count(self._name, "cells", copied_cells)
                yield Row(number, cells)

    def hidden_rows(self, sheet: str) -> Iterator[int]:
        return chain.from_iterable(self._sheets[sheet].hidden)

    def merged(self, sheet: str) -> list[Span]:
        return self._sheets[sheet].merged

    def _add_row(self, sheet: _SheetRows, row: Element) -> None:
        top, column = sheet.next_row, 0
        sheet.next_row += _count(row, "rows-repeated")
        cells: list[Any] = []
        for cell in row:
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down > 1 or across > 1:
                sheet.merged.append(Span(range(top, top + down), range(column, column + across)))
                self._spans += 1
                check_count(self._name, "merged ranges", self._spans)
            times = _count(cell, "columns-repeated")
            if cell.tag != _COVERED and (value := _value(cell)) is not None:
                self._cells += column + times - len(cells)
                check_count(self._name, "cells", self._cells)
                limits.at_most(limits.SHEET_COLUMNS, column + times, "columns or more", self._name)
                cells += [None] * (column - len(cells)) + [value] * times
            column += times
        if cells:
            sheet.runs.append((range(top, sheet.next_row), cells))
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                sheet.hidden.append(range(top, sheet.next_row))


def _hides(style: Element) -> bool:
    return any(properties.get(f"{_TABLE}display") == "false" for properties in style)


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _value(cell: Element) -> Any:
    """The value of a cell. For a formula that failed, that is the text of its error."""
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "percentage" | "currency" if not text.startswith(("#", "Err:")):
            number = float(cell.attrib[f"{_OFFICE}value"])
            return as_shown(number, format_behind(number, text))
        case "time":
            return _duration(cell.attrib[f"{_OFFICE}time-value"])
        case "date":
            moment = datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
            days = (moment.replace(tzinfo=None) - _DAY_ZERO) / datetime.timedelta(days=1)
            return as_time(days) if days >= 0 and is_duration(days, None) else moment
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
        case None if not paragraphs and (formula := cell.get(f"{_TABLE}formula")):
            return Uncalculated(formula.removeprefix("of:"))
    return trimmed(cell.get(f"{_OFFICE}string-value") or text)


def _text(element: Element) -> str:
    if element.tag in _BLANKS:
        return _BLANKS[element.tag] * min(int(element.get(f"{_TEXT}c", 1)), _MOST_BLANKS)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _duration(text: str) -> datetime.timedelta | datetime.datetime | str:
    if not (match := _DURATION.fullmatch(text)):
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    length = as_time(days + hours / 24 + minutes / 1440 + seconds / 86_400)
    if match[1]:
        return -length
    return length if is_duration(length.days) else _DAY_ZERO + length
