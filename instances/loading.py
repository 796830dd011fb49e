"""`load`: an instance from any format, which is recognized by its content."""

import os
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral

from instances import cases
from instances.checking.draft import Draft
from instances.errors import InputError, refuse, shown
from instances.formats.benchmarks import reader_for
from instances.formats.files import PathLike
from instances.formats.json_instance import read_json
from instances.formats.sol import is_sol
from instances.formats.source import Source
from instances.formats.tables.gathering import read_table_files
from instances.formats.tables.reader import Columns, TableOptions
from instances.problem.building import build
from instances.problem.model import Instance, remarked
from instances.variants.rounding import rounded
from instances.variants.settings import Overrides, override


def load(
    source: PathLike,
    *,
    vehicles: PathLike | None = None,
    distances: PathLike | None = None,
    depot: str | Sequence[str] | None = None,
    columns: Columns | None = None,
    time_unit: str | None = None,
    round: str | None = None,
    first: int | None = None,
    set: Overrides | None = None,
) -> Instance:
    """Read a JSON, CSV, Excel or benchmark file, or the paper's `original`, `A`, `B` or `C`.

    The keywords are the options of `hvrp run`. For tables: the files of `vehicles` and
    `distances`, the id of the `depot` or of several, the headings of `columns` by field, and the
    `time_unit` (h, min or s). For any instance: the rule to `round` distances by (none, nearest,
    trunc1 or round3), keeping only the `first` stores, and values to `set`.

    Bad input raises one `InputError` with all its faults. The instance's `notes` say how the
    input was read, and its `warnings` what looks wrong in it.
    """
    files = {"vehicles": vehicles, "distances": distances}
    options = TableOptions(depot, columns or None, time_unit)
    custom = None
    if source in cases.NAMES:
        _refuse_table_options(str(source), files, options)
        instance = cases.load_case(str(source))
    elif str(source).isalnum() and not os.path.lexists(source):
        raise InputError(f"{source}: no such file or case; the cases are {', '.join(cases.NAMES)}")
    else:
        draft = _read(Source.read(source), files, options)
        instance, custom = build(draft), draft.rounding
    if first is not None:
        instance = _first_stores(instance, first)
    instance = override(instance, set or {})
    if remarks := tuple(_remarks(instance)):
        instance = remarked(instance, notes=instance.notes + remarks)
    rule = round or custom
    return rounded(instance, rule, by_custom=not round) if rule else instance


def _read(source: Source, files: Mapping[str, PathLike | None], options: TableOptions) -> Draft:
    reader = None
    if not source.is_workbook:
        reader = read_json if source.is_json else reader_for(source)
        if reader is None and is_sol(source):
            raise InputError(f"{source.name}: this is a plan; give the instance that it is for")
    if reader:
        _refuse_table_options(source.name, files, options)
    draft = reader(source) if reader else read_table_files(source, files, options)
    draft.settings.values.setdefault("name", _name_of(source))
    draft.warnings += source.warnings
    return draft


def _name_of(source: Source) -> str:
    return source.path.stem.encode(errors="replace").decode().strip() or "instance"


def _refuse_table_options(
    name: str, files: Mapping[str, PathLike | None], options: TableOptions
) -> None:
    refuse(
        f"{name}: --{option.replace('_', '-')} is only for tables; leave it out"
        for option, value in {**files, **vars(options)}.items()
        if value is not None and (option, value) != ("time_unit", "h")
    )


def _first_stores(instance: Instance, first: int) -> Instance:
    stores = instance.stores
    if not isinstance(first, Integral) or first < 0:
        raise InputError(f"--first is {shown(first)}; it must be a whole number, 0 or more")
    note = f"kept the first {min(first, len(stores))} of {len(stores)} stores"
    ids = {store.id for store in stores[:first]}
    if halves := {name for name in ids if instance.partner_of.get(name, name) not in ids}:
        note += f", less {len(halves)} whose transfer is with a later one"
    return remarked(instance.subset(ids - halves), notes=(*instance.notes, note))


def _remarks(instance: Instance) -> Iterator[str]:
    """What follows from the values, and may not be what the user expects."""
    if instance.distances is None and instance.stores:
        if any(node.x is None for node in instance.nodes):
            yield f"distances are great circles x detour_factor {instance.detour_factor:g}"
        elif instance.depot.lat is not None:
            yield "distances are straight lines between x and y; lat and lon do not count"
    zones = {node.zone for node in instance.nodes}
    if None in zones and len(zones) > 1:
        yield f"places without a zone lie in the first, {shown(instance.traffic[0].name)}"
    penalties = [instance.late_penalty_of(s) for s in instance.stores if s.due < s.latest]
    if penalties and not any(penalties):
        yield "late_penalty is 0, so it costs nothing to be later than due"
