"""The mixed-fleet files of Golden et al., of Taillard, and of Duhamel, Lacomme and Prodhon."""

import numpy as np

from instances import limits
from instances.checking.draft import Draft
from instances.errors import InputError
from instances.formats.benchmarks.lines import Line, Lines, depot_and_stores, vehicle_type
from instances.formats.source import Source

_NO_RANGE = 999_999
_METRES_PER_KM = 1000

Rows = list[tuple[str, dict[str, object]]]


def read_dlp_or_golden(source: Source) -> Draft:
    """Both begin with the sizes and the fleet. Coordinates follow, or in DLP a road matrix."""
    lines, draft = Lines(source), Draft.empty(source.name)
    head = lines.take("the sizes")
    sizes = head.words("customers", "types", "range", "service", "lower bound", "best known")
    customers = _size(head, sizes["customers"], "stores", limits.STORES)
    types = _size(head, sizes["types"], "vehicle types", limits.VEHICLE_TYPES)
    if dict(zip(sizes, head.numbers(), strict=True))["range"] < _NO_RANGE:
        raise InputError(f"{head.where}: a range is not supported; write {_NO_RANGE} for none")
    fleet = [lines.take(f"vehicle type {k + 1}") for k in range(types)]
    draft.parts["vehicle_types"] = [
        vehicle_type(line.where, k, line.words("count", "capacity", "hire_cost", "cost_per_km"))
        for k, line in enumerate(fleet, start=1)
    ]
    depot = lines.take("the depot")
    if len(depot.text.split()) == 1:
        rows = _read_towns(draft, lines, depot, customers)
        draft.notes.append("read as a DLP file, with its metres as km")
    else:
        rows = _read_points(lines, depot, customers)
        draft.notes.append("read as a Golden/Taillard file")
    lines.finish()
    rows = [(where, {**words, "service": sizes["service"]}) for where, words in rows]
    draft.parts |= depot_and_stores(rows)
    draft.rounding = "none"
    return draft


def read_taillard(source: Source) -> Draft:
    """The layout with numbered customers first and the fleet last."""
    lines, draft = Lines(source), Draft.empty(source.name)
    head = lines.take("the number of customers")
    customers = _size(head, head.text, "stores", limits.STORES)
    nodes = [lines.take(f"customer {k}") for k in range(customers + 1)]
    rows = [(line.where, line.words("id", "x", "y", "demand")) for line in nodes]
    draft.parts |= depot_and_stores(rows)
    head = lines.take("the number of vehicle types")
    fleet = []
    for k in range(1, _size(head, head.text, "vehicle types", limits.VEHICLE_TYPES) + 1):
        line = lines.take(f"vehicle type {k}")
        words = line.words("capacity", "hire_cost", "cost_per_km", "least count", "count")
        if line.whole(words["least count"], "the least count"):
            draft.faults.append(f"{line.where}: a least count is not supported; write 0")
        fleet.append(vehicle_type(line.where, k, words))
    draft.parts["vehicle_types"] = fleet
    lines.finish()
    draft.notes.append("read as a Golden/Taillard file")
    draft.rounding = "none"
    return draft


def _size(line: Line, word: str, what: str, limit: int) -> int:
    size = line.whole(word, f"the number of {what}")
    limits.at_most(limit, size, what, line.where)
    return size


def _read_points(lines: Lines, depot: Line, customers: int) -> Rows:
    rows: Rows = [(depot.where, {"id": 0, **depot.words("x", "y")})]
    for k in range(1, customers + 1):
        line = lines.take(f"customer {k}")
        rows.append((line.where, {"id": k, **line.words("x", "y", "demand")}))
    return rows


def _read_towns(draft: Draft, lines: Lines, depot: Line, customers: int) -> Rows:
    if depot.whole(depot.text, "the depot") != 0:
        raise InputError(f"{depot.where}: the depot is town {depot.text}; it must be town 0")
    matrix = []
    for k in range(customers + 1):
        line = lines.take(f"the distances from town {k}")
        matrix.append(line.numbers())
        if len(matrix[k]) != customers + 1:
            raise InputError(
                f"{line.where}: {len(matrix[k])} distances where {customers + 1} are needed;"
                " the file is cut off or damaged"
            )
    draft.matrices["distances"] = np.array(matrix) / _METRES_PER_KM
    rows: Rows = [(depot.where, {"id": 0})]
    for k in range(1, customers + 1):
        line = lines.take(f"the demand of town {k}")
        words = line.words("id", "demand")
        if line.whole(words["id"], "the town") != k:
            raise InputError(f"{line.where}: expected town {k}; list them in the matrix's order")
        rows.append((line.where, dict(words)))
    return rows
