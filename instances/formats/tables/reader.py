"""An instance from its tables."""

from collections.abc import Collection, Iterable, Mapping
from functools import partial

from instances import limits
from instances.checking.draft import Draft, Entry
from instances.checking.notation import CLOCKS
from instances.errors import InputError
from instances.fields.records import ANYWHERE
from instances.formats.table_options import TableOptions
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.depots.depot_entries import Depots
from instances.formats.tables.depots.find_depots import DepotSources, find_depots
from instances.formats.tables.depots.infer_depot import DepotRows
from instances.formats.tables.fleet.cold_chain_columns import (
    claim_dimensions,
    claim_fitting,
    claim_stated,
)
from instances.formats.tables.fleet.limit_columns import claim_amounts, claim_info
from instances.formats.tables.fleet.load_columns import pair_loads
from instances.formats.tables.headings import column_report
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.legs.leg_matrices import Matrices
from instances.formats.tables.legs.place_columns import claim_place
from instances.formats.tables.legs.profile_tables import header_of
from instances.formats.tables.legs.traffic_table import TrafficTable, find_traffic
from instances.formats.tables.orders.day_rows import take_day
from instances.formats.tables.orders.row_choice import settle_choice
from instances.formats.tables.orders.shop_columns import claim_orders, has_lines
from instances.formats.tables.products.product_table import (
    ProductLayout,
    aim_needs,
    apply_shelf_lives,
    find_goods,
)
from instances.formats.tables.records.cross_references import resolve_names
from instances.formats.tables.records.lookalike_columns import set_lookalikes_aside
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.settings_sheet import SettingsSheet
from instances.formats.tables.vocabulary.column_choices import parse_choices
from instances.messages import Fault, say


def read_tables(
    draft: Draft,
    grids: Mapping[str, Grid],
    options: TableOptions,
    meant: Collection[str] = (),
    has_depot_file: bool = False,
    usual: Grid | None = None,
) -> None:
    """Fill the draft from the grids, by their roles. Those that are `meant` are never ignored.

    All columns are found before any is read, as each may show how the others write numbers.
    A table that cannot be read adds its faults, and the others are still checked.
    `usual` is a setup's table of depots.
    """
    chosen = aim_needs(parse_choices(options.columns), grids.get("products"), grids["stores"])
    stores = vehicles = depots = None
    settings = SettingsSheet(grids.get("settings") or Grid(draft.source, []))
    draft.format = settings.format
    given, meant = meant, grids if (draft.format or 1) > 1 else meant
    goods, grids = ProductLayout(), dict(grids)
    named = settings.depot if options.depot is None else options.depot
    column_report.record_draft(draft)
    is_depot = DepotRows(named, grids.get("vehicles"))
    used = take_day(draft, grids, chosen, options.conditions(), is_depot)
    has_depot_file = bool(grids.get("depots")) if "places" in grids else has_depot_file
    with draft.collecting():
        goods = find_goods(draft, grids, chosen, "products" in meant, settings.product)
        stores = _store_records(goods, grids["stores"], chosen)
    if "vehicles" in grids:
        with draft.collecting():
            vehicles = goods.fleet_records(grids["vehicles"], chosen)
    elif "vehicle_types" not in draft.parts:
        draft.missing.append("vehicles")
    if (draft.format or 1) > 2:
        claim_stated(filter(None, (stores, vehicles, goods.table)))
    legs = Matrices(draft, grids)
    if stores:
        claim_place(draft, stores, legs.places)
        claim_orders(draft, stores, is_depot.named, bool(legs.places))
        own, in_fleet = grids.get("depots"), partial(_in_fleet, draft, vehicles, "depot", "end")
        clues = DepotSources(named, own, has_depot_file, vehicles, in_fleet, legs.places, usual)
        with draft.collecting():
            depots = find_depots(draft, stores, clues, chosen)
    places = [table for table in (stores, depots.table if depots else None) if table]
    traffic = _find_traffic(draft, grids, places, "traffic" in meant, chosen)
    for table in filter(None, (*places, vehicles)):
        claim_info(table)
    zones = None if "traffic" in draft.parts else Names(traffic.names if traffic else ())
    for records in filter(None, (stores, vehicles)):
        settle_choice(draft, records, used.get(records.role, []))
    in_json = (name for vehicle in draft.entries("vehicle_types") for name in vehicle.values)
    in_keywords = ["needs"] if given else []  # frames have their settings apart
    elsewhere = {*settings.columns, *in_json, *in_keywords}
    claim_fitting(draft, stores, vehicles, goods.table, elsewhere)
    _settle_columns(draft, stores, vehicles, depots, zones)
    if vehicles:
        claim_dimensions(vehicles)
    legs.find(stores, depots.apart if depots else [])
    if _has_profiles(draft, grids.get("profiles"), vehicles, is_given="profiles" in given):
        legs.find_profiles(grids["profiles"])
    tables = [*places, vehicles, goods.table, traffic and traffic.records]
    columns = [each for table in (*tables, settings) if table for each in table.columns.values()]
    columns += [column for table in tables if table for _, _, column in table.addends]
    columns += legs.columns
    clock = options.time_unit if options.time_unit in CLOCKS else None
    unit = None if clock else options.time_unit
    reading = ColumnReader(draft, columns, unit, options.distance_unit, clock)
    if unit:
        draft.notes.append(f"times without a unit of their own are in {unit}")
    if traffic:
        draft.parts["traffic"] = traffic.entries(reading)
    rows = stores.entries(reading) if stores else []
    if vehicles:
        draft.parts["vehicle_types"] = vehicles.entries(reading)
    if stores:
        _read_nodes(reading, goods.read(reading, stores, rows), depots)
        legs.read(reading)
    if depots:
        depots.assign(draft.entries("vehicle_types"))
    settings.fill(reading)
    apply_shelf_lives(draft)
    resolve_names(draft)


def _store_records(goods: ProductLayout, grid: Grid, chosen: Mapping[str, str]) -> Records:
    records = goods.store_records(grid, chosen)
    rows = len(records.ids if goods.in_lines or has_lines(records) else records.table.body)
    if rows > limits.STORES + limits.DEPOTS:
        limits.at_most(limits.STORES, rows - 1, "stores", grid.name)
    return records


def _find_traffic(
    draft: Draft,
    grids: Mapping[str, Grid],
    places: Iterable[Records],
    is_meant: bool,
    chosen: Mapping[str, str],
) -> TrafficTable | None:
    if "traffic" not in grids:
        return None
    cells = {cell for records in places for cell in records.table.cells("zone")}
    try:
        return find_traffic(grids["traffic"], Names(map(cell_name, cells)), is_meant, chosen)
    except InputError as error:
        if is_meant:
            draft.faults += error.faults
            draft.parts["traffic"] = None
        else:
            draft.warnings.append(say("the table of traffic is ignored: {}", error.faults[0]))
        return None


def _has_profiles(draft: Draft, grid: Grid | None, fleet: Records | None, is_given: bool) -> bool:
    """Whether the table is read, and with it the fleet's column. Each may be about other things."""
    at = fleet.headed("profile") if fleet else None
    if grid is None:
        if fleet and at is not None and fleet.table.content(at) != "empty":
            reason = "there is no table of profiles with its legs; add one, or use {}"
            fleet.set_aside(at, say(reason, fleet.table.flag("ignore", at)))
        return False
    if not (is_given or (draft.format or 1) > 2):
        is_named = at is not None or _in_fleet(draft, fleet, "profile")
        if not (is_named and header_of(grid)):
            reason = say("it and the fleet do not both have a column {profile}")
            draft.warnings.append(say("{} is ignored, as {}", grid.name, reason))
            return False
    if fleet and at is not None and "profile" not in fleet.table.positions:
        fleet.add("profile", at)
    return True


def _in_fleet(draft: Draft, vehicles: Records | None, *names: str) -> list[str]:
    """The names that the fleet has in some fields, whether it is a table or was read from JSON."""
    given = [entry.values.get(name) for name in names for entry in draft.entries("vehicle_types")]
    cells = [cell for name in names for cell in vehicles.table.cells(name)] if vehicles else given
    return [cell_name(cell) for cell in cells if cell is not None]


def _settle_columns(
    draft: Draft,
    stores: Records | None,
    vehicles: Records | None,
    depots: Depots | None,
    zones: Names | None,
) -> None:
    """Decide on the columns whose meaning depends on the other tables. Unknown `zones` are None."""
    draft.missing += ["depot"] if stores and not depots else []
    given = [entry.values.get("limits") for entry in draft.entries("vehicle_types")]
    claim_amounts(stores, vehicles, (n for each in given if isinstance(each, dict) for n in each))
    pair_loads(stores, vehicles)
    has_several = depots is not None and len(depots.ids) > 1
    if stores and depots and (draft.format or 1) == 1:
        ends = Names([*depots.ids, *stores.ids_without_demand, ANYWHERE])
        types = Names(n for f in ("name", "plate", "type") for n in _in_fleet(draft, vehicles, f))
        names = {"allowed_types": types, "pickup_to": Names(stores.ids)}
        names |= {} if has_several else {"depot": ends, "end": ends}
        names |= {"zone": zones} if zones else {}
        for records in filter(None, (stores, vehicles, depots.table)):
            set_lookalikes_aside(records, names)


def _read_nodes(reading: ColumnReader, entries: list[Entry], depots: Depots | None) -> None:
    draft = reading.draft
    draft.parts["stores"] = entries
    if depots is None:
        # One of the rows is the depot, which needs no demand.
        for entry in entries:
            entry.values.setdefault("demand", 0)
    elif found := depots.take(reading, entries):
        draft.parts["depots" if found[1:] else "depot"] = found
    elif depots.table:
        remedy = say("add a row for each, under headings such as id, {lat} and {lon}")
        draft.faults.append(Fault(depots.table.table.grid.name, "no depots", remedy))
