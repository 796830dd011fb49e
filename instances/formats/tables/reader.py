"""An instance from its tables."""

from collections.abc import Collection, Mapping
from functools import partial

from instances.checking.draft import Draft, Entry, names_in
from instances.checking.notation import CLOCKS
from instances.errors import InputError
from instances.fields.records import ANYWHERE
from instances.formats.table_options import TableOptions
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.depots.depot_entries import Depots
from instances.formats.tables.depots.find_depots import DepotSources, find_depots
from instances.formats.tables.depots.infer_depot import DepotRows
from instances.formats.tables.fleet.everyday_columns import (
    claim_dimensions,
    claim_fitting,
    claim_stated,
    set_lookalikes_aside,
)
from instances.formats.tables.fleet.limit_columns import claim_amounts, claim_info
from instances.formats.tables.fleet.load_columns import pair_loads
from instances.formats.tables.headings import column_report
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.legs.leg_matrices import Matrices
from instances.formats.tables.legs.place_columns import claim_place
from instances.formats.tables.legs.profile_tables import header_of
from instances.formats.tables.legs.traffic_table import TrafficTable, find_traffic
from instances.formats.tables.orders.place_table import take_day
from instances.formats.tables.orders.row_choice import settle_choice
from instances.formats.tables.orders.shop_columns import claim_orders
from instances.formats.tables.products.product_table import (
    ProductLayout,
    aim_needs,
    apply_shelf_lives,
    find_goods,
)
from instances.formats.tables.records.cross_references import resolve_names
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
    tables = _Tables(draft, grids, options, meant)
    tables.find_records()
    tables.find_depots(has_depot_file, usual)
    tables.find_traffic()
    tables.settle_columns()
    tables.find_legs()
    tables.read(options)


class _Tables:
    """The tables of one instance, as far as they are found. A faulty one stays None."""

    def __init__(
        self, draft: Draft, grids: Mapping[str, Grid], options: TableOptions, meant: Collection[str]
    ) -> None:
        self.draft, self.grids, self.meant = draft, dict(grids), meant
        choices = parse_choices(options.columns)
        self.chosen = aim_needs(choices, grids.get("products"), grids["stores"])
        self.settings = SettingsSheet(grids.get("settings") or Grid(draft.source, []))
        draft.format = self.settings.format
        column_report.record_draft(draft)
        self.depot = self.settings.depot if options.depot is None else options.depot
        self.is_depot = DepotRows(self.depot, grids.get("vehicles"))
        self.used = take_day(draft, self.grids, self.chosen, options.conditions(), self.is_depot)
        self.goods, self.legs = ProductLayout(), Matrices(draft, self.grids)
        self.stores: Records | None = None
        self.vehicles: Records | None = None
        self.depots: Depots | None = None
        self.traffic: TrafficTable | None = None

    @property
    def places(self) -> list[Records]:
        return list(filter(None, (self.stores, self.depots.table if self.depots else None)))

    def find_records(self) -> None:
        draft, grids, chosen = self.draft, self.grids, self.chosen
        with draft.collecting():
            is_meant = self._is_meant("products")
            self.goods = find_goods(draft, grids, chosen, is_meant, self.settings.product)
            self.stores = self.goods.store_records(grids["stores"], chosen)
        if "vehicles" in grids:
            with draft.collecting():
                self.vehicles = self.goods.fleet_records(grids["vehicles"], chosen)
        elif "vehicle_types" not in draft.parts:
            draft.missing.append("vehicles")
        if draft.states_format(3):
            claim_stated(filter(None, (self.stores, self.vehicles, self.goods.table)))

    def find_depots(self, has_file: bool, usual: Grid | None) -> None:
        if not self.stores:
            return
        draft, own, in_legs = self.draft, self.grids.get("depots"), self.legs.places
        claim_place(draft, self.stores, in_legs)
        claim_orders(draft, self.stores, self.is_depot.named, bool(in_legs))
        is_meant = bool(own) if "places" in self.grids else has_file
        in_fleet = partial(self._in_fleet, "depot", "end")
        sources = DepotSources(self.depot, own, is_meant, self.vehicles, in_fleet, in_legs, usual)
        with draft.collecting():
            self.depots = find_depots(draft, self.stores, sources, self.chosen)
        draft.missing += [] if self.depots else ["depot"]

    def find_traffic(self) -> None:
        if "traffic" not in self.grids:
            return
        draft, is_meant = self.draft, self._is_meant("traffic")
        zones = Names(zone for each in self.places for zone in each.table.names("zone"))
        try:
            self.traffic = find_traffic(self.grids["traffic"], zones, is_meant, self.chosen)
        except InputError as error:
            if is_meant:
                draft.faults += error.faults
                draft.parts["traffic"] = None
            else:
                draft.warnings.append(say("the table of traffic is ignored: {}", error.faults[0]))

    def settle_columns(self) -> None:
        """Decide on the columns whose meaning depends on the other tables."""
        draft, stores, vehicles = self.draft, self.stores, self.vehicles
        for records in filter(None, (*self.places, vehicles)):
            claim_info(records)
        for records in filter(None, (stores, vehicles)):
            settle_choice(draft, records, self.used.get(records.role, []))
        in_json = draft.entries("vehicle_types")
        elsewhere = {*self.settings.columns, *(name for each in in_json for name in each.values)}
        elsewhere |= {"needs"} if self.meant else set()  # frames have their settings apart
        claim_fitting(draft, stores, vehicles, self.goods.table, elsewhere)
        claim_amounts(stores, vehicles, names_in(in_json, "limits"))
        pair_loads(stores, vehicles)
        if stores and self.depots and not draft.states_format(2):
            names = self._known_names(stores, self.depots)
            for records in filter(None, (stores, vehicles, self.depots.table)):
                set_lookalikes_aside(records, names)
        if vehicles:
            claim_dimensions(vehicles)

    def find_legs(self) -> None:
        """Profiles are read if the fleet has a column for them. Each may be about other things."""
        fleet, grid = self.vehicles, self.grids.get("profiles")
        self.legs.find(self.stores, self.depots.apart if self.depots else [])
        at = fleet.headed("profile") if fleet else None
        if grid is None:
            if fleet and at is not None and fleet.table.content(at) != "empty":
                reason = "there is no table of profiles with its legs; add one, or use {}"
                fleet.set_aside(at, say(reason, fleet.table.flag("ignore", at)))
            return
        is_named = at is not None or self._in_fleet("profile")
        if (
            "profiles" in self.meant
            or self.draft.states_format(3)
            or (is_named and header_of(grid))
        ):
            if fleet and at is not None:
                fleet.add("profile", at)
            self.legs.find_profiles(grid)
        else:
            reason = say("it and the fleet do not both have a column {profile}")
            self.draft.warnings.append(say("{} is ignored, as {}", grid.name, reason))

    def read(self, options: TableOptions) -> None:
        draft, stores = self.draft, self.stores
        clock = options.time_unit if options.time_unit in CLOCKS else None
        unit = None if clock else options.time_unit
        reading = ColumnReader(draft, self._columns(), unit, options.distance_unit, clock)
        if unit:
            draft.notes.append(f"times without a unit of their own are in {unit}")
        if self.traffic:
            draft.parts["traffic"] = self.traffic.entries(reading)
        rows = stores.entries(reading) if stores else []
        if self.vehicles:
            draft.parts["vehicle_types"] = self.vehicles.entries(reading)
        if stores:
            draft.parts["stores"] = rows = self.goods.read(reading, stores, rows)
            self._read_depots(reading, rows)
            self.legs.read(reading)
        if self.depots:
            self.depots.assign(draft.entries("vehicle_types"))
        self.settings.fill(reading)
        apply_shelf_lives(draft)
        resolve_names(draft)

    def _is_meant(self, role: str) -> bool:
        return role in self.meant or (role in self.grids and self.draft.states_format(2))

    def _in_fleet(self, *names: str) -> list[str]:
        """The names that the fleet has in some fields, whether it is a table or from JSON."""
        if self.vehicles:
            cells = [cell for name in names for cell in self.vehicles.table.cells(name)]
        else:
            fleet = self.draft.entries("vehicle_types")
            cells = [entry.values.get(name) for name in names for entry in fleet]
        return [cell_name(cell) for cell in cells if cell is not None]

    def _known_names(self, stores: Records, depots: Depots) -> dict[str, Names]:
        """What each field that holds names can refer to."""
        types = Names(self._in_fleet("name", "plate", "type"))
        names = {"allowed_types": types, "pickup_to": Names(stores.ids)}
        if not depots.ids[1:]:
            ends = Names([*depots.ids, *stores.ids_without_demand, ANYWHERE])
            names |= {"depot": ends, "end": ends}
        if "traffic" not in self.draft.parts:  # a faulty table leaves its zones unknown
            names["zone"] = Names(self.traffic.names if self.traffic else ())
        return names

    def _columns(self) -> list[ColumnCells]:
        traffic = self.traffic.records if self.traffic else None
        tables = [*self.places, *filter(None, (self.vehicles, self.goods.table, traffic))]
        return [
            *(column for table in tables for column in table.columns.values()),
            *self.settings.columns.values(),
            *(column for table in tables for _, _, column in table.addends),
            *self.legs.columns,
        ]

    def _read_depots(self, reading: ColumnReader, stores: list[Entry]) -> None:
        if self.depots is None:
            # One of the rows is the depot, which needs no demand.
            for entry in stores:
                entry.values.setdefault("demand", 0)
        elif found := self.depots.take(reading, stores):
            self.draft.parts["depots" if found[1:] else "depot"] = found
        elif table := self.depots.table:
            remedy = say("add a row for each, under headings such as id, {lat} and {lon}")
            self.draft.faults.append(Fault(table.table.grid.name, "no depots", remedy))
