"""The day's rows: the orders with the columns of their places, less those that `--where` drops."""

from instances import fields
from instances.checking.draft import Draft
from instances.errors import InputError, refuse
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.depots.infer_depot import DepotRows
from instances.formats.tables.orders.place_table import AXES, Places
from instances.formats.tables.orders.row_choice import Conditions, choose_rows, orders_table
from instances.formats.tables.vocabulary.column_choices import choosing
from instances.messages import Fault, say


def take_day(
    draft: Draft,
    grids: dict[str, Grid],
    chosen: dict[str, str],
    where: Conditions,
    is_depot: DepotRows,
) -> dict[str, list[str]]:
    """Change the `grids`, add the choices that they need, and return the headings used."""
    if not grids["stores"].rows:
        return {}
    orders = orders_table(grids["stores"], chosen)
    is_placed = {*AXES, *fields.MATRICES} & {*orders.positions, *grids}
    if "places" not in grids and "depots" in grids and not is_placed and grids["depots"].rows:
        # A table of sites, with the shops beside the depot, is easily given as that of depots.
        sites = Places(grids["depots"], chosen)
        if (key := sites.key_in(orders, chosen)) is not None and sites.depots(is_depot):
            found = [sites.place_of(orders, key, row) for row in orders.body]
            if all(place and not is_depot(sites.table, place) for place in found):
                grids["places"] = grids.pop("depots")
    if "places" not in grids:
        return choose_rows(draft, grids, orders, where, is_depot)
    places = Places(grids["places"], chosen)
    refuse(orders.grid.width_faults(orders.header, orders.body))
    if (key := places.key_in(orders, chosen)) is None:
        what = f"no column has the ids of {places.table.grid.name}"
        raise InputError(Fault(orders.grid.name, what, say("name it with {}", choosing("place"))))
    taken = (*chosen.values(), *orders.header.cells)
    chosen |= {name: title for name, title in places.texts().items() if title not in taken}
    grids["stores"] = places.joined(orders, key)
    used = choose_rows(draft, grids, orders_table(grids["stores"], chosen), where, is_depot)
    orders = orders_table(grids["stores"], chosen)
    places.check(draft, orders, key, is_depot)
    has_depot = is_depot.is_position or any(is_depot(orders, row) for row in orders.body)
    if "depots" in grids and grids["depots"].rows:
        own = orders_table(grids["depots"], {})
        grids["depots"] = places.joined(own, own.positions.get("id", 0), only_positions=True)
    elif not has_depot and (among := places.depots(is_depot)):
        grids["depots"] = among[0]
        chosen |= among[1]
    return used | {"stores": [*used.get("stores", ()), orders.called(key), *places.markers()]}
