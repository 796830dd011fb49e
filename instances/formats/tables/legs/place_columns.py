"""Columns that name a place in the table of distances, where the ids of orders do not."""

from collections.abc import Collection

from instances.checking.draft import Draft
from instances.errors import InputError, shown
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.headed_table import NUMBERED
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.column_choices import choosing
from instances.formats.tables.vocabulary.extra_columns import PLACE
from instances.formats.tables.vocabulary.heading_words import notions_of
from instances.formats.tables.vocabulary.synonyms import plain
from instances.messages import Fault, say

_OF_A_PLACE = ("location", "place", "matrix", "node", "destination", "site", "point")
_ELSEWHERE = notions_of("depot start end home origin source base garage pickup return vehicle")


def claim_place(draft: Draft, stores: Records, known: Collection[str]) -> None:
    """Read as `place` the column whose cells are all `known` to the tables of legs.

    If the ids are known there too, only a column that is headed as a place wins over them.
    """
    table = stores.table
    if not known:
        _claim_degrees(stores)
    elif table.positions["id"] == NUMBERED and PLACE not in table.positions:
        remedy = say("the table of legs needs ids, so say which with {}", choosing("id"))
        raise InputError(table.no_column("id", remedy))
    if PLACE in table.positions or not table.unread() or not known:
        return
    places, ids = Names(known), table.cells("id")
    needing = [row for row, name in zip(table.body, ids, strict=True) if not places.find(name)]
    ranks = {}
    for position, heading in table.unread():
        cells = table.column(position)
        is_headed = any(word in plain(heading) for word in _OF_A_PLACE)
        pairs = zip(cells, ids, strict=True)
        found = [places.find(name if cell is None else cell) for cell, name in pairs]
        if needing and any(row.cell(position) is not None for row in needing):
            # One unknown place should be named, not make the whole column useless.
            fits = 2 * found.count(None) < len(found) if is_headed else all(found)
            fits &= is_headed or not _are_numbers(cells) or len(needing) == len(ids)
        else:
            fits = is_headed and all(found) and found != [places.find(name) for name in ids]
        if fits and len(set(found)) > (0 if is_headed else 1):
            ranks[position] = (all(found), is_headed, len(set(found)))
    if not ranks:
        return
    best = max(ranks, key=ranks.__getitem__)
    stores.add(PLACE, best)
    if not needing or not ranks[best][1]:
        what = f"legs are looked up by column {shown(table.heading(PLACE))}, not by the ids"
        remedy = say("choose another with {}", choosing(PLACE))
        draft.warnings.append(Fault(table.grid.name, what, remedy))


def _claim_degrees(stores: Records) -> None:
    """Where nothing else places the stores, read a sole pair such as `grocer_lat`, `grocer_lon`."""
    table = stores.table
    found = {k: notions_of(table.title(k)) for k in table.unread_numbers()}
    lats, lons = ([k for k in found if axis in found[k]] for axis in ("lat", "lon"))
    if len(lats) == len(lons) == 1 and not table.positions.keys() & {"x", "lat", "lon", "position"}:
        (lat,), (lon,) = lats, lons
        if found[lat] ^ found[lon] == {"lat", "lon"} and not found[lat] & _ELSEWHERE:
            stores.add("lat", lat)
            stores.add("lon", lon)


def places_of(stores: Records) -> list[str]:
    """What each row is called in the tables of legs."""
    rows = zip(stores.table.cells(PLACE), stores.table.cells("id"), strict=True)
    return [cell_name(name if place is None else place) for place, name in rows]


def _are_numbers(cells: list[object]) -> bool:
    return all(cell_name(cell).isdigit() for cell in cells if cell is not None)
