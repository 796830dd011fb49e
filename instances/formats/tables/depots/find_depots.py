"""Which places are depots: rows among the stores, or those of a table of their own."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.checking.lists import split_names
from instances.errors import InputError, listed, refuse, shown
from instances.fields import DEPOT_HOURS
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.depots.depot_entries import Depots
from instances.formats.tables.depots.depot_positions import (
    FleetDepots,
    find_homes,
    given_position,
    position_of,
    positions_in,
    rounded,
)
from instances.formats.tables.depots.infer_depot import (
    USUAL_IDS,
    claim_homes,
    marked_rows,
    source_of,
)
from instances.formats.tables.headings.heading_search import top_cells
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary import synonyms
from instances.messages import Fault, Option, say

_DEPOT, DEPOT_BY_ID = Option("--depot"), Option("--depot ID")
_BY_NAME = "for others, list them as depots, and name them in the fleet's columns depot and end"


@dataclass(frozen=True)
class DepotSources:
    """The sources that may name the depots, beside the stores' table."""

    named: object
    """The ids or the position that the user gives."""
    grid: Grid | None
    is_meant: bool
    """Whether that table was asked for. Otherwise it may be about other things."""
    vehicles: Records | None
    in_fleet: Callable[[], Sequence[object]]
    """The depots that vehicle types name. It is a call, as `claim_homes` may find their column."""
    places: Collection[str]
    """The names in the tables of legs."""
    usual: Grid | None = None
    """A setup's table of depots. It is read if the day has no depot, or the fleet needs it."""


def find_depots(
    draft: Draft, stores: Records, sources: DepotSources, chosen: Mapping[str, str]
) -> Depots:
    """The depots that the user names, else those in a row or a table, else inferred ones."""
    if sources.is_meant and not sources.grid:
        raise InputError  # why their file could not be read has been said
    if sources.vehicles and sources.vehicles.table.unread():
        in_grid = _cells_of(sources.grid or sources.usual)
        claim_homes(sources.vehicles, Names([*stores.ids, *sources.places, *in_grid]))
    if sources.usual and not sources.grid:
        ours, usual = Names(stores.ids), Names(_cells_of(sources.usual))
        if any(usual.find(name) and not ours.find(name) for name in sources.in_fleet()):
            sources = replace(sources, grid=sources.usual)
    homes = find_homes(stores, sources.vehicles)
    if position := given_position(sources.named, stores) or _given_address(stores, sources):
        depots = _at(position, _usual_rows(stores) or marked_rows(stores))
        if sources.grid:
            ignored = say("{} is ignored, as {} gives a position", sources.grid.name, _DEPOT)
            draft.warnings.append(ignored)
    elif not (depots := _stated(draft, stores, sources, chosen)).ids and not depots.table:
        try:
            depots = _inferred(draft, stores, sources, homes)
        except InputError:
            if not sources.usual:
                raise
            sources = replace(sources, grid=sources.usual, is_meant=True)
            depots = _stated(draft, stores, sources, chosen)
    if depots.homes is not homes and homes.depots:
        depots = _beside(depots, homes, stores)
    _rename_apart(draft, depots, stores, sources)
    if sources.is_meant and depots.ids[1:] and not sources.in_fleet() and not depots.homes.of_rows:
        draft.warnings.append(
            f"every vehicle starts at the first depot, {shown(depots.ids[0])}; name others in the"
            " fleet's column depot"
        )
    return depots


def _given_address(stores: Records, sources: DepotSources) -> Entry | None:
    """The depot at the address that the user gives: several words, which are no known id."""
    named = sources.named
    if not isinstance(named, str) or not re.search(r"[^\W\d_]{2}(\.? \w|\.\d)", named):
        return None
    known = Names([*stores.ids, *_cells_of(sources.grid)])
    if sources.places or any(map(known.find, [named, *split_names(named)[:1]])):
        return None
    return Entry(_DEPOT, {"info": {"address": named}})


def _stated(
    draft: Draft, stores: Records, sources: DepotSources, chosen: Mapping[str, str]
) -> Depots:
    """The depots that the user, a row among the stores or a table of depots states.

    Beside a depot's row, a table that was not asked for is read only if something refers to it.
    """
    named, grid = sources.named, sources.grid
    ids = Names(stores.ids if named is not None else ())
    cells = Names(_cells_of(grid))
    wanted = _listed(named, ids, cells)
    rows = [name for cell in wanted if (name := ids.find(cell))]
    if named is None and not (grid and draft.states_format(2)):
        rows = _usual_rows(stores)
    others = [cell for cell in [*wanted, *sources.in_fleet()] if not Names(rows).find(cell)]
    if grid and rows and not sources.is_meant and not any(map(cells.find, others)):
        draft.warnings.append(
            f"{grid.name} is ignored, as the depot is {shown(rows[0])} among the stores and no"
            " vehicle type names another"
        )
        grid = None
    table = own_table(grid, chosen) if grid else None
    own = (table.ids or ["depot"] * (len(table.table.body) == 1)) if table else []
    twins = {}
    if table and named is None:
        idle = stores.ids_without_demand
        rows = [name for name in rows if name in idle]
        # A store without demand may share a depot's number, but then it lies elsewhere.
        here, there = positions_in(stores, own), positions_in(table, own)
        twins = {k: k for k in own if k in idle and here.get(k) in (None, there.get(k))}
        twins |= {name: name for name in rows if name in own}
        is_spare = rows and not any(map(Names(rows).find, sources.in_fleet()))
        if sources.is_meant and len(own) == 1 and is_spare:
            twins = twins or {own[0]: rows[0]}
        rows = [name for name in rows if name not in twins.values()]
    known = [*own, *rows] if sources.is_meant and named is None else [*rows, *own]
    unknown = [cell for cell in wanted if not Names(known).find(cell)]
    made = [_place(name) for cell in unknown if (name := Names(sources.places).find(cell))]
    known += [depot.values["id"] for depot in made]
    remedy = say("correct it in {} or in the settings", _DEPOT)
    refuse(
        Fault(stores.table.grid.name, say("no row has the depot's id {}", shown(cell)), remedy)
        for cell in unknown
        if not Names(known).find(cell)
    )
    first = [Names(known).find(cell) or "" for cell in wanted]
    ordered = list(dict.fromkeys([*first, *known]))
    return Depots(ordered, list(dict.fromkeys(rows)), table, made, twins=twins)


def _inferred(draft: Draft, stores: Records, sources: DepotSources, homes: FleetDepots) -> Depots:
    idle, places = Names(stores.ids_without_demand), Names(sources.places)
    named = list(dict.fromkeys(sources.in_fleet())) or source_of(stores, places)
    rows = [name for cell in named if (name := idle.find(cell))] or marked_rows(stores)
    if rows := list(dict.fromkeys(rows)):
        return Depots(rows, rows)
    if homes.depots:
        homes.settle()
        made = homes.depots
    else:
        found = [name for cell in named if (name := places.find(cell))]
        found = found or [name for cell in USUAL_IDS if (name := places.find(cell))][:1]
        made = [_place(name) for name in dict.fromkeys(found)]
    if not made:
        elsewhere = Option("--depot a FILE of depots or LAT,LON")
        remedy = say("add one, name it with {}, or give {}", DEPOT_BY_ID, elsewhere)
        what = "no row has the id depot or warehouse"
        raise InputError(Fault(stores.table.grid.name, what, remedy))
    draft.notes += (say("a depot is {} ({})", shown(d.values["id"]), d.where) for d in made)
    return Depots([depot.values["id"] for depot in made], [], made=made, homes=homes)


def _at(position: Entry, rows: list[str]) -> Depots:
    """The depot at a position. Its row among the stores, if any, still gives its id and hours."""
    name = position.values["id"] = rows[0] if rows else "depot"
    return Depots(rows or [name], rows[1:], made=[position], twins={name: name} if rows else {})


def _beside(depots: Depots, homes: FleetDepots, stores: Records) -> Depots:
    """Match the fleet's positions to the stated depots, or give one to a row that has none."""
    stated = positions_in(stores, depots.among_stores)
    stated |= positions_in(depots.table, depots.ids) if depots.table else {}
    stated |= {each.values["id"]: rounded(each) for each in depots.made if position_of(each)}
    if not stated and len(homes.depots) == 1 and depots.ids == depots.among_stores[:1]:
        homes.settle()
        return _at(homes.depots[0], depots.ids)
    at = {position: name for name, position in stated.items()}
    names = {home.values["id"]: at.get(rounded(home), "") for home in homes.depots}
    if not all(names.values()):
        homes.settle(f"vehicles start and end at {listed(depots.ids)}; {_BY_NAME}")
        return depots
    homes.settle()
    for row, ends in homes.of_rows.items():
        depots.homes.of_rows[row] = {field: names[home] for field, home in ends.items()}
    return depots


def _rename_apart(draft: Draft, depots: Depots, stores: Records, sources: DepotSources) -> None:
    """Rename the depots whose id a store has too, unless a table of legs goes by those ids."""
    shared = set(stores.ids) - {*depots.among_stores, *depots.twins.values()}
    for name in [name for name in depots.ids if name in shared and not sources.places]:
        depots.renamed[name] = f"depot {name}"
        draft.notes.append(f"depot {shown(name)} is called 'depot {name}', as a store has its id")
    depots.ids = [depots.renamed.get(name, name) for name in depots.ids]


def _place(name: str) -> Entry:
    return Entry("a place in the table of legs", {"id": name})


def _listed(named: object, *known: Names) -> list[object]:
    """The ids that the user names. `a,b` is two ids, unless a place is called so."""
    if isinstance(named, list | tuple):
        return list(map(cell_name, named))
    if isinstance(named, str) and not any(names.find(named) for names in known):
        return [*split_names(named)] or [named]
    return [] if named is None else [named]


def _usual_rows(stores: Records) -> list[str]:
    table = stores.table
    rows = [row for row in table.body if synonyms.plain(table.cell(row, "id")) in USUAL_IDS]
    ids = [cell_name(table.cell(row, "id")) for row in rows]
    if ids[1:]:
        what = f"id {shown(ids[1])} makes a second depot, after {table.grid.where(rows[0])}"
        remedy = say("keep one, or choose with {}, or ID,ID for both", DEPOT_BY_ID)
        raise InputError(table.grid.fault(rows[1], what, remedy, table.positions["id"]))
    return ids


def own_table(grid: Grid, chosen: Mapping[str, str]) -> Records:
    """The table of depots, which may be headed as that of the stores is.

    A choice of `--columns` counts if it names one of this table's headings.
    """
    vocabulary = dict(synonyms.vocabulary_of(fields.DEPOT))
    vocabulary["id"] = f"depot depot_id; depot_name warehouse; {vocabulary['id']}"
    for column, name in DEPOT_HOURS.items():
        vocabulary[name] += f"; {column} {fields.STORE[column].synonyms.partition(';')[0]}"
    here = set(map(synonyms.plain, top_cells(grid)))
    ours = {DEPOT_HOURS.get(k, k): v for k, v in chosen.items() if synonyms.plain(v) in here}
    ours |= {k: v for k, v in chosen.items() if k.startswith("depots:")}
    if "openinghours" in here and any("-" in cell and ":" in cell for cell in _cells_of(grid)):
        ours.setdefault("hours", "opening hours")  # not `opening`, in the unit hours
    return Records(grid, fields.DEPOT, ours, vocabulary)


def _cells_of(grid: Grid | None) -> list[str]:
    return [cell_name(cell) for row in grid.rows for cell in row.cells] if grid else []
