"""Which places are depots: rows among the stores, or those of a table of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.checking.lists import split_names
from instances.errors import InputError, refuse, shown
from instances.fields import DEPOT_HOURS
from instances.formats.tables import headings
from instances.formats.tables.columns import Reading
from instances.formats.tables.grid import Grid
from instances.formats.tables.names import Names, cell_name
from instances.formats.tables.records import Records
from instances.formats.tables.table import TITLE_ROWS

_USUAL_IDS = ("depot", "warehouse")


@dataclass(frozen=True)
class Depots:
    """The depots' ids in order, and their own table if there is one."""

    ids: list[str]
    among_stores: list[str]
    table: Records | None

    def take(self, reading: Reading, stores: list[Entry]) -> list[Entry]:
        """The depots' entries. Those that are rows of `stores` are removed from there."""
        depots = []
        for name in self.among_stores:
            at = next(k for k, row in enumerate(stores) if row.values.get("id") == name)
            depots.append(_as_depot(reading.draft, stores.pop(at), bool(self.ids[1:])))
        depots += self.table.entries(reading) if self.table else []
        rank = {name: k for k, name in enumerate(self.ids)}
        return sorted(depots, key=lambda depot: rank.get(depot.values.get("id", ""), len(rank)))


def find_depots(
    draft: Draft,
    stores: Records,
    grid: Grid | None,
    named: object,
    in_fleet: Sequence[object],
    chosen: Mapping[str, str],
) -> Depots:
    """`named` holds the ids that the user gives, and `in_fleet` those that vehicle types name.

    Beside a depot's row, a table that nothing refers to is not read: it may be about other things.
    """
    ids = Names(stores.ids if named is not None else ())
    cells = Names(cell_name(cell) for row in grid.rows for cell in row.cells) if grid else Names(())
    wanted = _listed(named, ids, cells)
    rows = [name for cell in wanted if (name := ids.find(cell))]
    if named is None and not (grid and (draft.format or 1) > 1):
        rows = _usual_rows(stores)
    others = [cell for cell in [*wanted, *in_fleet] if not Names(rows).find(cell)]
    if grid and rows and not any(map(cells.find, others)):
        draft.warnings.append(
            f"{grid.name} is ignored, as the depot is {shown(rows[0])} among the stores and no"
            " vehicle type names another"
        )
        grid = None
    table = _own_table(grid, chosen) if grid else None
    if table and named is None:
        rows = [name for name in rows if name in stores.ids_without_demand]
    known = [*rows, *(table.ids if table else ())]
    refuse(
        f"{stores.table.grid.name}: no row has the depot's id {shown(cell)}; correct it in --depot"
        " or in the settings"
        for cell in wanted
        if not Names(known).find(cell)
    )
    if not known and not table:
        raise InputError(
            f"{stores.table.grid.name}: no row has the id depot or warehouse; add one, or name it"
            " with --depot ID"
        )
    first = [Names(known).find(cell) or "" for cell in wanted]
    return Depots(list(dict.fromkeys([*first, *known])), list(dict.fromkeys(rows)), table)


def _listed(named: object, *known: Names) -> list[object]:
    """`a,b` is two ids, unless a place is called so."""
    if isinstance(named, list | tuple):
        return list(map(cell_name, named))
    if isinstance(named, str) and not any(names.find(named) for names in known):
        return [*split_names(named)] or [named]
    return [] if named is None else [named]


def _usual_rows(stores: Records) -> list[str]:
    table = stores.table
    rows = [row for row in table.body if headings.plain(table.cell(row, "id")) in _USUAL_IDS]
    ids = [cell_name(table.cell(row, "id")) for row in rows]
    if ids[1:]:
        raise InputError(
            f"{table.grid.where(rows[1])}: id {shown(ids[1])} makes a second depot, after"
            f" {table.grid.where(rows[0])}; keep one, or choose with --depot ID, or ID,ID for both"
        )
    return ids


def _own_table(grid: Grid, chosen: Mapping[str, str]) -> Records:
    """It may be headed as the stores are. `--columns` counts where it names a heading here."""
    vocabulary = dict(headings.vocabulary_of(fields.DEPOT))
    vocabulary["id"] = f"depot depot_id; depot_name warehouse; {vocabulary['id']}"
    for column, name in DEPOT_HOURS.items():
        vocabulary[name] += f"; {column} {fields.STORE[column].synonyms.partition(';')[0]}"
    here = {headings.plain(cell) for row in grid.rows[:TITLE_ROWS] for cell in row.filled}
    ours = {DEPOT_HOURS.get(k, k): v for k, v in chosen.items() if headings.plain(v) in here}
    return Records(grid, fields.DEPOT, ours, vocabulary)


def _as_depot(draft: Draft, row: Entry, is_one_of_several: bool) -> Entry:
    """A row of the stores' table, with the depot's own fields."""
    depot = Entry(row.where, places={DEPOT_HOURS.get(k, k): at for k, at in row.places.items()})
    unused = []
    for name, value in row.values.items():
        if (own_name := DEPOT_HOURS.get(name, name)) in fields.DEPOT:
            depot.values[own_name] = value
        elif any(value.values()) if isinstance(value, dict) else value != 0:
            unused.append(name)
    note = f"{'a' if is_one_of_several else 'the'} depot is {shown(row.values['id'])} ({row.where})"
    draft.notes.append(f"{note}; ignored its {' and '.join(unused)}" if unused else note)
    if "demand" in unused:
        draft.warnings.append(f"{row.where}: the depot's row has a demand, which is not delivered")
    if "pickup" in unused:
        draft.warnings.append(f"{row.where}: the depot's row has a pickup, which is not collected")
    if "due" in unused and "closes" not in depot.values:
        draft.warnings.append(f"{row.where}: the depot's due is ignored; it closes at its latest")
    if "closed" in unused:
        draft.warnings.append(f"{row.where}: a depot has no closed periods, so these are ignored")
    return depot
