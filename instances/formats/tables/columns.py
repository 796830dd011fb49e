"""How to read a column's numbers: its decimal mark and its unit of time.

`1,200` alone may be twelve hundred or one and a fifth. Other numbers nearly always tell which,
and where none does the value is refused.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from instances.checking.draft import Draft
from instances.checking.lists import items_of
from instances.checking.notation import (
    DAYS,
    TIME_UNITS,
    Notation,
    decimal_mark,
    is_clock,
    is_unclear,
    numeral,
)
from instances.errors import shown
from instances.fields import Field
from instances.formats.tables.grid import Grid
from instances.formats.tables.headings import FOREIGN_UNITS, parse_heading, plain

_USUAL_MARK = {";": ",", ",": ".", "\t": "."}
_DOTTED_CLOCK = re.compile(r"\d\d?[.,](00|15|30|45)")


@dataclass(eq=False)
class Column:
    """The cells that hold one field."""

    grid: Grid
    spec: Field
    heading: str
    cells: Iterable[Any] = field(repr=False)

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells that are text and should be numbers."""
        if self.spec.item.kind == "text":
            return []
        cells = dict.fromkeys(cell for cell in self.cells if isinstance(cell, str))
        items = (item for cell in cells for item in items_of(self.spec, cell))
        return list(dict.fromkeys(item for item in items if isinstance(item, str)))

    @cached_property
    def numerals(self) -> list[str]:
        return [numeral(text) for text in self.texts]

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the column's numbers show."""
        return {mark for text in self.numerals if (mark := decimal_mark(text, self.spec))}

    @cached_property
    def unclear(self) -> list[str]:
        return [text for text in self.numerals if is_unclear(text, self.spec)]


@dataclass
class Reading:
    """Reads the columns of all the tables of one instance, and reports on them to its draft."""

    draft: Draft
    columns: Sequence[Column]
    time_unit: str | None
    distance_unit: str | None = None
    """That of a matrix whose heading names none."""

    def notation(self, column: Column) -> Notation:
        where = f"{column.grid.name}, column {shown(column.heading)}"
        unit = parse_heading(column.heading).unit
        if column.spec.unit and unit in FOREIGN_UNITS:
            self.draft.faults.append(
                f"{where}: the unit must be {column.spec.unit}; convert the values"
            )
        mark = self._decimal_mark(column) if column.unclear else None
        if mark and (grouped := [text for text in column.unclear if mark not in text]):
            self.draft.notes.append(
                f"{where}: {grouped[0]} is read as {re.sub('[.,]', '', grouped[0])}"
            )
        if column.spec.in_days and self._is_in_days(column, where):
            return Notation(mark, DAYS)
        if not column.spec.item.in_hours:
            return Notation(mark)
        self.draft.warnings += (f"{where}: {doubt}" for doubt in self._time_doubts(column))
        if self.time_unit not in (None, "h") and column.spec.name.endswith("_hours"):
            unit_read = TIME_UNITS.get(unit or "", self.time_unit)
            self.draft.notes.append(f"{where} is read in {unit_read}")
        return Notation(mark, TIME_UNITS.get(unit or "") or self.time_unit or "h")

    def _is_in_days(self, column: Column, where: str) -> bool:
        """Whether a shelf life is. No other unit above hours is read."""
        words = plain(column.heading)
        if any(unit in words for unit in ("week", "month", "year")):
            self.draft.faults.append(f"{where}: the unit must be hours or days; convert the values")
        return "day" in words or parse_heading(column.heading).unit == DAYS

    def _decimal_mark(self, column: Column) -> str | None:
        grid, usual = column.grid, _USUAL_MARK.get(column.grid.delimiter or "", ".")
        written = {text[-4] for text in column.unclear}
        if column.marks:
            return _only(column.marks)
        table = [other for other in self.columns if other.grid is grid]
        alike = [other for other in self.columns if other.grid.delimiter == grid.delimiter]
        if marks := _marks(table) or _marks(alike):
            # Points in a semicolon file are often pasted coordinates, and prove nothing.
            pasted = grid.delimiter == ";" and marks == {"."} and "," in written
            return None if pasted and not _looks_grouped(column) else _only(marks)
        if len(written) > 1:
            return None
        if written == {usual}:
            return None if grid.delimiter != "," and _looks_grouped(column) else usual
        return usual if _looks_grouped(column) else None

    def _time_doubts(self, column: Column) -> Iterator[str]:
        if column.spec.item.kind != "time" or self.time_unit:
            return
        dotted = [text for text in column.texts if not is_clock(text)]
        half_past = [text for text in dotted if text.endswith("30")]
        if half_past and all(map(_DOTTED_CLOCK.fullmatch, dotted)):
            yield f"{half_past[0]} is read as decimal hours; for half past, write a colon"


def _marks(columns: Iterable[Column]) -> set[str]:
    return {mark for column in columns for mark in column.marks}


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _looks_grouped(column: Column) -> bool:
    """Decimals would lose the last zero of `1,200`, or be added to the `900` beside it."""
    padded = any(text.endswith("0") for text in column.unclear)
    return padded and any(text.isdigit() and int(text[:9]) >= 100 for text in column.numerals)
