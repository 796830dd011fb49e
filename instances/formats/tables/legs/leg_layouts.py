"""How a table of legs is laid out: square or from/to. Its places are matched by name."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from instances import fields
from instances.checking.draft import Draft
from instances.errors import InputError, listed, refuse, shown
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.headed_table import TITLE_ROWS, HeadedTable
from instances.formats.tables.legs.leg_values import ZONES, LegCells
from instances.formats.tables.legs.square_tables import Square, find_square, lacks_corner
from instances.formats.tables.vocabulary import synonyms
from instances.formats.tables.vocabulary.heading_words import time_unit_in, unit_in
from instances.formats.tables.vocabulary.synonyms import LEGS
from instances.messages import Fault, FieldMeaning, Option, file_and_sheet, say

_ENDS = ("from", "to")
_OF_A_PLACE = "(location|place|node|point|stop|store|shop|customer|site|city)?(id|name|code|index)?"
_END_WORDS = {
    "from": f"(from|origin|source|src|start){_OF_A_PLACE}",
    "to": f"(to|destination|dest|target|dst|end){_OF_A_PLACE}",
}
_VALUE_WORDS = {
    "distances": "(road|driving|drive|travel|route)(distance|dist|km).*",
    "durations": "(base)?(road|driving|drive|travel|route)(time|duration|min|sec|hour).*",
}
_WIDEST = 8


def find_legs(
    draft: Draft, grid: Grid, matrix: str, ids: Sequence[str], is_sole: bool
) -> dict[str, LegCells]:
    """The cells of the named matrix. A from/to table of distances may hold the others too.

    One that `is_sole`, with nothing else to measure by, gives whatever it holds. The `ids` are in
    the order of the stores' table.
    """
    table = _find_list(grid)
    if table and not {table.heading(end) for end in _ENDS} <= set(ids):
        return _listed_legs(draft, table, matrix, ids, is_sole)
    try:
        return {matrix: _square_legs(grid, matrix, ids)}
    except InputError:
        square = find_square(grid)
        if not square or not (names := _one_side(draft, grid, square, ids)):
            raise
    return {matrix: _square_legs(square.labelled(grid, names), matrix, ids)}


def places_in(grid: Grid) -> set[str]:
    """The names that the table may have for places. Without any, they are numbered from 0."""
    if table := _find_list(grid):
        cells = {cell for end in _ENDS for cell in table.cells(end)}
    elif square := find_square(grid):
        cells = {name for side in square.sides or [_numbers(square, 0)] for name in side}
    else:
        margin = {cell_name(cell) for row in grid.rows for cell in row.cells[:2]}
        cells = margin & {cell_name(cell) for row in grid.rows[:2] for cell in row.cells}
    return set(map(cell_name, cells)) - {""}


def _listed_legs(
    draft: Draft, table: HeadedTable, matrix: str, ids: Sequence[str], is_sole: bool
) -> dict[str, LegCells]:
    grid = table.grid
    others = [k for k, cell in enumerate(table.header.cells) if cell is not None]
    if len(others) == 3 and len(table.positions) == 2:
        table.positions[matrix] = next(k for k in others if k not in table.positions.values())
    other = next((name for name in ("distances", "durations") if name in table.positions), None)
    required = other if is_sole and other else matrix
    given_as = say(", or give it as {}", Option(f"--{other}")) if other else ""
    table.check([required], lambda name: say("rename one to {}{}", FieldMeaning(name), given_as))
    held = fields.MATRICES if matrix == "distances" or is_sole else [matrix]
    names = [name for name in held if name in table.positions]
    draft.matrices |= dict.fromkeys(names)  # faulty durations are no reason to ask for a speed
    refuse(grid.width_faults(table.header, table.body))
    origins, targets = (_nodes(table.cells(end), ids) for end in _ENDS)
    if matrix == ZONES:
        strays = [table.body[k].number for k in np.flatnonzero((origins < 0) | (targets < 0))]
        problem = f"rows {listed(strays)} are ignored, as they name a place that is not known"
        draft.warnings += [f"{grid.name}: {problem}"] if strays else []
    elif len(ids) > 1:
        _check_all_present(grid, np.concatenate([origins, targets]), ids, "row")
    known = np.flatnonzero((origins >= 0) & (targets >= 0))
    table.body = [table.body[k] for k in known]
    legs, rows = (origins * len(ids) + targets)[known], np.array([r.number for r in table.body])
    if unread := [heading for _, heading in table.unread()]:
        draft.notes.append(f"{grid.name}: ignored the columns {listed(unread)}")
    draft.warnings += (
        f"{grid.name}: column {shown(heading)} is ignored; if it holds the durations, head it"
        " duration, with its unit"
        for k, heading in table.unread()
        if "durations" not in (*table.positions, *draft.matrices)
        and table.content(k) in ("number", "clock")
    )
    columns = (
        ColumnCells(grid, fields.MATRICES[n], table.heading(n), table.cells(n)) for n in names
    )
    return {column.spec.name: LegCells(column, ids, legs, rows) for column in columns}


def _one_side(draft: Draft, grid: Grid, square: Square, ids: Sequence[str]) -> Sequence[str] | None:
    """The ids of a square table that has them on one side, or None if its sides disagree."""
    sides = {tuple(_nodes(side, ids).tolist()): side for side in square.sides}
    if not sides:
        return _by_position(draft, grid, square, ids)
    best = max(sides, key=lambda nodes: len(set(nodes) - {-1}))
    counts = (_numbers(square, 0), _numbers(square, 1))
    others = [nodes for nodes, side in sides.items() if nodes != best and side not in counts]
    if any(max(nodes) >= 0 for nodes in others):
        return None
    draft.notes.append(f"{grid.name}: ids stand on one side, and hold in that order for the other")
    return sides[best]


def _by_position(
    draft: Draft, grid: Grid, square: Square, ids: Sequence[str]
) -> Sequence[str] | None:
    """The ids of a square table that has none, or None if their order is in doubt."""
    if set(ids) <= set(names := _numbers(square, 0)):
        order = "ids are positions in it, counted from 0"
    elif len(ids) == len(square.rows) and synonyms.plain(ids[0]) in ("depot", "warehouse", "1"):
        names, order = list(ids), "its rows and columns follow the stores' table"
    else:
        return None
    draft.warnings.append(f"{grid.name} has no ids, so {order}; add ids to be sure")
    return names


def _numbers(square: Square, first: int) -> list[str]:
    return [str(number) for number in range(first, first + len(square.rows))]


def _square_legs(grid: Grid, matrix: str, ids: Sequence[str]) -> LegCells:
    names = Names(ids)

    def score(cells: Sequence[Any]) -> int:
        return len(set(map(names.find, cells)) - {None})

    at = int(np.argmax([score(row.cells) for row in grid.rows[:TITLE_ROWS]]))
    header, body = grid.rows[at], grid.rows[at + 1 :]
    if lacks_corner(header, body):
        header = header._replace(cells=[None, *header.cells])
    targets = _nodes(header.cells, ids)
    _check_square_side(grid, targets, ids, "column")
    refuse(grid.width_faults(header, body))
    columns = np.flatnonzero(targets >= 0).tolist()
    before = range(min(columns[0], TITLE_ROWS))
    others = np.flatnonzero(targets < 0).tolist()
    margins = [[row.cell(k) for row in body] for k in before or others[:TITLE_ROWS]]
    if not margins:
        raise InputError(Fault(grid.name, "the rows have no ids", "add them as a first column"))
    origins = _nodes(max(margins, key=score), ids)
    _check_square_side(grid, origins, ids, "row")
    rows: list[Row] = [body[k] for k in np.flatnonzero(origins >= 0)]
    legs = origins[origins >= 0, None] * len(ids) + targets[columns]
    cells = [row.cell(k) for row in rows for k in columns]
    corner = _corner(grid, header, columns[0], matrix)
    column = ColumnCells(grid, fields.MATRICES[matrix], corner, cells)
    return LegCells(column, ids, legs.ravel(), np.repeat([row.number for row in rows], len(ids)))


def _corner(grid: Grid, header: Row, first_column: int, matrix: str) -> str:
    """The text that names a square table's unit: its corner cell, a title or the sheet's name."""
    corner, sheet = str(header.cell(first_column - 1) or matrix), file_and_sheet(grid.name)[1]
    titles = [str(row.filled[0]) for row in grid.rows[:TITLE_ROWS] if row.number < header.number]
    named = (text for text in (*titles, sheet or "") if _is_unit(synonyms.parse_heading(text).unit))
    return corner if _is_unit(corner) else next(named, corner)


def _is_unit(text: str | None) -> bool:
    return bool(text and (unit_in(text, "distance") or time_unit_in(text)))


def _nodes(cells: Sequence[Any], ids: Sequence[str]) -> np.ndarray:
    """The node that each cell names, or -1: a table may cover more places than today's."""
    names, node_of = Names(ids), {name: node for node, name in enumerate(ids)}
    names.expect(cells)
    return np.array([node_of.get(names.find(cell) or "", -1) for cell in cells], dtype=np.int64)


def _check_square_side(grid: Grid, nodes: np.ndarray, ids: Sequence[str], side: str) -> None:
    _check_all_present(grid, nodes, ids, side)
    if twice := [ids[node] for node, n in Counter(nodes.tolist()).items() if n > 1 and node >= 0]:
        raise InputError(Fault(grid.name, f"more than one {side} for {listed(twice)}", "keep one"))


def _check_all_present(grid: Grid, nodes: np.ndarray, ids: Sequence[str], side: str) -> None:
    if absent := [ids[node] for node in np.setdiff1d(np.arange(len(ids)), nodes)]:
        remedy = (
            "the table needs every depot and store by id, along its sides or in the columns from,"
            " to and km"
        )
        raise InputError(Fault(grid.name, f"no {side} for {listed(absent)}", remedy))


def _find_list(grid: Grid) -> HeadedTable | None:
    """The table with its columns from and to, or None if it has another layout."""
    table = HeadedTable.find(grid, LEGS)
    _claim(table, _END_WORDS)
    if not all(end in table.positions for end in _ENDS) and not _claim_ends_by_content(table):
        return None
    _claim(table, _VALUE_WORDS)
    return table


def _claim(table: HeadedTable, forms: dict[str, str]) -> None:
    """Give each field that lacks a column the only one whose heading has its form."""
    for name, form in forms.items():
        found = table.unread_like(form)
        if name not in table.positions and len(found) == 1:
            table.positions[name] = found[0]


def _claim_ends_by_content(table: HeadedTable) -> bool:
    """Find from and to in any language, as two columns that pair the same names in every way."""
    width, known = len(table.header.cells), table.positions
    if not 3 <= width <= _WIDEST or len(table.body) <= width:
        return False
    valued = {known.get(name) for name in fields.MATRICES}
    names = {k: set(table.column(k)) for k in range(width - 1) if k not in valued}
    for origin, target in combinations(names, 2):
        both = names[origin] | names[target]
        is_headed = not {None, *both} & {table.header.cell(origin), table.header.cell(target)}
        is_complete = 2 * len(table.body) >= len(both) * (len(both) - 1)
        if is_headed and is_complete and len(names[origin] ^ names[target]) <= 2 < len(both):
            is_reversed = known.get("to") == origin or known.get("from") == target
            known["from"], known["to"] = (target, origin) if is_reversed else (origin, target)
            return True
    return False
