"""`load`: an instance from any format, which is recognized by its content.

The readers of tables, benchmarks and roads are imported only for input that needs them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import TYPE_CHECKING

from instances import cases
from instances.cases.leftovers import drop_leftovers
from instances.checking.draft import Draft
from instances.errors import InputError, refuse, shown
from instances.formats.files import PathLike
from instances.formats.json_instance import read_json
from instances.formats.source import Files, Source
from instances.formats.table_options import Columns, TableOptions, Where, table_paths
from instances.messages import Fault, Option, say
from instances.problem.building import build
from instances.problem.model import ESTIMATED_SPEED, Instance, remarked
from instances.variants.clock_breaks import with_clock_breaks
from instances.variants.completing import complete
from instances.variants.nights import has_nights, into_the_night
from instances.variants.plausibility import with_warnings
from instances.variants.rounding import rounded
from instances.variants.settings import Overrides, override

if TYPE_CHECKING:
    from instances.roads import Progress
    from instances.setup.applying import DayDefaults
    from instances.setup.setup_file import Setup

_NO_KM = (
    "there are durations alone: the plan and its cost rest on them, and any km that are shown are"
    f" estimates at {ESTIMATED_SPEED:g} km/h"
)
_DEFAULT_UNITS = (("time_unit", "h"), ("distance_unit", "km"))


def load(
    source: PathLike,
    *,
    vehicles: PathLike | None = None,
    distances: PathLike | None = None,
    durations: PathLike | None = None,
    places: PathLike | None = None,
    products: PathLike | None = None,
    depot: PathLike | Sequence[str] | Sequence[float] | None = None,
    columns: Columns | None = None,
    time_unit: str | None = None,
    distance_unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    roads: PathLike | None = None,
    geocoder: str | None = None,
    round: str | None = None,
    first: int | None = None,
    set: Overrides | None = None,
    setup: "PathLike | Setup | None" = None,
    fill: Overrides | None = None,
    where: Where | None = None,
    split: bool = False,
    files: Mapping[str, bytes] | None = None,
    progress: "Progress | None" = None,
) -> Instance:
    """Read a JSON, CSV, workbook or benchmark file, or the paper's `original`, `A`, `B` or `C`.

    The keywords are the options of `hvrp run`. For tables: the files of `vehicles`, `distances`,
    `durations`, `places` and `products`; the `depot` as an id or several, a file or a position; the
    headings of `columns` by field; the `time_unit` (h, min, s, 24h or 12h) and `distance_unit` (km,
    m or mi); and the `sheet` of the stores.

    For any instance: the `encoding` of its text, the map or server of its `roads`, the rule to
    `round` distances by (none, nearest, trunc1 or round3), keeping only the `first` stores, and
    values to `set`. `fill` gives values only where a file has none, and `where` takes only the rows
    that have a value under a heading. With `split`, an order that fits no vehicle becomes several
    stops.

    A place with an address and no position is looked up in the map of `roads`, and then at the
    `geocoder`, the URL of a Nominatim or Photon server.

    A `setup`, or its file, gives a day what its files and these keywords leave open.

    `files` holds contents by name, in place of the disk: then no file is opened but `roads`, and
    the roads that a setup names are not used.
    `progress` is told of each step while roads are measured.

    Bad input raises one `InputError` with all its faults. The instance's `notes` say how the
    input was read, and its `warnings` what looks wrong in it.
    """
    named = {"vehicles": vehicles, "distances": distances, "durations": durations}
    named |= {"places": places, "products": products}
    options = TableOptions(depot, columns or None, time_unit, distance_unit, sheet, where or None)
    changes = set if isinstance(set, Mapping | str) else list(set or ())  # it is read twice
    usual = None if setup is None else _defaults_of(setup, files)
    folder = Files(encoding or (usual.encoding if usual else None), files)
    if _is_case(source, folder, files):
        _refuse_table_options(str(source), named | {"fill": "fill" if fill else None}, options)
        draft, instance, spared = Draft.empty(str(source)), cases.load_case(str(source)), 0
        if usual:
            instance, usual = _warned(instance, usual.unused(str(source))), None
    else:
        draft = _read(opened := folder.open(source), named, options, usual)
        usual = usual and usual.for_day(draft, opened.is_json)
        if usual:
            roads = roads or usual.roads(draft)
            usual.place(draft)
        spared = _spare_look_ups(draft, first)
        if any(map(draft.address_of, draft.unplaced)):
            from instances.addresses.locating import locate_places

            locate_places(draft, roads, geocoder, progress)
        complete(draft, changes, roads is not None, fill or (), usual.values if usual else ((), ""))
        instance = build(draft)
    instance = _first_stores(instance, first, spared)
    instance = _measured_and_set(instance, roads, changes, progress, trusts_fleet=files is None)
    instance = into_the_night(instance) if has_nights(draft) else instance
    instance = with_clock_breaks(instance, draft.clock_breaks)
    instance = _split(instance) if split or (usual and usual.splits) else instance
    instance = _with_remarks(usual.with_drivers(instance) if usual else instance)
    rule = round or draft.rounding
    return rounded(instance, rule, by_custom=not round) if rule else instance


def _defaults_of(setup: "PathLike | Setup", files: Mapping[str, bytes] | None) -> "DayDefaults":
    from instances.setup.applying import DayDefaults

    return DayDefaults.of(setup, files)


def _is_case(source: PathLike, folder: Files, files: Mapping[str, bytes] | None) -> bool:
    """Whether it names one of the paper's cases. A bare word that is no file either is refused."""
    if source in cases.NAMES and source not in (files or ()):
        return True
    if str(source).isalnum() and not folder.has(source):
        known = f"the cases are {', '.join(cases.NAMES)}"
        raise InputError(Fault(str(source), "no such file or case", known))
    return False


def _read(
    source: Source,
    named: Mapping[str, PathLike | None],
    options: TableOptions,
    usual: "DayDefaults | None",
) -> Draft:
    for table in table_paths(source, named, options.depot).values():
        # All are open before any is decoded, so that they share one guess at their encoding.
        with suppress(InputError):
            source.files.open(table)
    if reader := _reader_of(source):
        _refuse_table_options(source.name, named, options)
        draft = reader(source)
    else:
        from instances.formats.tables.table_files import read_table_files

        draft = read_table_files(source, named, options, usual.tables if usual else None)
    drop_leftovers(draft)
    stem = source.path.stem.encode(errors="replace").decode().strip()
    draft.settings.values.setdefault("name", stem or "instance")
    draft.warnings += source.warnings
    return draft


def _reader_of(source: Source) -> Callable[[Source], Draft] | None:
    """The reader of a file that holds a whole instance, or None if the file holds tables."""
    if source.is_workbook:
        return None
    if source.is_json:
        return read_json
    from instances.formats.benchmarks import reader_for
    from instances.formats.sol import is_sol

    reader = reader_for(source)
    if reader is None and is_sol(source):
        raise InputError(Fault(source.name, "this is a plan", "give the instance that it is for"))
    return reader


def _refuse_table_options(
    name: str, named: Mapping[str, PathLike | None], options: TableOptions
) -> None:
    refuse(
        Fault(
            name,
            say("{} is only for tables", Option(f"--{option.replace('_', '-')}")),
            "leave it out",
        )
        for option, value in {**named, **vars(options)}.items()
        if value is not None and (option, value) not in _DEFAULT_UNITS
    )


def _spare_look_ups(draft: Draft, first: int | None) -> int:
    """Drop the stores after the `first` whose addresses would be looked up, and count them.

    Those stay that a table of legs or a transfer refers to.
    """
    stores = draft.entries("stores")
    if not isinstance(first, Integral) or first < 0 or draft.matrices or draft.entries("profiles"):
        return 0
    sought = {id(node) for node in draft.unplaced if draft.address_of(node)}
    targets = [store.values["pickup_to"] for store in stores if "pickup_to" in store.values]
    count = len(stores)
    stores[first:] = [
        store
        for store in stores[first:]
        if id(store) not in sought
        or "pickup_to" in store.values
        or store.values.get("id") in targets
    ]
    return count - len(stores)


def _first_stores(instance: Instance, first: int | None, spared: int) -> Instance:
    """The instance with its `first` stores. `_spare_look_ups` has dropped `spared` of the rest."""
    if first is None:
        return instance
    stores = instance.stores
    if not isinstance(first, Integral) or first < 0:
        what = say("{} is {}", Option("--first"), shown(first))
        raise InputError(Fault("", what, "it must be a whole number, 0 or more"))
    note = f"kept the first {min(first, len(stores))} of {len(stores) + spared} stores"
    ids = {store.id for store in stores[:first]}
    if halves := {name for name in ids if instance.partner_of.get(name, name) not in ids}:
        note += f", less {len(halves)} whose transfer is with a later one"
    return remarked(instance.subset(ids - halves), notes=(*instance.notes, note))


def _measured_and_set(
    instance: Instance,
    roads: PathLike | None,
    changes: Overrides,
    progress: "Progress | None",
    trusts_fleet: bool,
) -> Instance:
    """The changes are judged on the measured legs, and may in turn give a type other roads."""
    if roads is None:
        return override(instance, changes)
    from instances.roads import remeasured, with_roads

    measured = with_roads(instance, roads, progress, trusts_fleet=trusts_fleet)
    return remeasured(override(measured, changes), measured, trusts_fleet=trusts_fleet)


def _split(instance: Instance) -> Instance:
    from instances.judging.splitting import split_orders

    return with_warnings(split_orders(instance), replacing=instance)


def _warned(instance: Instance, warning: str) -> Instance:
    return remarked(instance, warnings=(*instance.warnings, warning))


def _with_remarks(instance: Instance) -> Instance:
    if remarks := tuple(_remarks(instance)):
        instance = remarked(instance, notes=instance.notes + remarks)
    return instance if instance.has_km else _warned(instance, _NO_KM)


def _remarks(instance: Instance) -> Iterator[str]:
    """Notes on what follows from the values, where the user may not expect it."""
    if instance.distances is None and instance.stores and instance.has_km:
        if any(node.x is None for node in instance.nodes):
            yield say("distances are great circles x {detour_factor} {:g}", instance.detour_factor)
        elif instance.depot.lat is not None:
            yield say(
                "distances are straight lines between {x} and {y}; {lat} and {lon} do not count"
            )
    if instance.distances is None and any(each.dimensions for each in instance.vehicle_types):
        yield say("a type's size and {weight} keep it off roads only with {}", Option("--roads"))
    zones = {node.zone for node in instance.nodes}
    if None in zones and len(zones) > 1:
        yield f"places without a zone lie in the first, {shown(instance.traffic[0].name)}"
    penalties = [
        instance.late_penalty_of(s) + s.late_cost for s in instance.stores if s.due < s.latest
    ]
    if penalties and not any(penalties):
        yield say("{late_penalty} is 0, so it costs nothing to be later than {due}")
