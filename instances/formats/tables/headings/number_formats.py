"""How to read a column's numbers: its decimal mark, its unit and its calendar.

`1,200` alone may be twelve hundred or one and a fifth. Other numbers nearly always tell which,
and where none does the value is refused.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from instances.checking.draft import Draft
from instances.checking.moments import Calendar, serial_moment, unix_moment
from instances.checking.notation import (
    DAYS,
    HHMM,
    STAMPS,
    Notation,
    is_clock,
)
from instances.errors import shown
from instances.formats.tables.cells.column_cells import ColumnCells as ColumnCells
from instances.formats.tables.headings import column_units
from instances.formats.tables.vocabulary.heading_words import time_unit_in
from instances.formats.tables.vocabulary.synonyms import parse_heading, plain
from instances.messages import Fault

_USUAL_MARK = {";": ",", ",": ".", "\t": "."}
_MOST_DAYS = 14
_UNREAD_UNITS = ("d", "day", "days", "mmss")
_DOTTED_CLOCK = re.compile(r"\d\d?[.,](00|15|30|45)")


@dataclass
class ColumnReader:
    """Reads the columns of all the tables of one instance, and reports on them to its draft."""

    draft: Draft
    columns: Sequence[ColumnCells]
    time_unit: str | None
    distance_unit: str | None = None
    """The unit of a length whose heading names none."""

    def notation(self, column: ColumnCells) -> Notation:
        where = f"{column.grid.name}, column {shown(column.heading)}"
        if (own := column.grid.units) and own != (self.time_unit, self.distance_unit):
            return ColumnReader(self.draft, self.columns, *own).notation(column)
        notation = self._notation(column, where)
        column.grid.decimal_marks[column.heading] = notation.decimal_mark
        if unit := column_units.unread_format(column, self.columns, notation):
            self.draft.warnings.append(
                f"{where}: its cells show the unit {shown(unit)}, which is not converted; check"
                " that the numbers are in the unit of the other columns"
            )
        return notation

    def _notation(self, column: ColumnCells, where: str) -> Notation:
        mark = self._decimal_mark(column) if column.unclear else None
        if mark and (grouped := [text for text in column.unclear if mark not in text]):
            self.draft.notes.append(
                f"{where}: {grouped[0]} is read as {re.sub('[.,]', '', grouped[0])}"
            )
        if column.spec.in_days and self._is_in_days(column, where):
            return Notation(mark, DAYS)
        if column.spec.item.in_hours:
            return self._of_times(column, mark, where)
        return self._of_amounts(column, mark, where)

    @cached_property
    def _calendar(self) -> Calendar | None:
        """The day from which dated times count in all tables. A note names it on first use."""
        times = [column for column in self.columns if column.spec.item.kind == "time"]
        calendar = Calendar.of(cell for column in times for cell in self._moments(column))
        if calendar:
            self.draft.clock_times = True
            self.draft.notes.append(calendar.describe())
            if calendar.zone and any(any(map(is_clock, column.items)) for column in times):
                self.draft.warnings.append(
                    f"times with a date are shown in {calendar.zone}, and those without one are"
                    " taken to be in that zone too; if they are not, write all in one way"
                )
        return calendar

    def _moments(self, column: ColumnCells) -> list[Any]:
        stamp = STAMPS.get(self._unit_of_times(column))
        return [*column.items, *(map(stamp, column.numbers) if stamp else ())]

    def _unit_of_times(self, column: ColumnCells) -> str:
        stated = time_unit_in(column.heading) or self.time_unit
        numbers = column.numbers if column.spec.item.kind == "time" else []
        if numbers and stated in (None, "s") and unix_moment(min(numbers)):
            return "unix"
        if numbers and not stated and all(map(serial_moment, numbers)):
            is_dated = any(n % 1 for n in numbers) and max(numbers) - min(numbers) < _MOST_DAYS
            return "serial" if is_dated else "h"
        if numbers and stated in (None, "h") and self._is_hhmm(column):
            return HHMM
        return stated or "h"

    def _is_hhmm(self, column: ColumnCells) -> bool:
        """Whether the column writes 8:30 as 0830. A leading zero anywhere in the table shows it."""
        times = [c for c in self.columns if c.grid is column.grid and c.spec.item.kind == "time"]
        is_shown = any(re.fullmatch(r"0\d{3}", text) for each in times for text in each.texts)
        fits = all(n <= 2400 and n % 100 < 60 and not n % 1 for n in column.numbers)
        return (
            fits and max(column.numbers) >= 100 and (is_shown or "hhmm" in column.heading.lower())
        )

    def _of_times(self, column: ColumnCells, mark: str | None, where: str) -> Notation:
        unit = self._unit_of_times(column)
        self.draft.warnings += (f"{where}: {doubt}" for doubt in self._time_doubts(column))
        if self.time_unit not in (None, "h") and column.spec.name.endswith("_hours"):
            self.draft.notes.append(f"{where} is read in {unit}")
        self.draft.clock_times |= unit == HHMM
        return Notation(mark, unit, self._calendar if column.spec.item.kind == "time" else None)

    def _of_amounts(self, column: ColumnCells, mark: str | None, where: str) -> Notation:
        self.draft.warnings += (f"{where} {d}" for d in column_units.doubts(column, self.columns))
        if rate := column_units.rate(column.spec.name, column.heading):
            given_in = rate[0] if rate[0].endswith("CO2") else f"a price per {rate[0]}"
            self.draft.notes.append(f"{where} is converted from {given_in}")
            return Notation(mark, factor=rate[1])
        given, wanted = column_units.units(column, self.columns, self.distance_unit)
        if wanted and column.spec.name == "demand":
            self.draft.load_unit = wanted.name
        if given and wanted and given.measure != wanted.measure:
            return Notation(mark, given=given, wanted=given)
        if given and wanted and given != wanted:
            self.draft.notes.append(f"{where} is converted from {given.name} to {wanted.name}")
        return Notation(mark, given=given, wanted=wanted)

    def _is_in_days(self, column: ColumnCells, where: str) -> bool:
        """Whether a column of shelf lives is in days. Weeks, months and years are refused."""
        words = plain(column.heading)
        if any(unit in words for unit in ("week", "month", "year")):
            self.draft.faults.append(
                Fault(where, "the unit must be hours or days", "convert the values")
            )
        return "day" in words or parse_heading(column.heading).unit == DAYS

    def _decimal_mark(self, column: ColumnCells) -> str | None:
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

    def _time_doubts(self, column: ColumnCells) -> Iterator[str]:
        if (unit := parse_heading(column.heading).unit) in _UNREAD_UNITS:
            yield f"the unit {shown(unit)} is not converted; give the times in h, min or s"
        if column.spec.item.kind != "time" or self.time_unit:
            return
        dotted = [text for text in column.texts if not is_clock(text)]
        past = [text for end in ("30", "15", "45") for text in dotted if text.endswith(end)]
        if past and all(map(_DOTTED_CLOCK.fullmatch, dotted)):
            meant = "half past" if past[0].endswith("30") else "minutes"
            yield f"{past[0]} is read as decimal hours; for {meant}, write a colon"


def _marks(columns: Iterable[ColumnCells]) -> set[str]:
    return {mark for column in columns for mark in column.marks}


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _looks_grouped(column: ColumnCells) -> bool:
    """Whether `1,200` is in thousands: it ends in a zero, beside whole numbers such as `900`."""
    padded = any(text.endswith("0") for text in column.unclear)
    return padded and any(text.isdigit() and int(text[:9]) >= 100 for text in column.numerals)
