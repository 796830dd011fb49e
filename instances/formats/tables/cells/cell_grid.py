"""A table as rows of cells, whatever it was saved as."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from instances import limits
from instances.errors import InputError
from instances.messages import Cell, Fault

# A zero-width space or a stray byte-order mark is as invisible as a blank.
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
# Those of Excel, as CSV files also have them in other languages, and those of LibreOffice.
_ERRORS = {
    *("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
    *("#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#GETTING_DATA", "#ERROR!"),
    *("#NV", "#BEZUG!", "#WERT!", "#ZAHL!", "#N/D", "#N/B", "#VALEUR!", "#NOM?", "#¡VALOR!"),
    *(f"Err:{number}" for number in range(501, 541)),
}


class Uncalculated(str):
    """The text of a formula that has no result."""


class Row(NamedTuple):
    """Cells, with None for an empty one, and the number by which the user knows the row."""

    number: int
    cells: Sequence[Any]

    def cell(self, column: int | None) -> Any:
        return self.cells[column] if column is not None and column < len(self.cells) else None

    def with_cell(self, column: int, value: Any) -> "Row":
        cells = [*self.cells, *[None] * (column + 1 - len(self.cells))]
        cells[column] = value
        return Row(self.number, cells)

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]


@dataclass
class Grid:
    """The rows of a table that are not empty."""

    name: str
    rows: list[Row] = field(repr=False)
    delimiter: str | None = None
    """What separates the cells, if the table was text."""
    ends_abruptly: bool = False
    """Whether the text has no line break after its last row."""
    copies: set[tuple[int, int]] = field(default_factory=set, repr=False)
    """The row number and column of each cell that is merged with the one above it."""
    units: tuple[str | None, str | None] | None = None
    """Its units of time and distance, if the options for the day's files do not hold for it."""
    decimal_marks: dict[str, str | None] = field(default_factory=dict, repr=False)
    """By heading, the mark that decided what numbers such as `1,200` mean."""

    @classmethod
    def collect(cls, name: str, rows: Iterable[Row], most_rows: int) -> "Grid":
        """Keep the filled rows, and stop as soon as a limit is passed."""
        kept, cells = [], 0
        for row in rows:
            cells += len(row.cells) + 1
            limits.at_most(limits.CELLS, cells, "cells or more", name)
            if row.cells.count(None) < len(row.cells):
                kept.append(row)
            check_rows(name, len(kept), most_rows)
        return cls(name, kept)

    @property
    def usual_mark(self) -> str:
        """The decimal mark that goes with its delimiter."""
        return "," if self.delimiter == ";" else "."

    def where(self, row: Row) -> str:
        return f"{self.name}, row {row.number}"

    def fault(self, row: Row, what: str, remedy: str = "", column: int | None = None) -> Fault:
        """A fault of one row, or of one of its cells."""
        return Fault(self.where(row), what, remedy, Cell.of(self.name, row.number, column))

    def width_faults(self, header: Row, body: Sequence[Row]) -> list[str]:
        """Rows of a text table whose cells cannot be under the right headings."""
        if self.delimiter is None:
            return []
        width = len(header.cells)
        remedy = (
            f"put quotes around a value that holds {self.delimiter!r}, or add the missing heading"
        )
        faults: list[str] = [
            self.fault(row, f"{len(row.cells)} cells under {width} headings", remedy)
            for row in body
            if any(cell is not None for cell in row.cells[width:])
        ]
        short = [row for row in body if len(row.cells) < width]
        if self.ends_abruptly and short and short == [self.rows[-1]]:
            what = (
                f"the file stops after {len(short[0].cells)} of {width} cells, so it looks cut off"
            )
            faults.append(self.fault(short[0], what, "save it again"))
        return faults


def check_rows(name: str, rows: int, most_rows: int) -> None:
    if rows > most_rows:
        remedy = (
            f"an instance has at most {limits.STORES:,} stores and {limits.VEHICLE_TYPES} vehicle"
            " types"
        )
        if most_rows > limits.ROWS:
            remedy = "give the legs as a square table, with ids along both sides"
        raise InputError(Fault(name, f"over the limit of {most_rows:,} rows", remedy))


def is_broken(cell: object) -> bool:
    """Whether the cell holds a spreadsheet's error, or a formula in place of its result."""
    return isinstance(cell, Uncalculated) or (isinstance(cell, str) and cell in _ERRORS)


def how_to_mend(cell: object, address: str) -> str:
    """The remedy for a cell that `is_broken`."""
    if isinstance(cell, Uncalculated):
        return (
            f"the formula in {address} was never calculated, so open the workbook in a spreadsheet,"
            " recalculate and save it"
        )
    return f"mend the formula that gave this in {address}"


def trimmed(cell: Any) -> Any:
    """The cell without blanks around its text, or None if nothing is left."""
    return (cell.strip().strip(_INVISIBLE).strip() or None) if isinstance(cell, str) else cell
