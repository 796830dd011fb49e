"""The table of `profiles`: tables of legs one below the other, told apart by a column `profile`.

It is a list with from, to, km and duration. Or it holds squares under one row of ids, and a column
`matrix` says whether a row is of the distances or of the durations.
"""

from collections.abc import Sequence
from dataclasses import replace

from instances import fields, limits
from instances.checking.draft import Draft
from instances.errors import InputError, shown
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import Names, cell_name, distinct
from instances.formats.tables.headings.headed_table import TITLE_ROWS
from instances.formats.tables.legs.leg_layouts import find_legs
from instances.formats.tables.legs.leg_values import LegCells
from instances.formats.tables.vocabulary.synonyms import LEGS, parse_heading, plain, ranked_words
from instances.messages import Fault, say

PROFILE, MATRIX = "profile", "matrix"
_MATRICES = ranked_words({name: LEGS[name] for name in fields.PROFILE_MATRICES})
_MARGIN = 3
"""`matrix` stands among so many first columns. Further on, it is the id of a store."""


def header_of(grid: Grid) -> Row | None:
    """The row that heads a table of profiles, if the grid is one."""
    rows = (row for row in grid.rows[:TITLE_ROWS] if row.filled[1:])
    return next((row for row in rows if PROFILE in map(plain, row.filled)), None)


def find_profiles(draft: Draft, grid: Grid, ids: Sequence[str]) -> dict[str, dict[str, LegCells]]:
    """The cells of each matrix of each profile."""
    if (header := header_of(grid)) is None:
        remedy = "give each leg a row, under the headings profile, from, to and km"
        raise InputError(Fault(grid.name, say("no column for {profile}"), remedy))
    words = [plain(cell) for cell in header.cells]
    keys = [words.index(PROFILE), *([words.index(MATRIX)] if MATRIX in words[:_MARGIN] else [])]
    found: dict[str, dict[str, LegCells]] = {}
    for (name, *title), rows in _groups(grid, header, keys).items():
        matrix = _matrix_called(grid, rows[0], title[0]) if title else "distances"
        part = replace(grid, rows=[_without(row, keys) for row in (header, *rows)])
        if title:
            part = _titled(part, title[0])
        try:
            # The instance's own matrices are not to hear of these.
            legs = find_legs(replace(draft, matrices={}), part, matrix, ids, is_sole=False)
        except InputError as error:
            raise of_profile(name, error) from None
        found.setdefault(name, {}).update(
            (each, cells) for each, cells in legs.items() if each in fields.PROFILE_MATRICES
        )
    return found


def of_profile(name: str, error: InputError) -> InputError:
    """The same faults, each of which names the profile."""
    return InputError(*(say("profile {}: {}", shown(name), fault) for fault in error.faults))


def _groups(grid: Grid, header: Row, keys: list[int]) -> dict[tuple[str, ...], list[Row]]:
    body = [row for row in grid.rows[grid.rows.index(header) :] if row.cells != header.cells]
    # A list is typed by people, who spell one name in several ways.
    names = Names(() if keys[1:] else distinct(cell_name(row.cell(keys[0])) for row in body))
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in (row for row in body if row.filled[len(keys) :]):  # the others are remarks
        if not all(key := tuple(names.find(row.cell(k)) or cell_name(row.cell(k)) for k in keys)):
            what = f"{header.cell(keys[key.index('')])} is missing"
            raise InputError(grid.fault(row, what, "give it in every row"))
        groups.setdefault(key, []).append(row)
    limits.at_most(limits.PROFILES, len({key[0] for key in groups}), "profiles", grid.name)
    return groups


def _matrix_called(grid: Grid, row: Row, title: str) -> str:
    if word := parse_heading(title).among(_MATRICES):
        return _MATRICES[word][0]
    raise InputError(grid.fault(row, f"{MATRIX} is {shown(title)}", "write distances or durations"))


def _without(row: Row, columns: list[int]) -> Row:
    """The other cells keep their columns, so that faults point to the right ones."""
    return row._replace(cells=[None if k in columns else c for k, c in enumerate(row.cells)])


def _titled(square: Grid, title: str) -> Grid:
    """With a row above it that may name its unit, as `durations (min)` does."""
    return replace(square, rows=[Row(square.rows[0].number - 1, [title]), *square.rows])
