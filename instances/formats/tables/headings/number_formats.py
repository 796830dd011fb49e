"""How to read a column's numbers: its decimal mark, its unit and its calendar.

`1,200` alone may be twelve hundred or one and a fifth. Other numbers nearly always tell which,
and where none does the value is refused.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from instances.checking.dotted_times import DottedTimes, dotted_times
from instances.checking.draft import Draft
from instances.checking.lists import may_be_afternoon
from instances.checking.moments import Calendar, serial_moment, unix_moment
from instances.checking.notation import (
    DAYS,
    DOTTED,
    HHMM,
    STAMPS,
    Notation,
    is_clock,
)
from instances.errors import shown
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.headings import column_units
from instances.formats.tables.vocabulary.heading_words import time_unit_in, words_of
from instances.formats.tables.vocabulary.synonyms import parse_heading, plain
from instances.messages import Fault, Option, say

_MOST_DAYS = 14
_DAY_WORDS = {"tage", "tagen", "jours", "dias", "giorni", "dagen"}
_UNREAD_UNITS = ("d", "day", "days", "mmss")


@dataclass
class ColumnReader:
    """Reads the columns of all the tables of one instance, and reports on them to its draft."""

    draft: Draft
    columns: Sequence[ColumnCells]
    time_unit: str | None
    distance_unit: str | None = None
    """The unit of a length whose heading names none."""
    clock: str | None = None
    """The one of `CLOCKS` on which the user says that times of day are."""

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
            self.draft.clock_times = self.draft.has_dates = True
            self.draft.warnings += calendar.doubts(cell for c in times for cell in c.items)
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
        is_sure = (dotted := self._dotted(column)) and dotted.is_sure
        is_told = self.clock and column.spec.item.kind == "time" and stated in (None, "h")
        return DOTTED if is_sure or is_told else stated or "h"

    def _dotted(self, column: ColumnCells) -> DottedTimes | None:
        """What the times of this column's table show of `6.30`, unless the user has said it."""
        unit = time_unit_in(column.heading)
        if column.spec.item.kind != "time" or self.time_unit == "h" or unit not in (None, "h"):
            return None
        times = self._times_beside(column)
        is_on_clock = any(c.spec.wraps or "mm" in words_of(c.heading) for c in times)
        found = dotted_times((item for each in times for item in each.items), is_on_clock)
        in_hours = parse_heading(column.heading).unit == "h" and not is_on_clock
        return found._replace(is_sure=False) if found and in_hours else found

    def _times_beside(self, column: ColumnCells) -> list[ColumnCells]:
        return [c for c in self.columns if c.grid is column.grid and c.spec.item.kind == "time"]

    def _is_hhmm(self, column: ColumnCells) -> bool:
        """Whether the column writes 8:30 as 0830. A leading zero anywhere in the table shows it."""
        times = self._times_beside(column)
        is_shown = any(re.fullmatch(r"0\d{3}", text) for each in times for text in each.texts)
        is_shown |= bool(self.clock) or "hhmm" in column.heading.lower()
        fits = all(n <= 2400 and n % 100 < 60 and not n % 1 for n in column.numbers)
        return is_shown and fits and max(column.numbers) >= 100

    def _of_times(self, column: ColumnCells, mark: str | None, where: str) -> Notation:
        unit = self._unit_of_times(column)
        self._remark_on_times(column, where)
        if self.time_unit not in (None, "h") and column.spec.name.endswith("_hours"):
            self.draft.notes.append(f"{where} is read in {unit}")
        self.draft.clock_times |= unit in (HHMM, DOTTED)
        calendar = self._calendar if column.spec.item.kind == "time" else None
        return Notation(mark, unit, calendar, afternoons=self.clock == "12h")

    def _of_amounts(self, column: ColumnCells, mark: str | None, where: str) -> Notation:
        self.draft.warnings += (f"{where} {d}" for d in column_units.doubts(column, self.columns))
        if rate := column_units.rate(column.spec.name, column.heading):
            given_in = rate[0] if rate[0].endswith("CO2") else f"a price per {rate[0]}"
            self.draft.notes.append(f"{where} is converted from {given_in}")
            return Notation(mark, factor=rate[1])
        given, wanted = column_units.units(column, self.columns, self.distance_unit)
        if column.spec.name == "demand":
            self.draft.load_unit = wanted.name if wanted else column_units.counted(self.columns)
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
        is_named = "day" in words or not _DAY_WORDS.isdisjoint(words_of(column.heading))
        return is_named or parse_heading(column.heading).unit == DAYS

    def _decimal_mark(self, column: ColumnCells) -> str | None:
        grid, usual = column.grid, column.grid.usual_mark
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

    def _remark_on_times(self, column: ColumnCells, where: str) -> None:
        draft, clock, hours = self.draft, Option("--time-unit 24h"), Option("--time-unit h")
        if (unit := parse_heading(column.heading).unit) in _UNREAD_UNITS:
            what = f"the unit {shown(unit)} is not converted"
            draft.warnings.append(Fault(where, what, "give the times in h, min or s"))
        elif not self.time_unit and (odd := column_units.odd_time_unit(column)):
            what = f"{shown(odd)} is no unit that is known, so the numbers are read as hours"
            units = "h, min or days" if column.spec.in_days else "h, min or s"
            draft.warnings.append(Fault(where, what, f"write {units} in its place"))
        if not self.clock and (dotted := self._dotted(column)):
            if dotted.is_sure:
                what = f"{dotted.example} is read as on a clock"
                remedy, remarks = say("for decimal hours, use {}", hours), draft.notes
            else:
                what = f"{dotted.example} is read as decimal hours"
                remedy, remarks = say("for a time on the clock, use {}", clock), draft.warnings
            remark = Fault(column.grid.name, what, remedy)
            if remark not in remarks and (dotted.is_sure or not self.time_unit):
                remarks.append(remark)
        early = [c for c in dict.fromkeys(column.cells) if may_be_afternoon(column.spec, c)]
        if early and not (self.clock or self.time_unit) and "0" not in column.texts:
            remedy = say(
                "use {} if that is right, or {} for the afternoon", clock, Option("--time-unit 12h")
            )
            draft.warnings.append(Fault(where, f"{early[0]} is read as hours of the night", remedy))


def _marks(columns: Iterable[ColumnCells]) -> set[str]:
    return {mark for column in columns for mark in column.marks}


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _looks_grouped(column: ColumnCells) -> bool:
    """Whether `1,200` is in thousands: it ends in a zero, beside whole numbers such as `900`."""
    padded = any(text.endswith("0") for text in column.unclear)
    return padded and any(text.isdigit() and int(text[:9]) >= 100 for text in column.numerals)
