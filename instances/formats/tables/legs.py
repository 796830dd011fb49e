"""Tables of distances, durations or zones, square or from/to. They are matched by id."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from instances import fields
from instances.checking.draft import Draft, Unreadable
from instances.checking.notation import Notation
from instances.errors import InputError, listed, nearest, refuse, shown
from instances.formats.tables import headings
from instances.formats.tables.columns import Column, Reading
from instances.formats.tables.grid import Grid, Row
from instances.formats.tables.names import Names, cell_name
from instances.formats.tables.table import TITLE_ROWS, Table

CLOSED = "closed"
_CLOSED_WORDS = (CLOSED, "null", "none", "inf", "x", "-")
_FAULTS_REPORTED = 50
_ZONES = "leg_zones"
_DASHES = "-\u2013\u2014"


class Legs:
    """The cells of one matrix, each with the nodes of its leg."""

    def __init__(self, column: Column, ids: Sequence[str], legs: np.ndarray, rows: np.ndarray):
        self.column = column
        self._ids = ids
        self._legs = legs  # [cell]: origin x nodes + target
        self._rows = rows  # [cell]: the number of its row

    def matrix(self, reading: Reading) -> np.ndarray:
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
            raise InputError(f"{name}: {self._name(clashes)} has two different values; keep one")
        given = ~np.isnan(matrix)
        has_gaps = self.column.spec.name == _ZONES and not (given | given.T).all()
        if size > 1 and np.count_nonzero(given & given.T) == size and not has_gaps:
            matrix = np.fmax(matrix, matrix.T)
            reading.draft.notes.append(f"{name}: each leg is given once, and holds both ways")
        if self.column.spec.name == _ZONES:
            return np.where(np.isnan(matrix), math.inf, matrix)
        if (missing := np.flatnonzero(np.isnan(matrix))).size:
            raise InputError(
                f"{name}: {self._name(missing)} has no value; give one, or write {CLOSED}"
            )
        return matrix

    def _values(self, reading: Reading) -> np.ndarray:
        """NaN for an empty cell."""
        cells = list(self.column.cells)
        if self.column.spec.name == _ZONES:
            read = _zone_reader(reading.draft, cells)
        else:
            read = partial(_length, self.column.spec, reading.notation(self.column))
        values = list(map(lru_cache(1 << 16, typed=True)(read), cells))
        faults = [k for k, value in enumerate(values) if isinstance(value, str)]
        if self.column.spec.name == _ZONES:  # a wrong name is one fault, however often it is used
            faults = sorted({cells[k]: k for k in reversed(faults)}.values())
        refuse(
            f"{self.column.grid.name}, row {self._rows[k]}: {self._name(self._legs[k : k + 1])}"
            f" is {shown(cells[k])}; {values[k]}"
            for k in faults[:_FAULTS_REPORTED]
        )
        return np.array(values, dtype=float)

    def _name(self, legs: np.ndarray) -> str:
        origin, target = divmod(int(legs[0]), len(self._ids))
        more = f" (and {len(legs) - 1:,} more)" if len(legs) > 1 else ""
        return f"the leg from {shown(self._ids[origin])} to {shown(self._ids[target])}{more}"


def _length(spec: fields.Field, notation: Notation, cell: Any) -> Any:
    """A number, or the remedy."""
    if cell is None:
        return math.nan
    if isinstance(cell, str) and cell.lower() in _CLOSED_WORDS:
        return math.inf
    value = notation.read(spec, cell)
    return value.remedy if isinstance(value, Unreadable) else spec.objection(value) or value


def _zone_reader(draft: Draft, cells: list[Any]) -> Callable[[Any], Any]:
    """Cells name zones, or all give positions. A dash leaves a leg to its places' zones."""
    zones = [zone.values["name"] for zone in draft.entries("traffic")]
    if not zones:
        raise InputError(
            f"{draft.source}: leg_zones has no zones to name; add traffic, or remove it"
        )
    names, positions = Names(zones), Names(map(str, range(len(zones))))
    given = {cell for cell in set(cells) if cell_name(cell).strip(_DASHES)}
    by_position = not all(map(names.find, given)) and all(map(positions.find, given))

    def read(cell: Any) -> Any:
        if found := (positions if by_position else names).find(cell):
            return float(found if by_position else zones.index(found))
        if cell in given:
            return f"that is no zone; {nearest(cell_name(cell), zones)}"
        return math.nan if cell is None else math.inf

    return read


def find_legs(draft: Draft, grid: Grid, matrix: str, ids: Sequence[str]) -> dict[str, Legs]:
    """The matrix of that name. A from/to table of distances may hold the others too."""
    table = Table.find(grid, headings.LEGS)
    ends = [table.heading(end) for end in ("from", "to") if end in table.positions]
    if len(ends) == 2 and not set(ends) <= set(ids):
        return _listed_legs(draft, table, matrix, ids)
    return {matrix: _square_legs(grid, matrix, ids)}


def _listed_legs(draft: Draft, table: Table, matrix: str, ids: Sequence[str]) -> dict[str, Legs]:
    grid = table.grid
    others = [k for k, cell in enumerate(table.header.cells) if cell is not None]
    if len(others) == 3 and len(table.positions) == 2:
        table.positions[matrix] = next(k for k in others if k not in table.positions.values())
    table.check([matrix])
    refuse(grid.width_faults(table.header, table.body))
    origins, targets = (_nodes(table.cells(end), ids) for end in ("from", "to"))
    if matrix == _ZONES:
        strays = [table.body[k].number for k in np.flatnonzero((origins < 0) | (targets < 0))]
        problem = f"rows {listed(strays)} are ignored, as they name a place that is not known"
        draft.warnings += [f"{grid.name}: {problem}"] if strays else []
    elif len(ids) > 1:
        _check_all_present(grid, np.concatenate([origins, targets]), ids, "row")
    known = np.flatnonzero((origins >= 0) & (targets >= 0))
    table.body = [table.body[k] for k in known]
    legs, rows = (origins * len(ids) + targets)[known], np.array([r.number for r in table.body])
    held = fields.MATRICES if matrix == "distances" else [matrix]
    names = [name for name in held if name in table.positions]
    columns = (Column(grid, fields.MATRICES[n], table.heading(n), table.cells(n)) for n in names)
    return {column.spec.name: Legs(column, ids, legs, rows) for column in columns}


def _square_legs(grid: Grid, matrix: str, ids: Sequence[str]) -> Legs:
    names = Names(ids)

    def score(cells: Sequence[Any]) -> int:
        return len(set(map(names.find, cells)) - {None})

    at = int(np.argmax([score(row.cells) for row in grid.rows[:TITLE_ROWS]]))
    header, body = grid.rows[at], grid.rows[at + 1 :]
    targets = _nodes(header.cells, ids)
    _check_square_side(grid, targets, ids, "column")
    refuse(grid.width_faults(header, body))
    columns = np.flatnonzero(targets >= 0).tolist()
    margins = [[row.cell(k) for row in body] for k in range(min(columns[0], TITLE_ROWS))]
    if not margins:
        raise InputError(f"{grid.name}: the rows have no ids; add them as a first column")
    origins = _nodes(max(margins, key=score), ids)
    _check_square_side(grid, origins, ids, "row")
    rows: list[Row] = [body[k] for k in np.flatnonzero(origins >= 0)]
    legs = origins[origins >= 0, None] * len(ids) + targets[columns]
    cells = [row.cell(k) for row in rows for k in columns]
    column = Column(grid, fields.MATRICES[matrix], _corner(header, columns[0], matrix), cells)
    return Legs(column, ids, legs.ravel(), np.repeat([row.number for row in rows], len(ids)))


def _corner(header: Row, first_column: int, matrix: str) -> str:
    """The cell before the ids may name the unit."""
    return str(header.cell(first_column - 1) or matrix)


def _nodes(cells: Sequence[Any], ids: Sequence[str]) -> np.ndarray:
    """The node that each cell names, or -1: a table may cover more places than today's."""
    names, node_of = Names(ids), {name: node for node, name in enumerate(ids)}
    names.expect(cells)
    return np.array([node_of.get(names.find(cell) or "", -1) for cell in cells], dtype=np.int64)


def _check_square_side(grid: Grid, nodes: np.ndarray, ids: Sequence[str], side: str) -> None:
    _check_all_present(grid, nodes, ids, side)
    if twice := [ids[node] for node, n in Counter(nodes.tolist()).items() if n > 1 and node >= 0]:
        raise InputError(f"{grid.name}: more than one {side} for {listed(twice)}; keep one")


def _check_all_present(grid: Grid, nodes: np.ndarray, ids: Sequence[str], side: str) -> None:
    if absent := [ids[node] for node in np.setdiff1d(np.arange(len(ids)), nodes)]:
        raise InputError(
            f"{grid.name}: no {side} for {listed(absent)}; the table needs every depot and"
            " store by id, along both sides or in the columns from, to and km"
        )
