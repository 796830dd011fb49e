"""The values of a table of distances, durations or zones."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import Any

import numpy as np

from instances import fields
from instances.checking.answers import DASHES
from instances.checking.draft import Draft, Unreadable
from instances.checking.faults import zones_without_traffic
from instances.checking.notation import Notation
from instances.errors import InputError, nearest, refuse, shown
from instances.formats.tables.cells.cell_grid import how_to_mend, is_broken
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.legs.square_tables import CLOSED, CLOSED_WORDS
from instances.messages import Fault, say

_CAUSES = 50
ZONES = "leg_zones"


class LegCells:
    """The cells of one matrix, each with the nodes of its leg."""

    def __init__(self, column: ColumnCells, ids: Sequence[str], legs: np.ndarray, rows: np.ndarray):
        self.column = column
        self._ids = ids
        self._legs = legs  # [cell]: origin x nodes + target
        self._rows = rows  # [cell]: the number of its row

    def matrix(self, reading: ColumnReader) -> np.ndarray:
        """Read the cells. A table with one direction of every leg stands for both."""
        name, size = self.column.grid.name, len(self._ids)
        values = self._values(reading)
        legs, values = self._legs[~np.isnan(values)], values[~np.isnan(values)]
        matrix = np.full((size, size), np.nan)
        matrix.flat[legs] = values
        np.fill_diagonal(matrix, 0)
        origins, targets = np.unravel_index(legs, matrix.shape)
        clashes = np.unique(legs[(matrix.flat[legs] != values) & (origins != targets)])
        if clashes.size:
            what = f"{self._name(clashes)} has two different values"
            raise InputError(Fault(name, what, "keep one"))
        given = ~np.isnan(matrix)
        has_gaps = self.column.spec.name == ZONES and not (given | given.T).all()
        if size > 1 and np.count_nonzero(given & given.T) == size and not has_gaps:
            matrix = np.fmax(matrix, matrix.T)
            reading.draft.notes.append(f"{name}: each leg is given once, and holds both ways")
        if self.column.spec.name == ZONES:
            return np.where(np.isnan(matrix), math.inf, matrix)
        if (missing := np.flatnonzero(np.isnan(matrix))).size:
            what = f"{self._name(missing)} has no value"
            raise InputError(Fault(name, what, f"give one, or write {CLOSED}"))
        return matrix

    def _values(self, reading: ColumnReader) -> np.ndarray:
        """The number in each cell, or NaN for an empty one."""
        cells = list(self.column.cells)
        if self.column.spec.name == ZONES:
            read = _zone_reader(reading.draft, cells)
        else:
            read = partial(_length, self.column.spec, reading.notation(self.column))
        values = list(map(lru_cache(1 << 16, typed=True)(read), cells))
        for k in np.flatnonzero(self._legs % (len(self._ids) + 1) == 0):
            values[k] = math.nan  # files put all sorts of things on the diagonal
        causes: dict[str, list[int]] = {}
        for at in [at for at, value in enumerate(values) if isinstance(value, str)]:
            causes.setdefault(values[at], []).append(at)
        refuse(
            self._fault(ks, cells[ks[0]], remedy) for remedy, ks in islice(causes.items(), _CAUSES)
        )
        return np.array(values, dtype=float)

    def _fault(self, wrong: list[int], cell: Any, remedy: str) -> str:
        """The fault of some cells. It points to the first, or its row if that holds it twice."""
        grid, number = self.column.grid, int(self._rows[wrong[0]])
        row = grid.rows[bisect_left(grid.rows, number, key=lambda row: row.number)]
        column = row.cells.index(cell) if row.cells.count(cell) == 1 else None
        what = say("{} is {}", self._name(self._legs[wrong]), shown(cell))
        return grid.fault(row, what, remedy, column)

    def _name(self, legs: np.ndarray) -> str:
        origin, target = divmod(int(legs[0]), len(self._ids))
        more = f" (and {len(legs) - 1:,} more)" if len(legs) > 1 else ""
        return f"the leg from {shown(self._ids[origin])} to {shown(self._ids[target])}{more}"


def _length(spec: fields.Field, notation: Notation, cell: Any) -> Any:
    """The number that is written, or else the remedy for it."""
    if cell is None:
        return math.nan
    if is_broken(cell):
        return how_to_mend(cell, "that cell")
    if isinstance(cell, str) and cell.lower() in CLOSED_WORDS:
        return math.inf
    value = notation.read(spec, cell)
    return value.remedy if isinstance(value, Unreadable) else spec.objection(value) or value


def _zone_reader(draft: Draft, cells: list[Any]) -> Callable[[Any], Any]:
    """Reads zones by name, or all by position. A dash leaves a leg to its places' zones."""
    zones = [zone.values["name"] for zone in draft.entries("traffic")]
    if not zones:
        raise InputError(zones_without_traffic(draft))
    names, positions = Names(zones), Names(map(str, range(len(zones))))
    given = {cell for cell in set(cells) if cell_name(cell).strip("".join(DASHES))}
    by_position = not all(map(names.find, given)) and all(map(positions.find, given))

    def read(cell: Any) -> Any:
        if found := (positions if by_position else names).find(cell):
            return float(found if by_position else zones.index(found))
        if cell in given:
            return f"that is no zone; {nearest(cell_name(cell), zones)}"
        return math.nan if cell is None else math.inf

    return read
